// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "silence.h"

#include <sys/param.h>

#define LEAST_TRIES 3
/* In a calm, for each way of asking. One link has four ways, a LAST-HOP one. */
#define CALM_TRIES_IF_CROSSED 3
#define CALM_TRIES_OF_LAST_HOP 4
#define RECHECK_INTERVAL (5 * SECOND)

unsigned int silence_tries(const struct tracer *tracer)
{
	return MAX(tracer->searcher->search.retries + 1, LEAST_TRIES);
}

void silence_adopt_ways(struct tracer *tracer)
{
	const struct node *node = tracer_last_hop(tracer);
	struct query *query = &tracer->query;

	query->hop_by_hop |= node->hop_by_hop;
	if (node->narrow)
		query->path_mtu = MIN(query->path_mtu, query_safe_mtu(query));
}

static bool keep(struct tracer *tracer, const struct reassembly *reply)
{
	if (reply)
		tracer_keep(tracer, reply);
	return reply;
}

static bool ask(struct tracer *tracer, unsigned int tries)
{
	silence_adopt_ways(tracer);
	return keep(tracer, tracer_ask(tracer, tries));
}

/* Another who shares the calm may have asked this router, at another address. */
static bool ask_last_hop_in_calm(struct tracer *tracer, struct pace *pace)
{
	unsigned long replies;

	do {
		replies = pace->replies;
		if (ask(tracer, CALM_TRIES_OF_LAST_HOP))
			return true;
	} while (replies != pace->replies && !tracer->send_error);
	return false;
}

static bool ask_in_calm(struct tracer *tracer, const struct link *link)
{
	struct node *node = tracer_last_hop(tracer);
	unsigned int tries = link->crossed.session ? CALM_TRIES_IF_CROSSED : 1;

	if (!keep(tracer, tracer_ask_every_way(tracer, tries)))
		return false;
	node->hop_by_hop |= tracer->path->firewalled > tracer->base;
	node->narrow |= tracer->path->narrow > tracer->base;
	return true;
}

/* If the request that last crossed @link still does, only ours is unwelcome. */
static bool others_cross(struct tracer *tracer, const struct link *link)
{
	struct query own = tracer->query;
	struct icmp_error icmp = tracer->icmp;
	int send_error = tracer->send_error;
	bool answered;

	if (!link->crossed.session)
		return false;
	tracer->query.session = link->crossed.session;
	tracer->query.sender = link->crossed.sender;
	tracer->query.last_hop = link->crossed.last_hop;
	tracer->query.max_hops = link->crossed.max_hops;
	silence_adopt_ways(tracer);
	answered = tracer_ask(tracer, CALM_TRIES_IF_CROSSED);
	tracer->query = own;
	tracer->icmp = icmp;
	tracer->send_error = send_error;
	return answered;
}

static bool investigate(struct tracer *tracer, struct link *link)
{
	struct pace *pace = tracer->searcher->post.pace;
	bool is_direct = tracer->query.max_hops == 1, answered;
	bool was_hop_by_hop = tracer->query.hop_by_hop;
	unsigned int path_mtu = tracer->query.path_mtu;

	tracer->quiet_since = pace_begin_calm(pace, !is_direct);
	tracer->in_calm = true;
	answered = is_direct ? ask_last_hop_in_calm(tracer, pace) :
			       ask_in_calm(tracer, link);
	if (!answered && !tracer->send_error && !others_cross(tracer, link)) {
		link->silent = true;
		link->icmp = tracer->icmp;
		link->recheck = clock_now() + RECHECK_INTERVAL;
	}
	/* It was a limit if the very same request is answered now. */
	if (answered && tracer->query.hop_by_hop == was_hop_by_hop &&
	    tracer->query.path_mtu == path_mtu)
		rate_was_limited(&pace->rate);
	else
		rate_was_blameless(&pace->rate);
	tracer->in_calm = false;
	pace_end_calm(pace);
	return answered;
}

/* A router may come back while the sweep runs. */
static bool cross_if_recovered(struct tracer *tracer, struct link *link)
{
	tracer->icmp = link->icmp;
	if (clock_now() < link->recheck)
		return false;
	link->recheck = clock_now() + RECHECK_INTERVAL;
	return ask(tracer, 1);
}

/* Until a link is known to work, one trace tries it and the others wait. */
bool silence_cross(struct tracer *tracer, struct link *link)
{
	unsigned int tries = silence_tries(tracer);
	bool has_tried, answered;

	do {
		inquiry_await(&link->inquiry);
		if (link->silent)
			return cross_if_recovered(tracer, link);
		has_tried = link->crossed.session;
		if (has_tried && ask(tracer, tries))
			return true;
	} while (link->inquiry.open || link->silent);

	link->inquiry.open = true;
	answered = (!has_tried && ask(tracer, tries)) ||
		   (!tracer->send_error && investigate(tracer, link));
	inquiry_close(&link->inquiry);
	return answered;
}
