// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "blockage.h"

#include <sys/param.h>

#include "aside.h"
#include "knock.h"

#define MAX_SCOUTS 4
/* Tails may have died one by one, so a trace waits for only this many scouts. */
#define SCOUTS_AWAITED 4

static struct blockages *blockages_of(const struct tracer *tracer)
{
	return &tracer->searcher->known.blockages;
}

/* A request for all hops is never sent past routers to skip, so none can fail first. */
bool blockage_is_suspected(const struct tracer *tracer)
{
	const struct known_node *node = tracer_last_hop(tracer);

	if (node->direct.silent)
		return node->is_blocked;
	return node->traced < blockages_of(tracer)->suspected ||
	       (!node->traced && tracer->searcher->search.n_skips);
}

static struct path_end path_end_at(const struct path *answer)
{
	const struct hop *hop = answer->hops;
	struct path_end end = { .node = hop->asked_at };

	if (hop_has_path(hop)) {
		end.next = hop_next(hop);
		end.way_out = end.next.len ? end.next : hop->outgoing;
	}
	return end;
}

static bool same_end(const struct path_end *a, const struct path_end *b)
{
	return same_addr(&a->node, &b->node) &&
	       same_addr(&a->way_out, &b->way_out);
}

static bool lacks_path(const struct tracer *tracer,
		       const struct rsvpdiag_addr *node)
{
	struct path *answer = aside_ask(tracer, node);
	bool lacks = aside_holding(answer) == HOLDING_NOTHING;

	path_free(answer);
	return lacks;
}

/* Leaves the node's answer in @tracer->at_blockage. */
static bool runs_into(struct tracer *tracer, const struct blockage *blockage)
{
	struct path *answer = aside_ask_again(tracer, &blockage->end.node);
	struct path_end end;

	path_free(tracer->at_blockage);
	tracer->at_blockage = answer;
	if (!path_answer(answer, 1))
		return false;
	end = path_end_at(answer);
	return same_end(&end, &blockage->end) &&
	       (!blockage->next_lacks_path || lacks_path(tracer, &end.next));
}

/*
 * A tail may be just slow, and its other LSPs healthy. Unless the Path is seen to go to
 * a dead router, so may this one. A tail that has answered before may then also be over
 * its limit, so its link is left to a calm, as if it were new.
 */
static void adopt(struct tracer *tracer, const struct blockage *blockage)
{
	struct known_node *node = tracer_last_hop(tracer);
	struct known_link *link = &node->direct;

	if (!(blockage->next_is_dead && node->knock_was_patient) &&
	    knock_patiently(tracer, &link->ends[1]) != KNOCK_UNANSWERED)
		return;
	if (!link->route && !link->routing.open)
		link->route = route_copy(blockage->route);
	if (!blockage->next_is_dead && link->crossed.session &&
	    tracer->at_blockage->hops->has_reservation) {
		link->crossed.session = NULL;
		return;
	}
	node->is_blocked = link->silent = true;
	link->trials = 0;
}

/* Compare with the kept ones from number *@next on, until there are no more. */
static bool adopts_any(struct tracer *tracer, unsigned int *next)
{
	const struct blockages *all = blockages_of(tracer);

	while (*next < all->count) {
		struct blockage blockage;

		*next = MAX(*next + KEPT_BLOCKAGES, all->count) -
			KEPT_BLOCKAGES;
		blockage = all->latest[(*next)++ % KEPT_BLOCKAGES];
		if (runs_into(tracer, &blockage)) {
			adopt(tracer, &blockage);
			return true;
		}
	}
	/* It would be old by the time that a scout had use for it. */
	path_free(tracer->at_blockage);
	tracer->at_blockage = NULL;
	return false;
}

static void follow_or_scout(struct tracer *tracer)
{
	struct blockages *all = blockages_of(tracer);
	unsigned int next = 0, returned = all->returned;

	while (!adopts_any(tracer, &next) &&
	       all->returned - returned < SCOUTS_AWAITED) {
		if (all->scouts < MAX_SCOUTS) {
			all->scouts++;
			tracer->is_scout = true;
			return;
		}
		task_wait(tracer_host(tracer), &all->waiters, NEVER);
	}
}

bool blockage_check(struct tracer *tracer)
{
	struct known_node *node = tracer_last_hop(tracer);
	struct blockages *all = blockages_of(tracer);
	const struct rsvpdiag_addr *tail = &tracer->query.last_hop;

	if (tracer->base || !same_addr(tail, &tracer->path->query->last_hop) ||
	    tracer->is_scout)
		return false;
	if (knock(tracer, tail) != KNOCK_UNANSWERED) {
		node->direct.silent &= !node->is_blocked;
		node->is_blocked = false;
		return false;
	}
	/* The request that was lost before the knock may have cut the rate. */
	if (tracer->exchange.count) {
		rate_was_blameless(&tracer->searcher->post.pace->rate);
		rate_interrupt(&tracer->searcher->post.pace->rate);
	}
	if (node->traced >= all->suspected)
		all->suspected = host_now(tracer_host(tracer));
	if (!node->direct.silent)
		follow_or_scout(tracer);
	/* Knocks recheck it for as long as traces begin there. */
	if (node->is_blocked)
		node->direct.recheck = host_now(tracer_host(tracer)) +
				       RECHECK_INTERVAL;
	return true;
}

static void add(struct blockages *all, const struct blockage *blockage)
{
	for (unsigned int i = 0; i < MIN(all->count, KEPT_BLOCKAGES); i++)
		if (same_end(&all->latest[i].end, &blockage->end) &&
		    all->latest[i].next_lacks_path == blockage->next_lacks_path)
			return;
	all->latest[all->count++ % KEPT_BLOCKAGES] = *blockage;
	all->has_dead_router |= blockage->next_is_dead;
}

void blockage_note(struct tracer *tracer, const struct route *route,
		   const struct path *holder, enum holding next)
{
	struct blockage blockage = {
		.end.node = sender_address(tracer->query.sender),
		.route = route,
		.next_lacks_path = next == HOLDING_NOTHING,
	};

	if (holder)
		blockage.end = path_end_at(holder);
	blockage.next_is_dead = !route->ends &&
				knock(tracer, &blockage.end.next) ==
					KNOCK_UNANSWERED;
	if (!route->ends && (holder || tracer->path->sender == HOLDING_NOTHING))
		add(blockages_of(tracer), &blockage);
	blockage_end_scouting(tracer);
}

void blockage_end_scouting(struct tracer *tracer)
{
	struct blockages *all = blockages_of(tracer);

	if (!tracer->is_scout)
		return;
	tracer->is_scout = false;
	all->scouts--;
	all->returned++;
	task_wake_all(&all->waiters);
}
