// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "segment.h"

#include <sys/param.h>

#include "aside.h"
#include "blockage.h"
#include "rsvptrace/path/stretch.h"
#include "silence.h"

/* While other requests to the same LAST-HOP get through, ours is just unlucky. */
#define UNLUCKY_TRIES 8

static struct hop *last_of(const struct tracer *tracer)
{
	return &tracer->path->hops[tracer->path->count - 1];
}

static unsigned int hops_so_far(const struct tracer *tracer)
{
	return tracer->path->count - tracer->base;
}

/* Would a request with a higher limit than the last be sent further? */
static bool goes_on(const struct tracer *tracer)
{
	const struct path *path = tracer->path;
	const struct hop *last = last_of(tracer);

	return hops_so_far(tracer) == tracer->query.max_hops &&
	       hop_has_path(last) && !hop_is_sender(path, last) &&
	       !path_loop(path);
}

static struct known_link *next_link(const struct tracer *tracer)
{
	if (!hops_so_far(tracer))
		return &tracer_last_hop(tracer)->direct;
	return known_link_above(&tracer->searcher->known, last_of(tracer));
}

/* The user may know a router by another address, which a route may list for it. */
static bool skips_next(const struct tracer *tracer)
{
	const struct rsvpdiag_addr *next = &next_link(tracer)->ends[1];
	struct path *path = tracer->path;
	struct stretch listed;

	if (!tracer->searcher->search.n_skips || tracer_skips(tracer, next))
		return tracer_skips(tracer, next);
	if ((tracer->base && !hops_so_far(tracer)) ||
	    !path_add_silent(path, *next))
		return false;
	listed = stretch_to_holder(path, tracer->head ?
						 path_answer(tracer->head, 1) :
						 NULL);
	path_truncate(path, path->count - 1);
	return listed.count &&
	       (tracer_skips(tracer, &listed.routers->address) ||
		tracer_skips(tracer, &listed.routers->router_id));
}

static bool step(struct tracer *tracer)
{
	unsigned int retries = tracer->searcher->search.retries;
	const struct reassembly *reply;

	if (skips_next(tracer)) {
		next_link(tracer)->silent = true;
		return false;
	}
	if (tracer_sweeps(tracer))
		return silence_cross(tracer, next_link(tracer));
	reply = tracer_ask_every_way(tracer, MIN(retries + 1, STEP_TRIES));
	if (reply)
		tracer_keep(tracer, reply);
	return reply;
}

/* Returns whether a node was found to swallow the request (section 5.6). */
static bool raise_hop_limit(struct tracer *tracer, unsigned int limit)
{
	const struct path *path = tracer->path;

	for (; tracer->base + limit <= hop_limit(path); limit++) {
		tracer->query.max_hops = limit;
		if (!step(tracer))
			return !path->open_ended;
		if (!goes_on(tracer))
			break;
	}
	return false;
}

static void ask_for_all_hops(struct tracer *tracer)
{
	const struct path *path = tracer->path;

	tracer->query.max_hops = path->query->max_hops ?
					 hop_limit(path) - tracer->base :
					 0;
}

static bool trace_alone(struct tracer *tracer)
{
	const struct search *search = &tracer->searcher->search;
	const struct reassembly *reply;
	unsigned int limit;

	/* A request for all hops would be lost at a router that is to be skipped. */
	if (search->n_skips)
		return raise_hop_limit(tracer, 1);
	ask_for_all_hops(tracer);
	reply = tracer_ask_both_ways(tracer, search->retries + 1, true);
	if (reply)
		tracer_keep(tracer, reply);
	if (tracer->send_error && tracer->send_error != EFIREWALLED)
		host_warn(tracer_host(tracer), "cannot send to %s: %s",
			  address_text(&tracer->query.last_hop).s,
			  strerror(tracer->send_error));
	if (tracer->send_error)
		return !reply && search->escalate;
	if ((reply && reassembly_has_end(reply)) || path_loop(tracer->path) ||
	    !search->escalate)
		return false;
	/* After a partial reply, start at the hop whose response is lost. */
	limit = MAX(hops_so_far(tracer), 1);
	tracer_tell(tracer, "%s; raising the hop limit step by step from %u",
		    tracer_shortfall(tracer), limit);
	return raise_hop_limit(tracer, limit);
}

/* Ask just as far as the silent link that another trace met. True if that is all. */
static bool ends_before_silence(struct tracer *tracer, unsigned int limit)
{
	const struct reassembly *reply;

	tracer->query.max_hops = MIN(limit,
				     hop_limit(tracer->path) - tracer->base);
	silence_adopt_ways(tracer);
	reply = tracer_ask(tracer, tracer_sweep_tries(tracer));
	if (!reply)
		return false;
	tracer_keep(tracer, reply);
	return !goes_on(tracer) ||
	       tracer->path->count == hop_limit(tracer->path);
}

