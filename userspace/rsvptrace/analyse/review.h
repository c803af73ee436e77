/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the checks of a trace share. */
#ifndef RSVPTRACE_REVIEW_H
#define RSVPTRACE_REVIEW_H

#include "finding.h"

/**
 * struct review - one check of one hop
 * @analysis: where what it finds goes
 * @path: the whole trace
 * @usual: a hop with the timers that most have
 * @hop: the hop, which may be one of @path->upstream
 * @beyond: it is
 * @kind: of what the check finds
 */
struct review {
	struct analysis *analysis;
	const struct path *path;
	const struct hop *usual;
	const struct hop *hop;
	bool beyond;
	enum finding_kind kind;
};

/* The path that has the hop */
static inline const struct path *review_path(const struct review *review)
{
	return review->beyond ? review->path->upstream : review->path;
}

typedef void check_fn(const struct review *review);

/* Add a finding that blames the hop. The result lasts until the next is added. */
struct finding *find(const struct review *review, enum reason reason);

static inline void blame_nobody(struct finding *finding)
{
	finding->address =
		(struct rsvpdiag_addr){ .len = finding->address.len };
}

/* A node that no longer hears its previous hop may be waiting for that one. */
bool follows_another(const struct review *review);

/* way.c */
check_fn check_link, check_route_onward, check_skipping;

/* Keep @finding->node only if it can be at the far end of the link from @router. */
void keep_far_end(struct finding *finding, const struct rsvpdiag_addr *router,
		  const struct path *path);

/* silent.c */
check_fn check_silence, check_vouched, check_swallowing;

/* forwarding.c; the last looks at the whole trace, after all other checks. */
check_fn check_forwarding, check_label_room, check_probe;

/* faults.c and refusal.c */
check_fn check_path, check_signalling, check_refusal, check_reservation,
	check_amount, check_loop;

/* Did the node get a Path that was meant for another? */
bool error_is_misdelivery(const struct rsvpdiag_last_error *error);

bool error_is_no_route(const struct rsvpdiag_last_error *error);

/* Would a link that is down have brought this @finding about? It may be NULL. */
bool finding_lacks_route(const struct finding *finding);

/* Might history know better than this @cause, which may be NULL? */
static inline bool finding_wants_history(const struct finding *cause)
{
	return !finding_names_culprit(cause) || finding_lacks_route(cause) ||
	       cause->reason == NEXT_HOP_SWALLOWS;
}

/* remembered.c: add the fault that history shows, or return NULL. */
struct finding *find_remembered(struct analysis *analysis,
				const struct path *path);

/* notes.c */
check_fn check_unknown, check_bypass, check_merge, check_cloud, check_timers,
	check_firewall, check_mtu, check_tunnel, check_clock;

const struct hop *usual_timers(const struct path *path);

/* off_route.c */
check_fn check_route;

/* doubt.c */
enum doubt doubt_of(const struct path *path, const struct finding *finding);

/* cause.c: choose the cause, and mark what follows from it. */
void name_cause(struct analysis *analysis, const struct path *path);

#endif /* RSVPTRACE_REVIEW_H */
