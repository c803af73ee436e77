// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "upstream.h"

#include "aside.h"

/**
 * struct candidates - the nodes that may be upstream, as a request meets them
 * @nodes: the last is the sender
 * @answers: of each; NULL if it was not asked
 * @count: how many
 * @start: the first that lies beyond every hop of the path
 * @below: the hop just before that one, or NULL
 * @has_gaps: some router on the IP route did not show itself
 */
struct candidates {
	struct rsvpdiag_addr nodes[EXCHANGE_MAX_ATTEMPTS];
	struct path *answers[EXCHANGE_MAX_ATTEMPTS];
	unsigned int count;
	unsigned int start;
	const struct hop *below;
	bool has_gaps;
};

bool upstream_is_behind(const struct path *path, const struct hop *hop)
{
	return path_first_visit(path, hop) ||
	       path_hop_at(path, &hop->outgoing) ||
	       path_hop_at(path, &hop->phop);
}

/* One traceroute serves every trace that ends at @link. */
static const struct route *route_past(const struct tracer *tracer,
				      struct known_link *link,
				      const struct rsvpdiag_addr *to)
{
	struct searcher *searcher = tracer->searcher;
	const struct known_link *direct =
		&known_node(&searcher->known, to)->direct;

	inquiry_await(tracer_host(tracer), &link->routing);
	if (link->route)
		return link->route;
	link->routing.open = true;
	link->route = traceroute(&searcher->traceroutes, searcher->post.net, to,
				 searcher->search.timeout_ms,
				 tracer_sweeps(tracer) ?
					 tracer_sweep_tries(tracer) :
					 1,
				 direct->crossed.session && !direct->silent);
	inquiry_close(&link->routing);
	return link->route;
}

const struct route *upstream_route_to(const struct tracer *tracer,
				      const struct rsvpdiag_addr *to)
{
	return route_past(tracer,
			  &known_node(&tracer->searcher->known, to)->direct,
			  to);
}

static const struct route *route_downstream(const struct tracer *tracer)
{
	const struct path *path = tracer->path;
	const struct rsvpdiag_addr *to = &tracer->query.last_hop;
	const struct hop *below = path_answer(path, path->count - 1);

	if (!below || below->number <= tracer->base)
		return upstream_route_to(tracer, to);
	return route_past(tracer,
			  known_link_above(&tracer->searcher->known, below),
			  to);
}

static void list_candidates(const struct tracer *tracer,
			    struct candidates *list)
{
	const struct path *path = tracer->path;
	struct rsvpdiag_addr sender = sender_address(path->query->sender);
	const struct route *route = path->sender_is_here ?
					    route_downstream(tracer) :
					    upstream_route_to(tracer, &sender);

	for (unsigned int i = 0; i < route->count; i++)
		list->nodes[path->sender_is_here ? route->count - 1 - i : i] =
			route->nodes[i];
	list->nodes[route->count] = sender;
	list->count = route->count + 1;
	list->has_gaps = route->has_gaps;
	for (list->start = list->count; list->start; list->start--) {
		list->below = path_hop_at(path, &list->nodes[list->start - 1]);
		if (list->below)
			return;
	}
	if (path->sender_is_here && route->ends)
		list->below = path_hop_at(path, &tracer->query.last_hop);
}

bool upstream_holds_beyond(const struct path *path, const struct path *answer)
{
	return answer && aside_holding(answer) == HOLDING_PATH &&
	       !upstream_is_behind(path, answer->hops);
}

/* A sweep spares the routers further up, unless one may be of another branch. */
static void ask_candidates(struct tracer *tracer, struct candidates *list)
{
	const struct path *path = tracer->path;

	if (!tracer_sweeps(tracer)) {
		aside_ask_each(tracer, list->nodes + list->start,
			       list->count - list->start,
			       list->answers + list->start);
		return;
	}
	for (unsigned int i = list->start; i < list->count; i++) {
		list->answers[i] = aside_ask_again(tracer, &list->nodes[i]);
		if (upstream_holds_beyond(path, list->answers[i]) &&
		    !session_is_multipoint(path->query->session))
			return;
	}
}

