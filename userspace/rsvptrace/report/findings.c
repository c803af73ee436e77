// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "findings.h"

#include "review.h"

static const struct check checks[] = {
	{ "cloud", "note", check_cloud, false },
	{ "silent-hop", "fault", check_silence, false },
	{ "no-path", "fault", check_path, false },
	{ "refused", "fault", check_refusal, true },
	{ "not-signalling", "fault", check_signalling, true },
	{ "no-reservation", "fault", check_reservation, false },
	{ "under-reserved", "fault", check_amount, false },
	{ "unknown", "note", check_unknown, false },
	{ "on-bypass", "note", check_bypass, false },
	{ "off-route", "note", check_route, false },
	{ "merge", "note", check_merge, false },
	{ "tunnel", "note", check_tunnel, false },
	{ "timer", "note", check_timers, false },
	{ "clock", "note", check_clock, false },
	{ "firewall", "note", check_firewall, false },
	{ "mtu", "note", check_mtu, false },
	{},
};

static const struct check loop_check = { "loop", "fault", check_loop, false };

static void review_hops(struct review *review, const struct path *path)
{
	const struct hop *end = path->hops + path_distinct(path);

	for (review->hop = path->hops; review->hop < end; review->hop++)
		for (review->check = checks; review->check->run;
		     review->check++)
			if (review->check->testimony || !review->beyond)
				review->check->run(review);
}

/* A refusal may be told by one hop and be about another. */
static void sort_by_hop(json_t *findings)
{
	for (size_t i = 1; i < json_array_size(findings); i++) {
		json_t *finding = json_array_get(findings, i);
		size_t at = i;

		while (at && number_at(json_array_get(findings, at - 1),
				       "hop") > number_at(finding, "hop"))
			at--;
		json_array_insert(findings, at, finding);
		json_array_remove(findings, i + 1);
	}
}

json_t *findings_of(const struct path *path)
{
	struct review review = {
		.findings = json_array(),
		.path = path,
		.usual = usual_timers(path),
	};

	review_hops(&review, path);
	/* The hops after a loop closes are repeats, so report only the loop. */
	if (path_loop(path)) {
		review.check = &loop_check;
		review.check->run(&review);
	}
	review.beyond = true;
	if (path->upstream)
		review_hops(&review, path->upstream);
	sort_by_hop(review.findings);
	return review.findings;
}
