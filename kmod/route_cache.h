/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Routes for what we send, cached per CPU and checked as a socket's are. */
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
 */
struct rsvp_flow {
	int vrf;
	int scope;
	u32 mark;
	__be16 port;
};

/**
 * struct rsvp_cached_route - valid until the same CPU next looks up or sends
 * @flow: with @daddr, the key
 * @dst: holds a reference. When a device goes, the stack moves its routes to
 *	the blackhole device, so this keeps no device alive.
 * @cookie: for dst_check()
 * @next_id: the next IPv4 identifier of a reserved block
 * @ids_left: in that block
 * @daddr: the destination
 * @saddr: the source that routing chose
 * @ifaddr: the address that stands for the route's device; zero if none
 */
struct rsvp_cached_route {
	struct rsvp_flow flow;
	struct dst_entry *dst;
	u32 cookie;
	u16 next_id;
	u16 ids_left;
	__be32 daddr[RSVP_ADDR_WORDS];
	__be32 saddr[RSVP_ADDR_WORDS];
	__be32 ifaddr[RSVP_ADDR_WORDS];
};

struct rsvp_route_cache {
	struct rsvp_cached_route ipv4[1 << RSVP_ROUTE_CACHE_BITS];
	struct rsvp_cached_route ipv6[1 << RSVP_ROUTE_CACHE_BITS];
};

struct rsvp_cached_route *rsvp_route_refill(struct rsvp_cached_route *route,
					    struct net *net, unsigned int alen);

/* Returns NULL if there is no unicast route within the VRF. */
static __always_inline struct rsvp_cached_route *
rsvp_route_get(struct rsvp_route_cache *cache, struct net *net,
	       const struct rsvp_flow *flow, const __be32 *daddr,
	       unsigned int alen)
{
	u32 hash = rsvp_addr_fold(daddr, alen) + flow->vrf + flow->scope +
		   (__force u16)flow->port;
	struct rsvp_cached_route *route = alen == RSVP_ALEN4 ? cache->ipv4 :
							       cache->ipv6;

	route += hash_32(hash, RSVP_ROUTE_CACHE_BITS);
	if (likely(rsvp_addr_equal(route->daddr, daddr, alen) &&
		   route->flow.vrf == flow->vrf &&
		   route->flow.scope == flow->scope &&
		   route->flow.mark == flow->mark &&
		   route->flow.port == flow->port && route->dst &&
		   dst_check(route->dst, route->cookie)))
		return route;

	route->flow = *flow;
	rsvp_addr_copy(route->daddr, daddr, alen);
	return rsvp_route_refill(route, net, alen);
}

/* Describe @route as the stack's lookups want it. */
void rsvp_route_flowi(struct flowi *flowi,
		      const struct rsvp_cached_route *route, struct net *net,
		      unsigned int alen);

void rsvp_route_cache_release(struct rsvp_route_cache *cache);

#endif /* RSVP_ROUTE_CACHE_H */
