// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "beyond.h"

#include "rsvptrace/path/neighbours.h"
#include "rsvptrace/path/stretch.h"
#include "blockage.h"
#include "knock.h"
#include "second_hand.h"
#include "segment.h"
#include "aside.h"
#include "upstream.h"

/**
 * struct walk - how far the Path gets, going by each hop's next hop
 * @first: the address of the node where we began
 * @holder: the answer of the last node that has the Path, or NULL if none has
 * @next: that of its next hop, or NULL if it names none or one of the trace's
 * @rejoins: the Path goes on to a hop of the trace that has it
 */
struct walk {
	struct rsvpdiag_addr first;
	struct path *holder;
	struct path *next;
	bool rejoins;
};

/* Unless something is amiss, a silent hop is not asked again at its other address. */
static bool needs_no_asking(const struct path *path, const struct hop *holder)
{
	return (path->hops[path->count - 1].is_skipped ||
		hop_says(holder, RSVPDIAG_EVIDENCE_NHOP_HEARD)) &&
	       second_hand_joins(path, holder);
}

static bool take_step(const struct tracer *tracer, struct walk *walk)
{
	struct rsvpdiag_addr node = hop_next(walk->holder->hops);
	const struct hop *known = path_hop_at(tracer->path, &node);

	if (node.len != tracer->query.alen || !address_is_routable(&node) ||
	    (known && known->kind == HOP_SILENT) ||
	    needs_no_asking(tracer->path, walk->holder->hops))
		return false;
	walk->next = aside_ask(tracer, &node);
	if (aside_holding(walk->next) != HOLDING_PATH)
		return false;
	walk->rejoins = upstream_is_behind(tracer->path, walk->next->hops);
	if (walk->rejoins)
		return false;
	path_free(walk->holder);
	walk->holder = walk->next;
	walk->next = NULL;
	return true;
}

/* An explicit route need not be the IP route, so follow the next hops. */
static struct walk walk_from(const struct tracer *tracer, struct path *holder)
{
	struct walk walk = { .holder = holder };

	if (!walk.holder)
		return walk;
	walk.first = walk.holder->hops->asked_at;
	for (int i = 0; i < QUERY_TTL && take_step(tracer, &walk); i++)
		;
	return walk;
}

static enum holding next_holding(const struct walk *walk)
{
	return walk->next ? aside_holding(walk->next) : HOLDING_UNKNOWN;
}

static void walk_free(struct walk *walk)
{
	path_free(walk->holder);
	path_free(walk->next);
}

/* Did it end where the Path does, and not just where we could follow no more? */
static bool is_conclusive(const struct walk *walk)
{
	const struct hop *holder = walk->holder ? walk->holder->hops : NULL;

	return holder &&
	       (walk->rejoins || next_holding(walk) == HOLDING_NOTHING ||
		(holder->has_evidence && !holder->evidence.sent_from.len));
}

/* At the head end, begin here. Otherwise, or failing that, go by the IP route. */
static struct walk walk_forward(struct tracer *tracer)
{
	struct walk walk = walk_from(tracer,
				     tracer->path->sender_is_here ?
					     upstream_ask_sender(tracer) :
					     NULL);

	if (is_conclusive(&walk))
		return walk;
	walk_free(&walk);
	return walk_from(tracer, upstream_find_holder(tracer));
}

/* For a node that we have tried to ask */
static bool is_routed(const struct tracer *tracer,
		      const struct rsvpdiag_addr *node)
{
	return known_node(&tracer->searcher->known, node)->requester.address.len;
}

/* Replies may be lost on another link, so its signalling must show a cut too. */
static bool may_be_cut_off(const struct path *path, const struct hop *holder)
{
	if (session_is_multipoint(path->query->session) ||
	    !hop_is_on_route(holder) || !hop_next_is_adjacent(holder) ||
	    hop_says(holder, RSVPDIAG_EVIDENCE_NHOP_HEARD |
				     RSVPDIAG_EVIDENCE_PENDING) ||
	    (holder->evidence.error.standing &&
	     holder->evidence.error.type == RSVP_MSG_PATH_ERR))
		return false;
	return !hop_is_learned(holder) ||
	       (path->sender_is_here &&
		hop_says(holder, RSVPDIAG_EVIDENCE_PHOP_HEARD |
					 RSVPDIAG_EVIDENCE_ORIGINATES));
}