/* Returns false as soon as what others have found suggests a better way. */
static bool try_all_hops(struct tracer *tracer, struct known_node *node,
			 bool *leads)
{
	unsigned int silent_after = node->silent_after;
	unsigned int tries = tracer_sweep_tries(tracer);
	const struct attempt *best;
	msec_t began = host_now(tracer_host(tracer));

	ask_for_all_hops(tracer);
	exchange_reset(&tracer->exchange);
	for (unsigned int i = 0;
	     i < tries || (i < UNLUCKY_TRIES && node->traced > began); i++) {
		if (!*leads)
			inquiry_await(tracer_host(tracer), &node->inquiry);
		if (node->direct.silent || node->silent_after != silent_after)
			return false;
		/* If no other has got through either, one trace finds out why. */
		if (i && node->traced <= began && !*leads) {
			node->inquiry.open = *leads = true;
			/* A mute link would only swallow the other tries. */
			if (blockage_check(tracer) ||
			    (!node->traced &&
			     pace_has_gathered(tracer->searcher->post.pace)))
				return false;
		}
		silence_adopt_ways(tracer);
		if (tracer_transmit(tracer, &tracer->query, 1, false) ||
		    tracer->send_error)
			break;
	}
	best = exchange_best(&tracer->exchange);
	if (!best || !reassembly_has_end(&best->reply))
		return false;
	tracer_keep(tracer, &best->reply);
	return true;
}

/* With routers to skip, not until a trace from this LAST-HOP has met none */
static bool may_get_through(const struct tracer *tracer,
			    const struct known_node *node)
{
	return !next_link(tracer)->silent &&
	       (!tracer->searcher->search.n_skips ||
		(node->traced && !node->silent_after));
}

static bool find_silence(struct tracer *tracer, struct known_node *node,
			 bool *leads)
{
	if (blockage_is_suspected(tracer)) {
		node->inquiry.open = true;
		*leads = blockage_check(tracer);
		if (*leads)
			return raise_hop_limit(tracer, 1);
		inquiry_close(&node->inquiry);
	}
	if (node->silent_after && !node->direct.silent &&
	    !tracer->searcher->search.n_skips &&
	    ends_before_silence(tracer, node->silent_after))
		return false;
	if (may_get_through(tracer, node) && try_all_hops(tracer, node, leads))
		return false;
	return raise_hop_limit(tracer, hops_so_far(tracer) + 1);
}

static bool trace_in_sweep(struct tracer *tracer)
{
	struct known_node *node = tracer_last_hop(tracer);
	bool leads = false, is_silent;

	inquiry_await(tracer_host(tracer), &node->inquiry);
	is_silent = find_silence(tracer, node, &leads);
	if (hops_so_far(tracer))
		blockage_end_scouting(tracer);
	if (!is_silent)
		node->traced = host_now(tracer_host(tracer));
	else if (next_link(tracer)->silent)
		node->silent_after = hops_so_far(tracer);
	if (leads)
		inquiry_close(&node->inquiry);
	return is_silent;
}

/* Errors about a request that a hop sent on go to that hop, and not to us. */
static void add_silent_hop(struct tracer *tracer)
{
	bool is_last_hop = !hops_so_far(tracer),
	     is_skipped = skips_next(tracer);
	struct hop *hop = path_add_silent(tracer->path,
					  next_link(tracer)->ends[1]);

	if (!hop)
		return;
	hop->is_skipped = is_skipped;
	if (is_last_hop) {
		hop->icmp = tracer->icmp;
		hop->send_error = tracer->send_error;
	}
}

bool segment_trace(struct tracer *tracer)
{
	tracer->base = tracer->path->count;
	tracer->icmp = (struct icmp_notice){};
	tracer->send_error = 0;
	if (!(tracer_sweeps(tracer) ? trace_in_sweep(tracer) :
				      trace_alone(tracer)))
		return false;
	/* If we lost our route midway, the next hop is not the one to blame. */
	if (tracer->send_error)
		path_truncate(tracer->path, tracer->base);
	add_silent_hop(tracer);
	return true;
}

struct path *segment_trace_aside(const struct tracer *tracer,
				 const struct rsvpdiag_addr *node)
{
	struct tracer aside;

	aside_turn(&aside, tracer, node, 0);
	if (tracer_sweeps(&aside))
		segment_trace(&aside);
	else
		aside_ask_alone(&aside);
	return tracer_finish(&aside);
}
