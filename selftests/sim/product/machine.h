/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A router as Linux would show it to our software: clocks, devices and routes. */
#ifndef SIM_MACHINE_H
#define SIM_MACHINE_H

#include <sys/time.h>

#include "../network.h"
#include "learn/node.h"

/* The monotonic clock at time 0. No real program finds it near zero. */
#define UPTIME (SECOND * 24 * 3600)

/* A device is a port, or NULL for the loopback device, which has the router's ID. */
#define LOOPBACK_MTU 65536
#define MAX_DEVICES (MAX_PORTS + 1)

static inline struct world *machine_world(const struct router *router)
{
	return router->network->world;
}

static inline msec_t machine_now(const struct router *router)
{
	return UPTIME + machine_world(router)->now;
}

/* From that to its time of day */
static inline msec_t machine_clock_offset(const struct router *router)
{
	return WORLD_EPOCH * SECOND + router->clock_skew - UPTIME;
}

static inline struct timeval machine_time_of_day(const struct router *router)
{
	msec_t time = machine_now(router) + machine_clock_offset(router);

	return (struct timeval){ time / SECOND, time % SECOND * 1000 };
}

static inline unsigned int ifindex_of(const struct port *device)
{
	return LOOPBACK_IFINDEX + (device ? device->index + 1 : 0);
}

static inline bool machine_has_device(const struct router *router,
				      unsigned int ifindex)
{
	return ifindex && ifindex <= LOOPBACK_IFINDEX + router->port_count;
}

static inline struct port *machine_device(struct router *router,
					  unsigned int ifindex)
{
	if (ifindex == LOOPBACK_IFINDEX)
		return NULL;
	return &router->ports[ifindex - LOOPBACK_IFINDEX - 1];
}

static inline const struct ip *device_address(const struct router *router,
					      const struct port *device)
{
	return device ? &device->address : &router->id;
}

static inline unsigned int device_mtu(const struct port *device)
{
	return device ? WIRE_MTU : LOOPBACK_MTU;
}

static inline bool machine_owns(const struct router *router,
				const struct ip *address)
{
	return router_with(router->network, address) == router;
}

/* Find the @device that leads to @to, and the @source address for that. */
static inline bool machine_route(const struct router *router,
				 const struct ip *to, struct port **device,
				 struct ip *source)
{
	const struct port *next = next_hop_to(router, to);

	*device = next ? port_on(router, next->wire) : NULL;
	*source = *device ? (*device)->address : *to;
	if (next || machine_owns(router, to))
		return true;
	note_unrouted(router);
	return false;
}

static inline struct ip ip_from(const void *octets, unsigned int alen)
{
	struct ip ip = {};

	memcpy(ip.octets, octets, alen);
	return ip;
}

static inline struct rsvpdiag_addr machine_addr(const struct router *router,
						const struct ip *ip)
{
	return addr_from(ip->octets, router->network->alen);
}

#endif