/*
 * A next hop may be silent only for want of diagnostics, or of a route to its
 * link. So blame it only if we have one, and IP too gets no further.
 */
static bool is_cut_at_next(const struct tracer *tracer, const struct walk *walk,
			   const struct route *route)
{
	const struct hop *holder = walk->holder->hops;
	const struct rsvpdiag_addr *furthest =
		route->count ? &route->nodes[route->count - 1] : &walk->first;
	struct rsvpdiag_addr next = hop_next(holder);

	if (route->ends || !is_routed(tracer, &next) ||
	    !may_be_cut_off(tracer->path, holder))
		return false;
	if (!route->count && !tracer->path->sender_is_here)
		return false;
	if (hop_is_learned(holder))
		return hop_has_address(holder, furthest) &&
		       !aside_passes_on(tracer, &next);
	return hop_has_address(holder, furthest) ||
	       same_addr(furthest, &walk->first);
}

static void note_cut(const struct tracer *tracer, const struct walk *walk)
{
	const struct route *route =
		upstream_route_to(tracer, &tracer->path->query->last_hop);
	struct cut *cut = &tracer->path->cut;

	if (route->ends)
		return;
	cut->holder = *hop_address(walk->holder->hops);
	cut->next = hop_next(walk->holder->hops);
	cut->explains = is_cut_at_next(tracer, walk, route);
}

/* With a silent LAST-HOP, what lies below the holder is all that tells why. */
static void note_next_hop(struct tracer *tracer, struct walk *walk)
{
	struct path *path = tracer->path;

	path->next = next_holding(walk);
	path->next_watch = aside_watch(walk->next);
	if (path->next == HOLDING_SILENT &&
	    !hop_says(walk->holder->hops, RSVPDIAG_EVIDENCE_NHOP_HEARD))
		note_cut(tracer, walk);
	else if (path->next == HOLDING_NOTHING &&
		 path->count + 1 < hop_limit(path))
		path_add_answer(path, walk->next);
}

static bool answers_us(const struct tracer *tracer,
		       const struct rsvpdiag_addr *node)
{
	struct path *answer = aside_ask(tracer, node);
	bool answered = aside_holding(answer) != HOLDING_SILENT;

	path_free(answer);
	return answered;
}

/* A dead router has an address on each link, and a sweep cannot trace the route to all. */
static bool ip_reaches(const struct tracer *tracer,
		       const struct rsvpdiag_addr *address,
		       const struct hop *below)
{
	enum knock_result result = below ? knock(tracer, address) :
					   KNOCK_UNSENT;

	return result == KNOCK_UNSENT ?
		       upstream_route_to(tracer, address)->ends :
		       result != KNOCK_UNANSWERED;
}

/*
 * While a neighbour hears it, a silent hop's replies may be lost elsewhere. A
 * learner may also have changed its previous hop since it named this one.
 */
static bool is_cut_off(const struct tracer *tracer, const struct hop *silent,
		       const struct hop *below)
{
	const struct rsvpdiag_addr *address = &silent->asked_at;
	bool adjacent = below && addr_on_one_link(address, &below->incoming);

	if (!address_is_routable(address))
		return false;
	if (silent->icmp.from.len)
		return !icmp_is_no_protocol(&silent->icmp);
	if ((!adjacent || hop_says(below, RSVPDIAG_EVIDENCE_PHOP_HEARD)) &&
	    (silent->send_error || !ip_reaches(tracer, address, below)))
		return true;
	return (!adjacent || hop_is_learned(below)) &&
	       answers_us(tracer, address);
}

void beyond_check_reach(struct tracer *tracer)
{
	struct path *path = tracer->path;
	struct hop *silent = &path->hops[path->count - 1];

	silent->cut_off = !silent->is_skipped &&
			  is_cut_off(tracer, silent,
				     path_answer(path, path->count - 1));
}

/* The sender's routes may lead past a router to skip, with no wait for traceroute. */
static struct path *find_holder(struct tracer *tracer)
{
	const struct path *path = tracer->path;
	struct path *sender = NULL;

