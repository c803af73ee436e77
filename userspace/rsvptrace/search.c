// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "search.h"

#include <err.h>
#include <stdarg.h>
#include <sys/param.h>

#include "exchange.h"
#include "traceroute.h"

/* Tries at each step of the hop limit: one lost packet must not mislead. */
#define STEP_TRIES 2

/**
 * struct tracer - a search under way
 * @search: its settings
 * @path: its result so far
 * @exchange: the requests in flight
 * @query: what is being asked now
 * @base: the hops of @path that lie before the LAST-HOP of @query
 * @cannot_send: there is no use in going on
 */
struct tracer {
	const struct search *search;
	struct path *path;
	struct exchange exchange;
	struct query query;
	unsigned int base;
	bool cannot_send;
};

__attribute__((format(printf, 2, 3))) static void
tell(const struct tracer *tracer, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	if (!tracer->search->quiet)
		vwarnx(format, args);
	va_end(args);
}

static struct address_text last_hop_text(const struct tracer *tracer)
{
	return address_text(&tracer->query.last_hop);
}

static const char *shortfall(const struct tracer *tracer)
{
	return exchange_best(&tracer->exchange) ?
		       "part of the reply is missing" :
		       "no reply";
}

/* Returns whether a whole reply came. */
static bool transmit(struct tracer *tracer, const struct query *query,
		     unsigned int tries, bool aloud)
{
	for (unsigned int i = 0; i < tries && !tracer->cannot_send; i++) {
		const struct attempt *best;

		if (i && aloud)
			tell(tracer, "%s; retransmitting (%u of %u)",
			     shortfall(tracer), i, tries - 1);
		if (!exchange_send(&tracer->exchange, query)) {
			warn("cannot send to %s", last_hop_text(tracer).s);
			tracer->cannot_send = true;
			break;
		}
		exchange_wait(&tracer->exchange, 1);
		best = exchange_best(&tracer->exchange);
		if (best && reassembly_complete(&best->reply))
			return true;
	}
	return false;
}

/*
 * Ask for a direct reply and then, failing that, for one hop by hop (section
 * 5.1). Returns the best reply, which lasts until the next call, or NULL.
 */
static const struct reassembly *ask(struct tracer *tracer, unsigned int tries,
				    bool aloud)
{
	struct query query = tracer->query;
	const struct attempt *best;

	exchange_reset(&tracer->exchange);
	if (!transmit(tracer, &query, tries, aloud) && !query.hop_by_hop &&
	    tracer->search->escalate && !tracer->cannot_send) {
		if (aloud)
			tell(tracer, "%s; asking for a hop-by-hop reply",
			     shortfall(tracer));
		query.hop_by_hop = true;
		transmit(tracer, &query, tries, aloud);
	}

	best = exchange_best(&tracer->exchange);
	if (!best)
		return NULL;
	if (best->request.route && !tracer->query.hop_by_hop &&
	    reassembly_complete(&best->reply)) {
		tracer->path->firewalled = tracer->base + best->reply.count;
		tracer->query.hop_by_hop = true;
	}
	return &best->reply;
}

/* @reply takes the place of any earlier one from this LAST-HOP. */
static void keep(struct tracer *tracer, const struct reassembly *reply)
{
	path_truncate(tracer->path, tracer->base);
	path_add_reply(tracer->path, reply, &tracer->query.last_hop);
}

static unsigned int hop_limit(const struct path *path)
{
	return path->query->max_hops ?: MAX_HOPS;
}

/* Would a request with a higher limit than @limit be sent further? */
static bool goes_on(const struct tracer *tracer, unsigned int limit)
{
	const struct path *path = tracer->path;
	const struct hop *last = &path->hops[path->count - 1];

	return last->number == tracer->base + limit && hop_has_path(last) &&
	       !hop_is_sender(path, last) && !path_loop(path);
}

/* Did the request reach hop @limit? A fragment proves one hop past its last. */
static bool got_as_far_as(const struct reassembly *reply, unsigned int limit)
{
	return reassembly_has_end(reply) ||
	       reply->pieces[reply->count - 1].claimed_hop + 1 >= (int)limit;
}

/* As ask(), but NULL too if the request did not reach the hop limit */
static const struct reassembly *ask_step(struct tracer *tracer)
{
	unsigned int tries = MIN(tracer->search->retries + 1, STEP_TRIES);
	const struct reassembly *reply = ask(tracer, tries, false);

	return reply && got_as_far_as(reply, tracer->query.max_hops) ? reply :
								       NULL;
}

/*
 * A link that drops large packets without a word looks like a silent hop. A
 * lower Path MTU sends the earlier responses back first, if there are any.
 */
static const struct reassembly *ask_step_in_small_packets(struct tracer *tracer)
{
	struct query *query = &tracer->query;
	unsigned int hop = tracer->base + query->max_hops;
	unsigned int usual = query->path_mtu, safe = query_safe_mtu(query);
	const struct reassembly *reply;

	if (query->max_hops == 1 || usual <= safe || tracer->cannot_send)
		return NULL;
	tell(tracer, "no reply from hop %u; trying a Path MTU of %u", hop,
	     safe);
	query->path_mtu = safe;
	reply = ask_step(tracer);
	/* If the reply needed no fragment, its size was not the trouble. */
	if (reply && (reply->fragments > 1 || !reassembly_complete(reply)))
		tracer->path->narrow = hop;
	else
		query->path_mtu = usual;
	return reply;
}

