// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The network's shape, addresses and routes. */
#include <limits.h>
#include <string.h>

#include "network.h"

#define ID_SUBNET 0xff

static struct ip ip_in_subnet(const struct network *network,
			      unsigned int subnet, const struct router *router)
{
	uint8_t host = router->index + 1;
	bool is_id = subnet == ID_SUBNET;

	if (network->alen == 4)
		return (struct ip){ { 198, 18 + is_id, is_id ? 0 : subnet,
				      host } };
	return (struct ip){ { 0x20, 0x01, 0x0d, 0xb8, is_id ? 0xff : 0,
			      is_id ? 0xff : 0, 0,
			      is_id ? 0 : subnet, [15] = host } };
}

/* Both ranges are for documentation (RFC 6676). */
struct ip ip_of_group(const struct network *network, unsigned int number)
{
	if (network->alen == 4)
		return (struct ip){ { 233, 252, 0, number } };
	return (struct ip){ { 0xff, 0x0e, [12] = 0x0d, 0xb8, 0, number } };
}

bool ip_equal(const struct ip *a, const struct ip *b)
{
	return !memcmp(a, b, sizeof(*a));
}

struct router *network_add_router(struct network *network)
{
	struct router *router = &network->routers[network->router_count];

	router->network = network;
	router->index = network->router_count++;
	router->id = ip_in_subnet(network, ID_SUBNET, router);
	return router;
}

static void plug(struct router *router, struct wire *wire)
{
	struct port *port = &router->ports[router->port_count];

	*port = (struct port){
		.router = router,
		.wire = wire,
		.index = router->port_count++,
		.cost = 10,
		.address = ip_in_subnet(router->network, wire->index, router),
	};
	wire->ends[wire->end_count++] = port;
}

struct wire *network_add_wire(struct network *network, routers_t between)
{
	struct wire *wire = &network->wires[network->wire_count];

	if (network->wire_count == MAX_WIRES ||
	    __builtin_popcount(between) > MAX_ENDS)
		return NULL;
	for_each_router(router, network)
		if (between & router_bit(router) &&
		    router->port_count == MAX_PORTS)
			return NULL;
	wire->index = network->wire_count++;
	wire->delay = 1;
	wire->is_routed = true;
	for_each_router(router, network)
		if (between & router_bit(router))
			plug(router, wire);
	return wire;
}

/* Returns whether any router on @wire found a shorter way to @target. */
static bool relax(const struct wire *wire, unsigned int target,
		  unsigned int *distances)
{
	bool improved = false;

	for (unsigned int i = 0; i < wire->end_count * wire->end_count; i++) {
		const struct port *from = wire->ends[i / wire->end_count];
		struct port *to = wire->ends[i % wire->end_count];
		unsigned int total = distances[to->router->index] + from->cost;

		if (total >= distances[from->router->index])
			continue;
		distances[from->router->index] = total;
		from->router->next_hops[target] = to;
		improved = true;
	}
	return improved;
}

static void converge_on(struct network *network, unsigned int target)
{
	unsigned int distances[MAX_ROUTERS];
	bool improved = true;

	for_each_router(router, network) {
		distances[router->index] = INT_MAX;
		router->next_hops[target] = NULL;
	}
	distances[target] = 0;
	while (improved) {
		improved = false;
		for (unsigned int i = 0; i < network->wire_count; i++)
			if (network->wires[i].is_routed)
				improved |= relax(&network->wires[i], target,
						  distances);
	}
}

void network_converge(struct network *network)
{
	for (unsigned int i = 0; i < network->router_count; i++)
		converge_on(network, i);
}

static struct router *router_by_host(struct network *network,
				     const struct ip *address)
{
	unsigned int index = address->octets[network->alen - 1] - 1;

	return index < network->router_count ? &network->routers[index] : NULL;
}

struct port *port_with(struct network *network, const struct ip *address)
{
	struct router *router = router_by_host(network, address);

	for (unsigned int i = 0; router && i < router->port_count; i++)
		if (ip_equal(&router->ports[i].address, address))
			return &router->ports[i];
	return NULL;
}

struct router *router_with(struct network *network, const struct ip *address)
{
	struct router *router = router_by_host(network, address);

	if (router && ip_equal(&router->id, address))
		return router;
	return port_with(network, address) ? router : NULL;
}

struct port *port_on(const struct router *router, const struct wire *wire)
{
	for (unsigned int i = 0; i < wire->end_count; i++)
		if (wire->ends[i]->router == router)
			return wire->ends[i];
	return NULL;
}

routers_t routers_on(const struct wire *wire)
{
	routers_t routers = 0;

	for (unsigned int i = 0; i < wire->end_count; i++)
		routers |= router_bit(wire->ends[i]->router);
	return routers;
}

struct port *next_hop_to(const struct router *router, const struct ip *to)
{
	const struct router *owner = router_with(router->network, to);
	struct port *port = port_with(router->network, to);

	if (!owner || owner == router || (port && !port->wire->is_routed) ||
	    (router->lost_route && ip_equal(router->lost_route, to)))
		return NULL;
	if (port && port_on(router, port->wire))
		return port;
	return router->next_hops[owner->index];
}

void note_unrouted(const struct router *router)
{
	struct network *network = router->network;

	network->diagnostic_cut_at = network->world->now;
	network->routers[router->index].unrouted_at = network->world->now;
}

bool is_on_tree(const struct router *router, const struct router *root,
		routers_t members)
{
	for_each_router(member, router->network) {
		const struct router *at = member;

		if (!(members & router_bit(member)))
			continue;
		while (at != router && at->next_hops[root->index])
			at = at->next_hops[root->index]->router;
		if (at == router)
			return true;
	}
	return false;
}
