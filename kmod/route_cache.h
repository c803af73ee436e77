/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Routes for what we send, cached per CPU for one timer tick. */
#ifndef RSVP_ROUTE_CACHE_H
#define RSVP_ROUTE_CACHE_H

#include <net/dst.h>
#include <net/flow.h>

#include "address.h"

#define RSVP_ROUTE_CACHE_BITS 7

/**
 * struct rsvp_flow - all that routing may depend on, but for the destination
 * @vrf: index of the VRF device, or 0
 * @scope: the interface of a link-local destination, or 0
 * @mark: the firewall mark
 * @port: the UDP destination port, or 0 for protocol 46
 * @dsfield: the DSCP, and zeros for ECN
 */
struct rsvp_flow {
	int vrf;
	int scope;
	u32 mark;
	__be16 port;
	u8 dsfield;
};

/**
 * struct rsvp_egress - how one packet leaves
 * @flow: what was asked for
 * @dst: the route. A copy holds no reference, and is good under RCU.
 * @id: the IPv4 identifier
 * @is_local: the route leads back into this node
 * @daddr: the destination
 * @saddr: the source that routing chose
 * @ifaddr: the address that stands for the route's device; zero if none
 */
struct rsvp_egress {
	struct rsvp_flow flow;
	struct dst_entry *dst;
	u16 id;
	bool is_local;
	__be32 daddr[RSVP_ADDR_WORDS];
	__be32 saddr[RSVP_ADDR_WORDS];
	__be32 ifaddr[RSVP_ADDR_WORDS];
};

/**
 * struct rsvp_cached_route - one slot
 * @egress: holds a reference to its route. When a device goes, the stack moves
 *	its routes to the blackhole device, so this keeps no device alive.
 * @tick: jiffies at the lookup. A gateway can fail, or an address be
 *	deprecated, without dst_check() noticing, so the next tick looks again.
 * @cookie: for dst_check()
 * @ids_left: of the reserved block of IPv4 identifiers
 */
struct rsvp_cached_route {
	struct rsvp_egress egress;
	u64 tick;
	u32 cookie;
	u32 ids_left;
};

struct rsvp_route_cache {
	struct rsvp_cached_route ipv4[1 << RSVP_ROUTE_CACHE_BITS];
	struct rsvp_cached_route ipv6[1 << RSVP_ROUTE_CACHE_BITS];
};

static __always_inline u8 rsvp_flow_protocol(const struct rsvp_flow *flow)
{
	return flow->port ? IPPROTO_UDP : IPPROTO_RSVP;
}

bool rsvp_route_refill(struct rsvp_cached_route *route, struct net *net,
		       unsigned int alen);
void rsvp_route_reserve_ids(struct rsvp_cached_route *route, struct net *net);

static __always_inline struct rsvp_cached_route *
rsvp_route_slot(struct rsvp_route_cache *cache, const struct rsvp_flow *flow,
		const __be32 *daddr, unsigned int alen)
{
	u32 hash = rsvp_addr_fold(daddr, alen) + flow->vrf + flow->scope +
		   (__force u16)flow->port;

	return (alen == RSVP_ALEN4 ? cache->ipv4 : cache->ipv6) +
	       hash_32(hash, RSVP_ROUTE_CACHE_BITS);
}

static __always_inline bool rsvp_flow_equal(const struct rsvp_flow *a,
					    const struct rsvp_flow *b)
{
	return a->vrf == b->vrf && a->scope == b->scope && a->mark == b->mark &&
	       a->port == b->port && a->dsfield == b->dsfield;
}

/*
 * Route as a socket bound to the flow's VRF would, and copy the result to
 * @egress. Returns false if there is no unicast route.
 */
static __always_inline bool
rsvp_route_get(struct rsvp_egress *egress, struct rsvp_route_cache *cache,
	       struct net *net, const struct rsvp_flow *flow,
	       const __be32 *daddr, u64 now, unsigned int alen)
{
	struct rsvp_cached_route *route = rsvp_route_slot(cache, flow, daddr,
							  alen);
	struct rsvp_egress *cached = &route->egress;

	if (unlikely(route->tick != now ||
		     !rsvp_addr_equal(cached->daddr, daddr, alen) ||
		     !rsvp_flow_equal(&cached->flow, flow) || !cached->dst ||
		     !dst_check(cached->dst, route->cookie))) {
		route->tick = now;
		cached->flow = *flow;
		rsvp_addr_copy(cached->daddr, daddr, alen);
		if (!rsvp_route_refill(route, net, alen))
			return false;
	}
	if (alen == RSVP_ALEN4) {
		if (unlikely(!route->ids_left))
			rsvp_route_reserve_ids(route, net);
		route->ids_left--;
		egress->id = cached->id++;
	}
	egress->flow = cached->flow;
	egress->dst = cached->dst;
	egress->is_local = cached->is_local;
	rsvp_addr_copy(egress->daddr, cached->daddr, alen);
	rsvp_addr_copy(egress->saddr, cached->saddr, alen);
	rsvp_addr_copy(egress->ifaddr, cached->ifaddr, alen);
	return true;
}

/* Describe @egress as the stack's lookups want it. */
void rsvp_route_flowi(struct flowi *flowi, const struct rsvp_egress *egress,
		      struct net *net, unsigned int alen);

void rsvp_route_cache_release(struct rsvp_route_cache *cache);

#endif /* RSVP_ROUTE_CACHE_H */
