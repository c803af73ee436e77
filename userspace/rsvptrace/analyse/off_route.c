// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The finding "off-route": the recorded route is not the explicit one.
 *
 * A router has many addresses, and the two routes need not use the same. So they
 * are compared only if they agree on some node, and only where the explicit one
 * is strict. Addresses that one hop reported count as one.
 */
#include "objects/route.h"
#include "review.h"

/**
 * struct comparison - of one hop's two routes
 * @path: the trace
 * @anchors: addresses that both routes have, other than the session's
 * @ends_alike: both have that one
 * @stray: the first recorded node that should not be there, or none
 * @skipped: the first explicit node that is neither recorded nor a hop, or none
 */
struct comparison {
	const struct path *path;
	unsigned int anchors;
	bool ends_alike;
	struct rsvpdiag_addr stray;
	struct rsvpdiag_addr skipped;
};

static bool has_both_routes(const struct path *path, const struct hop *hop)
{
	return hop_object(hop, RSVP_CLASS_EXPLICIT_ROUTE) &&
	       hop_recorded_route(path, hop);
}

static bool is_same_node(const struct path *path, const struct rsvpdiag_addr *a,
			 const struct rsvpdiag_addr *b)
{
	const struct hop *hop;

	if (same_addr(a, b))
		return true;
	hop = path_hop_at(path, a);
	return hop && hop_has_address(hop, b);
}

/* Take from @nodes up to and with the one at @addr. False if there is none. */
static bool take_through(const struct path *path, struct span *nodes,
			 const struct rsvpdiag_addr *addr,
			 struct route_node *node)
{
	while (route_take(nodes, node))
		if (is_same_node(path, &node->addr, addr))
			return true;
	return false;
}

/* A router may record its ID as well as an interface, so like must meet like. */
static void find_stray(struct comparison *found, struct span between,
		       const struct route_node *anchor, struct span explicit,
		       const struct hop *hop)
{
	struct route_node node, named;

	while (!found->stray.len && route_take(&between, &node)) {
		struct span rest = explicit;

		if (!((node.flags ^ anchor->flags) & ROUTE_NODE_ID) &&
		    !hop_has_address(hop, &node.addr) &&
		    !take_through(found->path, &rest, &node.addr, &named))
			found->stray = node.addr;
	}
}

static void note_absent(struct comparison *found,
			const struct rsvpdiag_addr *addr)
{
	const struct query *query = found->path->query;
	struct rsvpdiag_addr session = session_address(query->session);
	struct rsvpdiag_addr sender = sender_address(query->sender);

	if (!found->skipped.len && !path_hop_at(found->path, addr) &&
	    !same_addr(addr, &session) && !same_addr(addr, &sender))
		found->skipped = *addr;
}

static struct comparison compare(const struct path *path, const struct hop *hop)
{
	struct rsvpdiag_addr session = session_address(path->query->session);
	struct span explicit =
		route_nodes(hop_object(hop, RSVP_CLASS_EXPLICIT_ROUTE));
	struct span recorded = route_nodes(hop_recorded_route(path, hop));
	struct span wanted = explicit, unmatched = recorded;
	struct comparison found = { .path = path };
	struct route_node node, anchor;
	bool strict = true;

	while (route_take(&wanted, &node)) {
		struct span rest = unmatched, all = recorded;

		strict &= route_node_is_exact(&node);
		if (hop_has_address(hop, &node.addr))
			continue;
		if (!take_through(path, &rest, &node.addr, &anchor)) {
			if (route_node_is_exact(&node) &&
			    !take_through(path, &all, &node.addr, &anchor))
				note_absent(&found, &node.addr);
			continue;
		}
		found.anchors += same_addr(&node.addr, &anchor.addr) &&
				 !same_addr(&node.addr, &session);
		found.ends_alike |= same_addr(&anchor.addr, &session);
		unmatched.len -= rest.len;
		if (strict)
			find_stray(&found, unmatched, &anchor, explicit, hop);
		unmatched = rest;
		strict = true;
	}
	return found;
}

/* The hop nearest the head end sees most of both routes. */
static bool is_best_placed(const struct path *path, const struct hop *hop)
{
	for (unsigned int i = hop->number; i < path->count; i++)
		if (has_both_routes(path, &path->hops[i]))
			return false;
	return has_both_routes(path, hop);
}

void check_route(const struct review *review)
{
	const struct path *path = review->path;
	struct comparison found;
	bool saw_every_hop;

	if (!session_is_lsp(path->query->session) ||
	    !is_best_placed(path, review->hop))
		return;
	found = compare(path, review->hop);
	saw_every_hop = path_succeeded(path) &&
			hop_is_receiver(path, path->hops);
	if (found.stray.len &&
	    (found.anchors ||
	     (found.ends_alike && saw_every_hop && found.skipped.len)))
		find(review, ROUTE_STRAYS)->node = found.stray;
	else if (found.skipped.len && saw_every_hop && found.anchors)
		find(review, ROUTE_SKIPS)->node = found.skipped;
}
