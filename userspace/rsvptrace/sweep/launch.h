/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Start the traces of a sweep, one net after another, and pass on each result. */
#ifndef RSVPTRACE_LAUNCH_H
#define RSVPTRACE_LAUNCH_H

#include "rsvptrace/search/search.h"

/**
 * struct launch_plan - what to trace
 * @targets: sorted
 * @nets: an open one for each run of targets that target_same_net() joins, all
 *	on one host
 * @query: what to ask of each, for query_aim()
 * @search: how hard to try
 * @rate: the most requests a second, or 0
 */
struct launch_plan {
	const struct targets *targets;
	struct net *nets;
	struct query query;
	struct search search;
	unsigned int rate;
};

/**
 * struct launch - the caller sets the first five, and the rest starts as zeros
 * @plan: what to do
 * @begin_net: unless NULL, is called before the first trace over each net
 * @complete: unless NULL, may add to each trace, and may wait. If it returns false,
 *	the trace is dropped, and made anew when the net's others have ended.
 * @traced: is called as each trace ends
 * @arg: for all three
 * @searcher: of the current net
 * @pace: likewise
 * @next: the first target of the next net
 * @again: the targets to trace anew
 * @n_again: how many
 * @in_flight: traces that have begun and not ended
 * @room: where the launcher waits for one to end
 * @done: there are no more
 * @end: where the first task waits for that
 */
struct launch {
	const struct launch_plan *plan;
	void (*begin_net)(void *arg, const struct net *net);
	bool (*complete)(void *arg, struct path *path);
	void (*traced)(void *arg, struct target *const *target,
		       const struct path *path);
	void *arg;
	struct searcher *searcher;
	struct pace pace;
	struct target *const *next;
	struct target *const **again;
	size_t n_again;
	unsigned int in_flight;
	struct waiters room;
	bool done;
	struct waiters end;
};

/* There must be a target. The traces run whenever the caller waits. */
void launch_start(struct launch *launch);

/* Wait until @launch->done, but no longer than @timeout. */
void launch_wait(struct launch *launch, msec_t timeout);

void launch_free(struct launch *launch);

#endif /* RSVPTRACE_LAUNCH_H */
