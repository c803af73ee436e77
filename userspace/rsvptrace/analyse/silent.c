// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The checks of routers that do not answer, which go by their neighbours. */
#include <math.h>

#include "review.h"
#include "rsvptrace/path/neighbours.h"

#define SAYS(hop, flag) hop_says(hop, RSVPDIAG_EVIDENCE_##flag)

static enum reason silence_reason(const struct review *review)
{
	const struct hop *hop = review->hop;

	/* A rule that rejects sends us an ICMP error as well. */
	if (hop->send_error == EFIREWALLED)
		return SILENT_FOR_OWN_FIREWALL;
	if (hop->icmp.from.len)
		return SILENT_WITH_ICMP;
	if (hop->send_error)
		return SILENT_FOR_SEND_ERROR;
	return hop->number == 1 && review->path->starts_here ?
		       SILENT_HERE :
		       SILENT_UNEXPLAINED;
}

/* If several in a row fail to signal, the lowest is no likelier than the others. */
static bool is_one_of_several(const struct path *path, const struct hop *hop)
{
	struct silence row = silence_around(path, hop);

	return row.first != row.last && row.above && row.above->has_evidence;
}

void check_silence(const struct review *review)
{
	const struct cut *cut = &review->path->cut;
	const struct hop *hop = review->hop;
	struct finding *finding;

	if (hop->kind != HOP_SILENT || hop_is_vouched_for(review->path, hop))
		return;
	finding = find(review, silence_reason(review));
	if (hop->icmp.from.len && icmp_is_prohibition(&hop->icmp))
		finding->address = hop->icmp.from;
	else if (hop->number == 1 && cut->next.len && cut->explains)
		finding->address = cut->next;
	else if (hop->cut_off || is_one_of_several(review->path, hop))
		blame_nobody(finding);
}

void check_vouched(const struct review *review)
{
	if (hop_is_vouched_for(review->path, review->hop))
		find(review, SILENT_BUT_SIGNALS);
}

/* Does it send the Path to its next hop, with nothing amiss but the want of a Resv? */
static bool asks_in_vain(const struct path *path, const struct hop *hop)
{
	uint32_t amiss = RSVPDIAG_EVIDENCE_STOPPED |
			 RSVPDIAG_EVIDENCE_UNANSWERED |
			 RSVPDIAG_EVIDENCE_LINK_DOWN |
			 RSVPDIAG_EVIDENCE_BYPASS_OUT;

	return hop && hop_is_learned(hop) && SAYS(hop, NHOP_SILENT) &&
	       (SAYS(hop, PHOP_HEARD) || SAYS(hop, ORIGINATES)) &&
	       !hop_says(hop, amiss) && hop_next_is_adjacent(hop) &&
	       hop_lacks_reservation(path, hop);
}

static bool answers_path(const struct hop *below)
{
	return below && hop_is_learned(below) && !SAYS(below, LINK_DOWN) &&
	       !below->evidence.error.standing && SAYS(below, PHOP_HEARD) &&
	       below->evidence.forwarding.has_label;
}

static bool may_be_two(const struct hop *hop)
{
	return hop->hearsay.leaves_by.len &&
	       !hop_has_address(hop, &hop->hearsay.leaves_by);
}

/* In a slow trace, the hop below may have answered before the Resv stopped. */
static void check_between(const struct review *review)
{
	const struct hop *hop = review->hop;
	struct silence row = silence_around(review->path, hop);
	struct finding *finding;

	if (row.first != row.last || hop->cut_off || may_be_two(hop) ||
	    !asks_in_vain(review->path, row.above) ||
	    !hop_is_called(hop, &row.above->evidence.next_hop) ||
	    !answers_path(row.below) ||
	    fabs(hop_seconds_after(row.above, row.below)) >
		    3.5 * row.above->refresh)
		return;
	finding = find(review, RESV_SWALLOWED);
	finding->witness = finding->other = row.above;
}

/* Once the hops below have timed the Path out, the trace ends short of it. */
static void check_next(const struct review *review)
{
	const struct path *path = review->path;
	struct finding *finding;

	if (review->hop->number != 1 || path->after_next != HOLDING_NOTHING ||
	    !asks_in_vain(path->upstream, review->hop))
		return;
	finding = find(review, NEXT_HOP_SWALLOWS);
	finding->address = finding->node = hop_next(review->hop);
}

void check_swallowing(const struct review *review)
{
	if (review->beyond)
		check_next(review);
	else if (review->hop->kind == HOP_SILENT)
		check_between(review);
}
