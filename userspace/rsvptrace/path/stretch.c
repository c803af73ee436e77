// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "stretch.h"

#include "objects/route.h"

static bool is_hop(const struct hearsay *router, const struct hop *hop)
{
	return hop && (hop_is_called(hop, &router->address) ||
		       hop_is_called(hop, &router->router_id));
}

/* A router may record its ID and an interface, with one label (RFC 4561 section 3). */
static bool completes(const struct hearsay *router,
		      const struct route_node *node)
{
	if (router->has_label && node->has_label &&
	    router->label != node->label)
		return false;
	return node->flags & ROUTE_NODE_ID ? !router->router_id.len :
					     !router->address.len;
}

/* They share a /31, or are the two hosts of a /30; or likewise in IPv6. */
static bool are_ends_of_link(const struct rsvpdiag_addr *a,
			     const struct rsvpdiag_addr *b)
{
	int host_bits = 8 * (int)a->len - addr_shared_bits(a, b);

	return host_bits == 1 ||
	       (host_bits == 2 &&
		(a->bytes[a->len - 1] & 3) * (b->bytes[a->len - 1] & 3) == 2);
}

/* A route may name both ends of each link, and so each router twice. */
static bool leaves_by(const struct hearsay *router,
		      const struct route_node *node, struct span rest)
{
	struct route_node next;

	if (!router->address.len || router->leaves_by.len ||
	    node->flags & ROUTE_NODE_ID ||
	    (router->has_label && node->has_label))
		return false;
	while (route_take(&rest, &next))
		if (!(next.flags & ROUTE_NODE_ID))
			return are_ends_of_link(&node->addr, &next.addr);
	return false;
}

/* Router IDs in a row may look like the ends of a link too. */
static bool lists_interfaces(const struct stretch *all, const struct hop *hop)
{
	const struct rsvpdiag_addr *first = &all->routers->address;

	return addr_on_one_link(first, &hop->outgoing) ||
	       addr_on_one_link(first, &hop->incoming) ||
	       addr_on_one_link(first, &hop->evidence.sent_from);
}

static void add_node(struct hearsay *router, struct rsvpdiag_addr *as,
		     const struct route_node *node)
{
	*as = node->addr;
	if (router->source == HEARSAY_EXPLICIT || !node->has_label)
		return;
	router->label = node->label;
	router->has_label = true;
}

/* A stored route may still begin with @hop itself. */
static struct stretch read_route(const struct rsvp_object *route,
				 const struct hop *hop, unsigned int alen)
{
	bool is_explicit = route &&
			   route->class_num == RSVP_CLASS_EXPLICIT_ROUTE;
	struct stretch all = { .source = is_explicit ? HEARSAY_EXPLICIT :
						       HEARSAY_RECORDED };
	struct span nodes = route_nodes(route);
	struct hearsay *last = NULL;
	struct route_node node;

	while (route_take(&nodes, &node) && node.addr.len == alen) {
		if (!last && hop_is_called(hop, &node.addr))
			continue;
		if (!route_node_is_exact(&node))
			break;
		if (last && lists_interfaces(&all, hop) &&
		    leaves_by(last, &node, nodes)) {
			add_node(last, &last->leaves_by, &node);
			continue;
		}
		if (!last || is_explicit || !completes(last, &node)) {
			if (all.count == STRETCH_MAX)
				break;
			last = &all.routers[all.count++];
			last->source = all.source;
		}
		add_node(last,
			 !is_explicit && node.flags & ROUTE_NODE_ID ?
				 &last->router_id :
				 &last->address,
			 &node);
	}
	all.is_whole = !nodes.len && last &&
		       (same_addr(&last->address, &node.addr) ||
			same_addr(&last->router_id, &node.addr));
	return all;
}

struct stretch stretch_below(const struct path *path, const struct hop *hop)
{
	unsigned int alen = path->query->alen;
	struct stretch recorded;

	if (session_is_multipoint(path->query->session))
		return (struct stretch){};
	recorded = read_route(hop_recorded_route(path, hop), hop, alen);
	if (recorded.count)
		return recorded;
	return read_route(hop_object(hop, RSVP_CLASS_EXPLICIT_ROUTE), hop,
			  alen);
}

/* How many of @below lie above the hops that have answered, or 0 if it is unknown */
static unsigned int count_silent(const struct path *path,
				 const struct stretch *below)
{
	struct rsvpdiag_addr tail = session_address(path->query->session);
	const struct hop *silent = &path->hops[path->count - 1];

	for (unsigned int i = 0; i < below->count; i++) {
		if (hop_has_address(silent, &below->routers[i].address) ||
		    hop_has_address(silent, &below->routers[i].router_id))
			return i + 1;
		if (is_hop(&below->routers[i],
			   path_answer(path, path->count - 1)))
			return i;
	}
	return below->is_whole && hop_has_address(silent, &tail) ?
		       below->count :
		       0;
}

static struct stretch seen_from_above(const struct path *path,
				      const struct hop *holder)
{
	struct stretch below = stretch_below(path, holder);
	struct stretch found = { .source = below.source,
				 .count = count_silent(path, &below) };

	for (unsigned int i = 0; i < found.count; i++)
		found.routers[i] = below.routers[found.count - 1 - i];
	return found;
}

struct stretch stretch_above(const struct path *path, const struct hop *hop)
{
	const struct rsvp_object *route = hop_object(hop,
						     RSVP_CLASS_RECORD_ROUTE);

	if (route == hop_recorded_route(path, hop))
		return (struct stretch){};
	return read_route(route, hop, path->query->alen);
}

static struct stretch seen_from_below(const struct path *path,
				      const struct hop *holder)
{
	const struct hop *below = path_answer(path, path->count - 1);
	struct stretch found = below ? stretch_above(path, below) :
				       (struct stretch){};

	for (unsigned int i = 0; i < found.count; i++) {
		if (is_hop(&found.routers[i], holder)) {
			found.count = i;
			return found;
		}
	}
	return holder ? (struct stretch){} : found;
}

struct stretch stretch_to_holder(const struct path *path,
				 const struct hop *holder)
{
	struct stretch found = holder ? seen_from_above(path, holder) :
					(struct stretch){};

	return found.count ? found : seen_from_below(path, holder);
}
