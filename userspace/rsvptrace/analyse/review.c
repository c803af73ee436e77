// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "review.h"

#include "rsvptrace/path/memory.h"

/* A refusal may be told by one hop and be about another, so sort as they come. */
struct finding *find(const struct review *review, enum reason reason)
{
	struct analysis *analysis = review->analysis;
	unsigned int at = analysis->count++;
	struct finding new = {
		.kind = review->kind,
		.reason = reason,
		.hop = review->hop,
		.witness = review->hop,
		.told_in = review_path(review),
		.beyond = review->beyond,
		.number = review->beyond ? review->path->count :
					   review->hop->number,
		.address = *hop_address(review->hop),
	};

	analysis->findings = must_resize(analysis->findings, analysis->count,
					 sizeof(new));
	for (; at && analysis->findings[at - 1].number > new.number; at--)
		analysis->findings[at] = analysis->findings[at - 1];
	analysis->findings[at] = new;
	return &analysis->findings[at];
}

bool follows_another(const struct review *review)
{
	return hop_says(review->hop, RSVPDIAG_EVIDENCE_PHOP_OVERDUE) &&
	       path_falls_silent_above(review_path(review), review->hop);
}