/* The index of the first with path state beyond the known hops, or the count */
static unsigned int first_holder(const struct path *path,
				 const struct candidates *list)
{
	unsigned int first = list->count;

	for (unsigned int i = list->start; i < list->count; i++) {
		const struct path *answer = list->answers[i];

		if (answer && path_answer(answer, 1) &&
		    upstream_is_behind(path, answer->hops))
			first = list->count;
		else if (first == list->count &&
			 upstream_holds_beyond(path, answer))
			first = i;
	}
	return first;
}

/* Does @answer, from another address, show what @hop would? */
static bool answers_as(const struct path *answer, const struct hop *hop)
{
	if (hop->kind == HOP_SILENT)
		return aside_holding(answer) == HOLDING_SILENT;
	return aside_holding(answer) == HOLDING_NOTHING &&
	       hop_has_address(hop, &answer->hops->outgoing);
}

/* If one router lies between its two neighbours, that may be the last hop itself. */
static void note_alias(struct path *path, const struct candidates *list,
		       unsigned int first)
{
	struct hop *last = &path->hops[path->count - 1];
	struct rsvpdiag_addr next;

	if (first == list->count || first != list->start + 1 ||
	    list->has_gaps || !list->below ||
	    list->below->number + 1 != last->number ||
	    !answers_as(list->answers[list->start], last))
		return;
	next = hop_next(list->answers[first]->hops);
	/* An explicit route may have many routers where IP has one. */
	if (last->kind == HOP_SILENT &&
	    hop_object(list->answers[first]->hops, RSVP_CLASS_EXPLICIT_ROUTE))
		return;
	if (!next.len || same_addr(&next, &list->nodes[list->start]))
		last->alias = list->nodes[list->start];
}

/* If IP leads from the hop below straight to the sender, that is the silent hop. */
static void note_silent_sender(struct path *path, const struct candidates *list)
{
	struct hop *last = &path->hops[path->count - 1];

	if (last->kind == HOP_SILENT && !list->has_gaps &&
	    list->start + 1 == list->count && list->below &&
	    list->below + 1 == last &&
	    !hop_object(list->below, RSVP_CLASS_EXPLICIT_ROUTE) &&
	    answers_as(list->answers[list->start], last))
		last->alias = list->nodes[list->start];
}

static void note_sender(struct path *path, const struct path *answer)
{
	path->sender = aside_holding(answer);
	path->sender_watch = aside_watch(answer);
}

static struct path *keep_holder(const struct path *path, struct path *answer)
{
	if (upstream_holds_beyond(path, answer))
		return answer;
	path_free(answer);
	return NULL;
}

static struct path *ask_self(const struct tracer *tracer,
			     const struct rsvpdiag_addr *self)
{
	struct path *answer = aside_ask_self(tracer, self);

	if (tracer->path->sender_is_here)
		note_sender(tracer->path, answer);
	return keep_holder(tracer->path, answer);
}

struct path *upstream_ask_sender(const struct tracer *tracer)
{
	struct rsvpdiag_addr sender = sender_address(tracer->query.sender);

	return tracer->path->sender_is_here ?
		       ask_self(tracer, &sender) :
		       keep_holder(tracer->path, aside_ask(tracer, &sender));
}

struct path *upstream_find_holder(struct tracer *tracer)
{
	struct path *path = tracer->path, *holder = NULL, *of_sender;
	struct candidates list = {};
	unsigned int first;

	list_candidates(tracer, &list);
	ask_candidates(tracer, &list);
	first = first_holder(path, &list);
	note_alias(path, &list, first);
	note_silent_sender(path, &list);
	of_sender = list.answers[list.count - 1];
	if (of_sender)
		note_sender(path, of_sender);
	for (unsigned int i = list.start; i < list.count; i++) {
		if (i == first)
			holder = list.answers[i];
		else
			path_free(list.answers[i]);
	}
	if (holder || path->sender_is_here)
		return holder;
	return ask_self(tracer, &tracer_last_hop(tracer)->requester.address);
}