	if (path->hops[path->count - 1].is_skipped &&
	    session_is_lsp(path->query->session))
		sender = upstream_ask_sender(tracer);
	if (sender && stretch_to_holder(path, sender->hops).count)
		return sender;
	path_free(sender);
	return upstream_find_holder(tracer);
}

/* From here the walk would only end at the silent hop, so start nearer to it. */
bool beyond_silence(struct tracer *tracer)
{
	const struct path *path = tracer->path;
	struct walk walk = { .holder = find_holder(tracer) };
	const struct hop *silent = &path->hops[path->count - 1];

	if (walk.holder && !(silent->is_skipped && silent->alias.len))
		walk = walk_from(tracer, walk.holder);
	if (tracer->is_scout)
		blockage_note(tracer,
			      upstream_route_to(tracer, &path->query->last_hop),
			      walk.holder, next_holding(&walk));
	if (walk.holder && path->count == 1)
		note_next_hop(tracer, &walk);
	if (next_holding(&walk) != HOLDING_NOTHING &&
	    path->hops[path->count - 1].kind == HOP_SILENT)
		walk.holder = second_hand_fill(tracer, walk.holder);
	if (!walk.holder)
		return false;

	tracer->query.last_hop = walk.holder->hops->asked_at;
	walk_free(&walk);
	return true;
}

/*
 * The router after the holder's next hop, by its routes or else by ours; or none. An
 * address that may be the next hop's own is asked too, as no verdict may rest on a guess.
 */
static struct rsvpdiag_addr node_after_next(const struct tracer *tracer,
					    const struct hop *holder)
{
	const struct path *path = tracer->path;
	struct stretch below = stretch_below(path, holder);
	struct rsvpdiag_addr next = hop_next(holder);
	const struct route *route;

	if (below.count > 1 && same_addr(hearsay_address(below.routers), &next))
		return below.routers->leaves_by.len ?
			       below.routers->leaves_by :
			       *hearsay_address(&below.routers[1]);
	if (!path->sender_is_here ||
	    hop_object(holder, RSVP_CLASS_EXPLICIT_ROUTE))
		return (struct rsvpdiag_addr){};
	route = upstream_route_to(tracer, &path->query->last_hop);
	for (unsigned int i = 0; i < route->count; i++)
		if (same_addr(&route->nodes[i], &next) && route->ends &&
		    !route->has_gaps)
			return i + 1 < route->count ? route->nodes[i + 1] :
						      path->query->last_hop;
	return (struct rsvpdiag_addr){};
}

/* A learner that has watched for long enough would have seen the Path come. */
static enum holding ask_after_next(const struct tracer *tracer,
				   const struct hop *holder)
{
	struct rsvpdiag_addr node;
	enum holding holding;
	struct path *answer;
	struct watch watch;

	if (!hop_is_learned(holder) ||
	    session_is_multipoint(tracer->query.session))
		return HOLDING_UNKNOWN;
	node = node_after_next(tracer, holder);
	answer = aside_ask(tracer, &node);
	holding = aside_holding(answer);
	watch = aside_watch(answer);
	path_free(answer);
	return watch.state && has_watched(&watch, holder->refresh, TO_RECEIVE) ?
		       holding :
		       HOLDING_UNKNOWN;
}

/* One that is there but does not answer may well have the Path. */
static enum holding judge_next_hop(const struct tracer *tracer,
				   const struct walk *walk)
{
	struct rsvpdiag_addr next = hop_next(walk->holder->hops);

	if (next_holding(walk) != HOLDING_SILENT)
		return next_holding(walk);
	return is_cut_at_next(tracer, walk, upstream_route_to(tracer, &next)) ?
		       HOLDING_GONE :
		       HOLDING_SILENT;
}

/* If the Path ends well elsewhere, the LAST-HOP is just not on its way. */
static void beyond_no_path(struct tracer *tracer)
{
	struct walk walk = walk_forward(tracer);
	struct path *path = tracer->path;

	if (walk.holder && !walk.rejoins &&
	    !hop_says(walk.holder->hops, RSVPDIAG_EVIDENCE_TERMINATES)) {
		/* A node also falls silent if the route has gone since we began. */
		if (hop_says(walk.holder->hops, RSVPDIAG_EVIDENCE_STOPPED))
			path->hops->cut_off =
				!answers_us(tracer, &path->query->last_hop);
		path->next = judge_next_hop(tracer, &walk);
		path->next_watch = aside_watch(walk.next);
		if (path->next == HOLDING_SILENT)
			path->after_next = ask_after_next(tracer,
							  walk.holder->hops);
		path->upstream = segment_trace_aside(
			tracer, &walk.holder->hops->asked_at);
		if (aside_holding(path->upstream) != HOLDING_PATH) {
			path_free(path->upstream);
			path->upstream = walk.holder;
			walk.holder = NULL;
		}
	}
	walk_free(&walk);
}

