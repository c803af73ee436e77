// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "network.h"

/* No router gives this one out. */
#define NOBODYS_LABEL 999

static struct port *other_neighbour(const struct router *router,
				    const struct router *shunned)
{
	for (unsigned int i = 0; i < router->port_count; i++) {
		const struct wire *wire = router->ports[i].wire;

		for (unsigned int end = 0; end < wire->end_count; end++)
			if (wire->ends[end]->router != router &&
			    wire->ends[end]->router != shunned)
				return wire->ends[end];
	}
	return NULL;
}

struct label_entry label_entry_at(const struct router *router,
				  unsigned int slot)
{
	struct label_entry route = router->labels.programmed[slot];
	enum flaw flaw = route.via ? router->labels.flaws[slot] : NO_FLAW;

	if (flaw == MISSING_ROUTE)
		return (struct label_entry){};
	if (flaw == WRONG_LABEL)
		route.out = NOBODYS_LABEL;
	if (flaw == WRONG_NEXT_HOP)
		route.via = other_neighbour(router, route.via->router);
	route.is_dead = flaw == DEAD_NEXT_HOP;
	return route;
}

bool same_label_entry(const struct label_entry *a, const struct label_entry *b)
{
	return a->is_set == b->is_set && a->in == b->in && a->out == b->out &&
	       a->via == b->via && a->tunnel == b->tunnel &&
	       a->is_dead == b->is_dead;
}

bool kernel_lists(const struct router *router, const struct label_entry *route)
{
	return !router->labels.is_elsewhere && route->in >= FIRST_LABEL;
}

bool label_entry_is_dead(const struct label_entry *route)
{
	return route->is_dead || (route->via && route->via->wire->is_down);
}

static struct label_entry look_up(const struct router *router, uint32_t label)
{
	for (unsigned int slot = 0; slot < LABEL_SLOTS; slot++)
		if (router->labels.programmed[slot].in == label)
			return label_entry_at(router, slot);
	return (struct label_entry){};
}

static bool carries(const struct port *port)
{
	return !port->wire->is_down && !port->wire->drops_all;
}

/* The port by which the packet reaches the LSP's next router, or NULL */
static const struct port *cross(const struct label_entry *route)
{
	const struct port *port = route->via;

	if (route->is_dead || !carries(port))
		return NULL;
	if (!route->tunnel)
		return port;
	if (port != *route->tunnel)
		return route->tunnel[1] ? NULL : port;
	for (struct port *const *next = route->tunnel; *next; next++) {
		port = *next;
		if (!carries(port))
			return NULL;
	}
	return port;
}

enum fate walk_labels(const struct router *head, unsigned int slot,
		      const struct router *tail)
{
	struct label_entry route = label_entry_at(head, slot);

	if (!route.is_set)
		return NEVER_SENT;
	for (int ttl = 2 * MAX_ROUTERS; ttl && route.is_set; ttl--) {
		const struct port *port;

		if (!route.via)
			return ARRIVES;
		port = cross(&route);
		if (!port ||
		    (port->has_input_off && route.out != IMPLICIT_NULL))
			return DROPPED;
		if (route.out < FIRST_LABEL)
			return port->router == tail ? ARRIVES : STRAYS;
		route = look_up(port->router, route.out);
	}
	return DROPPED;
}
