// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "analysis.h"

#include <stdlib.h>

#include "blame.h"
#include "review.h"
#include "rsvptrace/path/memory.h"
#include "rsvptrace/path/neighbours.h"

const char *const kind_names[FINDING_KINDS] = {
	[LINK_DOWN] = "link-down",
	[REFUSED] = "refused",
	[NOT_SIGNALLING] = "not-signalling",
	[UNROUTED] = "no-route",
	[NO_PATH] = "no-path",
	[LOOP] = "loop",
	[NO_RESERVATION] = "no-reservation",
	[NOT_FORWARDING] = "not-forwarding",
	[BLACK_HOLE] = "black-hole",
	[UNDER_RESERVED] = "under-reserved",
	[SILENT_HOP] = "silent-hop",
	[NOTE_UNKNOWN] = "unknown",
	[NOTE_CLOUD] = "cloud",
	[NOTE_ON_BYPASS] = "on-bypass",
	[NOTE_OFF_ROUTE] = "off-route",
	[NOTE_MERGE] = "merge",
	[NOTE_TUNNEL] = "tunnel",
	[NOTE_TIMER] = "timer",
	[NOTE_CLOCK] = "clock",
	[NOTE_FIREWALL] = "firewall",
	[NOTE_MTU] = "mtu",
	[NOTE_SILENT_HOP] = "silent-hop",
	[NOTE_PROBE_LOST] = "probe-lost",
};

/* One with @beyond needs only a hop's evidence, so it runs upstream of a cut too. */
static const struct check {
	check_fn *run;
	enum finding_kind kind;
	bool beyond;
} checks[] = {
	{ check_cloud, NOTE_CLOUD, false },
	{ check_silence, SILENT_HOP, false },
	{ check_vouched, NOTE_SILENT_HOP, false },
	{ check_path, NO_PATH, false },
	{ check_link, LINK_DOWN, true },
	{ check_route_onward, UNROUTED, false },
	{ check_refusal, REFUSED, true },
	{ check_signalling, NOT_SIGNALLING, true },
	{ check_skipping, NOT_SIGNALLING, true },
	{ check_swallowing, NOT_SIGNALLING, true },
	{ check_forwarding, NOT_FORWARDING, false },
	{ check_reservation, NO_RESERVATION, false },
	{ check_amount, UNDER_RESERVED, false },
	{ check_unknown, NOTE_UNKNOWN, false },
	{ check_bypass, NOTE_ON_BYPASS, false },
	{ check_route, NOTE_OFF_ROUTE, false },
	{ check_merge, NOTE_MERGE, false },
	{ check_tunnel, NOTE_TUNNEL, false },
	{ check_timers, NOTE_TIMER, false },
	{ check_clock, NOTE_CLOCK, false },
	{ check_firewall, NOTE_FIREWALL, false },
	{ check_mtu, NOTE_MTU, false },
	{ check_label_room, NOTE_MTU, false },
	{},
};

static void review_hops(struct review *review, const struct path *path)
{
	const struct hop *end = path->hops + path_distinct(path);

	for (review->hop = path->hops; review->hop < end; review->hop++) {
		for (const struct check *check = checks; check->run; check++) {
			review->kind = check->kind;
			if (check->beyond || !review->beyond)
				check->run(review);
		}
	}
}

struct analysis analyse(const struct path *path, unsigned int ignored)
{
	/* Never NULL, because even an empty list is walked by pointer. */
	struct analysis analysis = { .findings = must_allocate(1),
				     .ignored = ignored };
	struct review review = {
		.analysis = &analysis,
		.path = path,
		.usual = usual_timers(path),
	};

	review_hops(&review, path);
	/* The hops after a loop closes are repeats, so report only the loop. */
	review.kind = LOOP;
	if (path_loop(path))
		check_loop(&review);
	review.beyond = true;
	if (path->upstream)
		review_hops(&review, path->upstream);
	check_probe(&review);
	if (path->recalled_at) {
		analysis.story = story_new(path);
		blame_outages(analysis.story);
	}
	name_cause(&analysis, path);
	return analysis;
}

void analysis_free(struct analysis *analysis)
{
	free(analysis->findings);
	story_free(analysis->story);
}

static bool is_reserved_throughout(const struct path *path)
{
	for (unsigned int i = 1; i < path->count; i++)
		if (path->hops[i].kind == HOP_ANSWERED &&
		    !path->hops[i].has_reservation &&
		    !hop_is_receiver(path, &path->hops[i]))
			return false;
	return path_is_accounted_for(path);
}

bool analysis_needs_history(const struct path *path)
{
	struct analysis analysis;
	bool is_unexplained;

	if (!path_is_watched(path) || is_reserved_throughout(path))
		return false;
	analysis = analyse(path, 0);
	is_unexplained = finding_wants_history(analysis.cause);
	analysis_free(&analysis);
	return is_unexplained;
}