/* A link that has lost carrier may have been set down at its other end. */
static void find_far_end(struct tracer *tracer, const struct hop *last)
{
	struct walk walk = walk_forward(tracer);
	const struct hop *holder = walk.holder ? walk.holder->hops : NULL;

	if (holder && hop_says(holder, RSVPDIAG_EVIDENCE_NHOP_LINK) &&
	    hop_says(holder, RSVPDIAG_EVIDENCE_SET_DOWN) &&
	    !hop_is_dated(holder) &&
	    same_addr(&holder->evidence.sent_from, &last->phop)) {
		tracer->path->far_end = walk.holder;
		walk.holder = NULL;
	}
	walk_free(&walk);
}

/* What follows IP routing is cut by a down link only if there is no way round. */
static void beyond_down_link(struct tracer *tracer)
{
	struct path *path = tracer->path;
	struct rsvpdiag_addr sender = sender_address(path->query->sender);
	const struct hop *last = &path->hops[path->count - 1];

	if (hop_says(last, RSVPDIAG_EVIDENCE_LINK_DOWN) &&
	    !hop_object(last, RSVP_CLASS_EXPLICIT_ROUTE) &&
	    !path->sender_is_here)
		path->sender_is_cut_off =
			!upstream_route_to(tracer, &sender)->ends;
	if (hop_says(last, RSVPDIAG_EVIDENCE_PHOP_LINK) &&
	    hop_says(last, RSVPDIAG_EVIDENCE_NO_CARRIER))
		find_far_end(tracer, last);
}

/* From the head end, IP shows the router that a Path without an explicit route skips. */
static void find_skipped(const struct tracer *tracer, struct hop *hop)
{
	const struct path *path = tracer->path;
	const struct hop *above = path_answer(path, hop->number + 1);
	const struct route *route;
	const struct hop *before;

	if (!above || above->starts_reply ||
	    hop_object(above, RSVP_CLASS_EXPLICIT_ROUTE) ||
	    !path->sender_is_here)
		return;
	route = upstream_route_to(tracer, &path->query->last_hop);
	before = &path->hops[path->count - 1];
	for (unsigned int i = 0; i < route->count; i++) {
		const struct rsvpdiag_addr *after =
			i + 1 < route->count ? &route->nodes[i + 1] :
					       &path->query->last_hop;

		if (before == above && hop_has_address(hop, after) &&
		    !path_hop_at(path, &route->nodes[i]) &&
		    addr_on_one_link(&route->nodes[i], &hop->phop))
			hop->passed_by = route->nodes[i];
		before = path_hop_at(path, &route->nodes[i]);
	}
}

/* No time is spent on a hop to skip while its neighbours speak for it. */
static void check_hops(struct tracer *tracer)
{
	struct path *path = tracer->path;

	for (struct hop *hop = path->hops; hop < path->hops + path->count;
	     hop++) {
		if (hop->evidence.forwarding.skipped == 1)
			find_skipped(tracer, hop);
		if (!hop->is_skipped || hop_is_vouched_for(path, hop) ||
		    !path_is_watched(path) ||
		    silence_around(path, hop).first != hop)
			continue;
		if (hop->number == 1) {
			hop->icmp = upstream_route_to(tracer, &hop->asked_at)
					    ->dead_end;
			hop->send_error = tracer_route_error(tracer,
							     &hop->asked_at);
		}
		hop->cut_off = is_cut_off(tracer, hop,
					  path_answer(path, hop->number - 1));
	}
}

void beyond_the_end(struct tracer *tracer)
{
	enum outcome outcome = path_outcome(tracer->path);

	check_hops(tracer);
	if (outcome == OUTCOME_NO_PATH)
		beyond_no_path(tracer);
	else if (outcome == OUTCOME_STOPPED)
		beyond_down_link(tracer);
}
