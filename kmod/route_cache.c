// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <net/ip6_fib.h>
#include <net/ip6_route.h>
#include <net/l3mdev.h>
#include <net/route.h>

#include "interface.h"
#include "route_cache.h"

void rsvp_route_flowi(struct flowi *flowi,
		      const struct rsvp_cached_route *route, struct net *net,
		      unsigned int alen)
{
	const struct rsvp_flow *flow = &route->flow;
	union flowi_uli *ports;

	memset(flowi, 0, sizeof(*flowi));
	flowi->flowi_oif = flow->scope ?: flow->vrf;
	flowi->flowi_mark = flow->mark;
	flowi->flowi_proto = flow->port ? IPPROTO_UDP : IPPROTO_RSVP;
	flowi->flowi_uid = sock_net_uid(net, NULL);
	if (alen == RSVP_ALEN4) {
		flowi->u.ip4.daddr = route->daddr[0];
		flowi->u.ip4.saddr = route->saddr[0];
		ports = &flowi->u.ip4.uli;
	} else {
		rsvp_addr_copy(flowi->u.ip6.daddr.s6_addr32, route->daddr,
			       RSVP_ALEN6);
		rsvp_addr_copy(flowi->u.ip6.saddr.s6_addr32, route->saddr,
			       RSVP_ALEN6);
		ports = &flowi->u.ip6.uli;
	}
	if (flow->port) {
		ports->ports.sport = htons(RSVP_UDP_PORT);
		ports->ports.dport = flow->port;
	}
}

static bool lookup4(struct rsvp_cached_route *route, struct net *net,
		    struct flowi4 *fl4)
{
	struct rtable *rt = __ip_route_output_key(net, fl4);
	__be32 neighbour;

	if (IS_ERR(rt))
		return false;
	route->dst = &rt->dst;
	route->saddr[0] = fl4->saddr;
	neighbour = rt_nexthop(rt, fl4->daddr);
	rsvp_interface_addr(route->ifaddr, rt->dst.dev, &neighbour,
			    route->saddr, RSVP_ALEN4);
	return fl4->saddr &&
	       !(rt->rt_flags & (RTCF_BROADCAST | RTCF_MULTICAST));
}

static bool lookup6(struct rsvp_cached_route *route, struct net *net,
		    struct flowi6 *fl6)
{
	struct rt6_info *rt;

	if (ip6_dst_lookup(net, NULL, &route->dst, fl6))
		return false;
	rt = container_of(route->dst, struct rt6_info, dst);
	route->cookie = rt6_get_cookie(rt);
	rsvp_addr_copy(route->saddr, fl6->saddr.s6_addr32, RSVP_ALEN6);
	rsvp_interface_addr(route->ifaddr, rt->dst.dev,
			    rt6_nexthop(rt, &fl6->daddr)->s6_addr32,
			    route->saddr, RSVP_ALEN6);
	return true;
}

static void forget(struct rsvp_cached_route *route)
{
	dst_release(route->dst);
	route->dst = NULL;
	route->ids_left = 0;
	memset(route->saddr, 0, sizeof(route->saddr));
	memset(route->ifaddr, 0, sizeof(route->ifaddr));
}

/* A lookup that fails in a VRF's table carries on in the main one. */
static bool leaves_vrf(const struct rsvp_cached_route *route)
{
	return route->flow.vrf &&
	       l3mdev_master_ifindex_rcu(route->dst->dev) != route->flow.vrf;
}

struct rsvp_cached_route *rsvp_route_refill(struct rsvp_cached_route *route,
					    struct net *net, unsigned int alen)
{
	struct flowi flowi;
	bool found;

	forget(route);
	rsvp_route_flowi(&flowi, route, net, alen);
	found = alen == RSVP_ALEN4 ? lookup4(route, net, &flowi.u.ip4) :
				     lookup6(route, net, &flowi.u.ip6);
	if (found && !leaves_vrf(route))
		return route;
	forget(route);
	return NULL;
}

void rsvp_route_cache_release(struct rsvp_route_cache *cache)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cache->ipv4); i++) {
		forget(&cache->ipv4[i]);
		forget(&cache->ipv6[i]);
	}
}