/* Returns whether a node was found to swallow the request (section 5.6). */
static bool raise_hop_limit(struct tracer *tracer)
{
	const struct path *path = tracer->path;
	/* After a partial reply, start at the hop whose response is lost. */
	unsigned int limit = MAX(path->count - tracer->base, 1);

	tell(tracer, "%s; raising the hop limit step by step from %u",
	     shortfall(tracer), limit);
	for (; tracer->base + limit <= hop_limit(path); limit++) {
		const struct reassembly *reply;

		tracer->query.max_hops = limit;
		reply = ask_step(tracer) ?: ask_step_in_small_packets(tracer);
		if (!reply)
			return !path->open_ended && !tracer->cannot_send;
		keep(tracer, reply);
		if (!goes_on(tracer, limit))
			break;
	}
	return false;
}

/* Trace from the current LAST-HOP. Returns whether a silent hop ended it. */
static bool trace_segment(struct tracer *tracer)
{
	struct path *path = tracer->path;
	const struct reassembly *reply;

	tracer->base = path->count;
	tracer->query.max_hops = path->query->max_hops ?
					 hop_limit(path) - path->count :
					 0;
	reply = ask(tracer, tracer->search->retries + 1, true);
	if (reply)
		keep(tracer, reply);
	if ((reply && reassembly_has_end(reply)) || path_loop(path) ||
	    !tracer->search->escalate || tracer->cannot_send ||
	    !raise_hop_limit(tracer))
		return false;

	path_add_silent(path, path->count > tracer->base ?
				      &path->hops[path->count - 1].phop :
				      &tracer->query.last_hop);
	return true;
}

/* The nodes that may be upstream, in the order that a request meets them */
static void find_route(const struct tracer *tracer,
		       const struct rsvpdiag_addr *sender, struct route *route)
{
	const struct net *net = tracer->exchange.net;
	unsigned int timeout_ms = tracer->search->timeout_ms;
	struct route downstream;

	if (net_is_local(net, sender)) {
		traceroute(net, &tracer->path->query->last_hop, timeout_ms,
			   &downstream);
		for (route->count = 0; downstream.count; route->count++)
			route->nodes[route->count] =
				downstream.nodes[--downstream.count];
	} else {
		traceroute(net, sender, timeout_ms, route);
	}
	route->nodes[route->count++] = *sender;
}

/* Ask each node of @route for its own state alone, all at once. */
static void survey(struct tracer *tracer, const struct rsvpdiag_addr *nodes,
		   unsigned int count)
{
	struct query query = tracer->query;
	unsigned int sent = 0;

	exchange_reset(&tracer->exchange);
	query.max_hops = 1;
	for (unsigned int i = 0; i < count; i++) {
		query.last_hop = nodes[i];
		sent += exchange_send(&tracer->exchange, &query);
	}
	exchange_wait(&tracer->exchange, sent);
}

/* Is @hop a node of @path, or one that is downstream of such a node? */
static bool is_behind(const struct path *path, const struct hop *hop)
{
	return path_first_visit(path, hop) ||
	       path_has_address(path, &hop->outgoing) ||
	       path_has_address(path, &hop->phop);
}

/* The first surveyed node with path state beyond the known hops, or NULL */
static const struct rsvpdiag_addr *
first_beyond(const struct tracer *tracer, const struct rsvpdiag_addr *nodes)
{
	struct path answer = { .query = tracer->path->query };
	const struct rsvpdiag_addr *first = NULL;

	for (unsigned int i = 0; i < tracer->exchange.count; i++) {
		path_add_reply(&answer, &tracer->exchange.attempts[i]->reply,
			       &nodes[i]);
		if (is_behind(tracer->path, answer.hops))
			first = NULL;
		else if (!first && hop_has_path(answer.hops))
			first = &nodes[i];
		path_truncate(&answer, 0);
	}
	return first;
}

/* Choose a new LAST-HOP beyond the silent hop that ends the path so far. */
static bool find_next_segment(struct tracer *tracer)
{
	const struct path *path = tracer->path;
	const struct hop *silent = &path->hops[path->count - 1];
	struct rsvpdiag_addr sender = query_sender_address(path->query);
	struct address_text name = address_text(&silent->asked_at);
	const struct rsvpdiag_addr *next;
	struct route route;
	unsigned int start;

	if (path->count >= hop_limit(path) ||
	    hop_has_address(silent, &sender)) {
		tell(tracer, "hop %u (%s) is silent", silent->number, name.s);
		return false;
	}
	tell(tracer, "hop %u (%s) is silent; looking beyond it with traceroute",
	     silent->number, name.s);
	find_route(tracer, &sender, &route);
	for (start = route.count; start; start--)
		if (path_has_address(path, &route.nodes[start - 1]))
			break;
	survey(tracer, route.nodes + start, route.count - start);
	next = first_beyond(tracer, route.nodes + start);
	if (!next) {
		tell(tracer, "no node beyond it answers with path state");
		return false;
	}
	tracer->query.last_hop = *next;
	tell(tracer, "resuming at %s", last_hop_text(tracer).s);
	return true;
}

void search_path(const struct search *search, struct net *net,
		 struct path *path)
{
	struct tracer tracer = {
		.search = search,
		.path = path,
		.exchange = { .net = net, .timeout_ms = search->timeout_ms },
		.query = *path->query,
	};

	path->starts_here = net_is_local(net, &path->query->last_hop);
	while (trace_segment(&tracer) && find_next_segment(&tracer))
		;
	exchange_reset(&tracer.exchange);
}
