// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "beyond.h"

#include <err.h>
#include <stdlib.h>

#include "traceroute.h"

/* The nodes that may be upstream, in the order that a request meets them */
static void find_route(const struct exchange *exchange,
		       const struct query *query, struct route *route)
{
	struct rsvpdiag_addr sender = sender_address(query->sender);
	unsigned int timeout_ms = exchange->timeout_ms;
	const struct net *net = exchange->net;
	struct route downstream;

	if (net_is_local(net, &sender)) {
		traceroute(net, &query->last_hop, timeout_ms, &downstream);
		for (route->count = 0; downstream.count; route->count++)
			route->nodes[route->count] =
				downstream.nodes[--downstream.count];
	} else {
		traceroute(net, &sender, timeout_ms, route);
	}
	route->nodes[route->count++] = sender;
}

/* Ask each node of @route for its own state alone, all at once. */
static void survey(struct exchange *exchange, struct query query,
		   const struct rsvpdiag_addr *nodes, unsigned int count)
{
	unsigned int sent = 0;

	exchange_reset(exchange);
	query.max_hops = 1;
	for (unsigned int i = 0; i < count; i++) {
		query.last_hop = nodes[i];
		sent += exchange_send(exchange, &query);
	}
	exchange_wait(exchange, sent);
}

/* Is @hop a node of @path, or one that is downstream of such a node? */
static bool is_behind(const struct path *path, const struct hop *hop)
{
	return path_first_visit(path, hop) ||
	       path_hop_at(path, &hop->outgoing) ||
	       path_hop_at(path, &hop->phop);
}

/* The first surveyed node with path state beyond the known hops, or NULL */
static const struct rsvpdiag_addr *
first_beyond(const struct exchange *exchange, const struct path *path,
	     const struct rsvpdiag_addr *nodes)
{
	struct path answer = { .query = path->query };
	const struct rsvpdiag_addr *first = NULL;

	for (unsigned int i = 0; i < exchange->count; i++) {
		path_add_reply(&answer, &exchange->attempts[i]->reply,
			       &nodes[i]);
		if (is_behind(path, answer.hops))
			first = NULL;
		else if (!first && hop_has_path(answer.hops))
			first = &nodes[i];
		path_truncate(&answer, 0);
	}
	return first;
}

bool beyond_find(struct exchange *exchange, const struct query *query,
		 const struct path *path, struct rsvpdiag_addr *found)
{
	const struct rsvpdiag_addr *first;
	struct route route;
	unsigned int start;

	find_route(exchange, path->query, &route);
	for (start = route.count; start; start--)
		if (path_hop_at(path, &route.nodes[start - 1]))
			break;
	survey(exchange, *query, route.nodes + start, route.count - start);
	first = first_beyond(exchange, path, route.nodes + start);
	if (first)
		*found = *first;
	return first;
}

/* A new path with the reply of @node to one request, or NULL if there is none */
static struct path *ask_once(struct exchange *exchange, struct query query,
			     const struct rsvpdiag_addr *node,
			     const struct query *asked)
{
	const struct attempt *best;
	struct path *answer;

	exchange_reset(exchange);
	query.last_hop = *node;
	exchange_wait(exchange, exchange_send(exchange, &query));
	best = exchange_best(exchange);
	if (!best || !reassembly_complete(&best->reply))
		return NULL;
	answer = calloc(1, sizeof(*answer));
	if (!answer)
		err(EXIT_FAILURE, "cannot keep a reply");
	answer->query = asked;
	path_add_reply(answer, &best->reply, node);
	return answer;
}

/* An explicit route need not be the IP route, so follow the next hops too. */
static void follow_next_hops(struct exchange *exchange, struct query query,
			     struct path *path, struct rsvpdiag_addr node)
{
	query.max_hops = 1;
	for (int i = 0; i < QUERY_TTL && node.len == query.alen &&
			address_is_routable(&node);
	     i++) {
		struct path *answer = ask_once(exchange, query, &node,
					       path->query);

		path->next_lacks_path = answer && !hop_has_path(answer->hops);
		if (!answer || path->next_lacks_path) {
			path_free(answer);
			return;
		}
		path_free(path->upstream);
		path->upstream = answer;
		node = answer->hops->evidence.next_hop;
	}
}

void beyond_find_stop(struct exchange *exchange, const struct query *query,
		      struct path *path)
{
	struct query unlimited = *query;
	const struct hop *holder;
	struct rsvpdiag_addr node;
	struct path *rest;

	if (!beyond_find(exchange, query, path, &node))
		return;
	follow_next_hops(exchange, *query, path, node);
	holder = path->upstream ? path->upstream->hops : NULL;
	if (!holder || !holder->has_evidence || is_behind(path, holder) ||
	    hop_says(holder, RSVPDIAG_EVIDENCE_TERMINATES)) {
		path_truncate(path, path->count);
		return;
	}
	unlimited.max_hops = 0;
	rest = ask_once(exchange, unlimited, &holder->asked_at, path->query);
	if (rest && hop_has_path(rest->hops)) {
		path_free(path->upstream);
		path->upstream = rest;
	} else {
		path_free(rest);
	}
}
