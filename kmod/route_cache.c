// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <net/ip.h>
#include <net/ip6_fib.h>
#include <net/ip6_route.h>
#include <net/l3mdev.h>
#include <net/route.h>

#include "interface.h"
#include "route_cache.h"

/* The stack's identifier counters are shared, so take many at a time. */
#define ID_BLOCK 64

void rsvp_route_flowi(struct flowi *flowi, const struct rsvp_egress *egress,
		      struct net *net, unsigned int alen)
{
	const struct rsvp_flow *flow = &egress->flow;
	__be16 sport = flow->port ? htons(RSVP_UDP_PORT) : 0;
	struct flowi6 *fl6 = &flowi->u.ip6;
	int oif = flow->scope ?: flow->vrf;

	memset(flowi, 0, sizeof(*flowi));
	if (alen == RSVP_ALEN4) {
		flowi4_init_output(&flowi->u.ip4, oif, flow->mark,
				   flow->dsfield, RT_SCOPE_UNIVERSE,
				   rsvp_flow_protocol(flow), 0,
				   egress->daddr[0], egress->saddr[0],
				   flow->port, sport, sock_net_uid(net, NULL));
		return;
	}
	fl6->flowi6_oif = oif;
	fl6->flowi6_mark = flow->mark;
	fl6->flowi6_proto = rsvp_flow_protocol(flow);
	fl6->flowi6_uid = sock_net_uid(net, NULL);
	fl6->flowlabel = ip6_make_flowinfo(flow->dsfield, 0);
	rsvp_addr_copy(fl6->daddr.s6_addr32, egress->daddr, RSVP_ALEN6);
	rsvp_addr_copy(fl6->saddr.s6_addr32, egress->saddr, RSVP_ALEN6);
	fl6->fl6_dport = flow->port;
	fl6->fl6_sport = sport;
}

/* These two also set @neighbour to the gateway, or else the destination. */
static bool lookup4(struct rsvp_cached_route *route, __be32 *neighbour,
		    struct net *net, struct flowi4 *fl4)
{
	struct rtable *rt = __ip_route_output_key(net, fl4);

	if (IS_ERR(rt))
		return false;
	route->egress.dst = &rt->dst;
	route->egress.saddr[0] = fl4->saddr;
	route->egress.is_local = rt->rt_flags & RTCF_LOCAL;
	*neighbour = rt_nexthop(rt, fl4->daddr);
	return fl4->saddr &&
	       !(rt->rt_flags & (RTCF_BROADCAST | RTCF_MULTICAST));
}

static bool lookup6(struct rsvp_cached_route *route, __be32 *neighbour,
		    struct net *net, struct flowi6 *fl6)
{
	struct rt6_info *rt;

	if (ip6_dst_lookup(net, NULL, &route->egress.dst, fl6))
		return false;
	rt = container_of(route->egress.dst, struct rt6_info, dst);
	route->cookie = rt6_get_cookie(rt);
	route->egress.is_local = rt->rt6i_flags & (RTF_LOCAL | RTF_ANYCAST);
	rsvp_addr_copy(route->egress.saddr, fl6->saddr.s6_addr32, RSVP_ALEN6);
	rsvp_addr_copy(neighbour, rt6_nexthop(rt, &fl6->daddr)->s6_addr32,
		       RSVP_ALEN6);
	return true;
}

/* A route by a VRF device is looked up again in that VRF's table. */
static bool device_loops_back(const struct rsvp_egress *egress,
			      unsigned int alen)
{
	const struct net_device *dev = egress->dst->dev;

	return dev->flags & IFF_LOOPBACK ||
	       (netif_is_l3_master(dev) &&
		rsvp_addr_is_routed_here(dev, egress->daddr, alen));
}

/* A leaked route's device has no address that means anything in our VRF. */
static void choose_ifaddr(struct rsvp_egress *egress, struct net *net,
			  const __be32 *neighbour, unsigned int alen)
{
	const struct net_device *dev = egress->dst->dev;
	const __be32 *own = NULL;

	if (rsvp_device_in_vrf(dev, egress->flow.vrf))
		own = rsvp_device_addr(dev, neighbour, egress->saddr, alen);
	if (own)
		rsvp_addr_copy(egress->ifaddr, own, alen);
	else
		rsvp_borrow_addr(egress->ifaddr, net, egress->flow.vrf,
				 egress->saddr, alen);
}

static void forget(struct rsvp_cached_route *route)
{
	dst_release(route->egress.dst);
	route->egress.dst = NULL;
	route->ids_left = 0;
	memset(route->egress.saddr, 0, sizeof(route->egress.saddr));
	memset(route->egress.ifaddr, 0, sizeof(route->egress.ifaddr));
}

bool rsvp_route_refill(struct rsvp_cached_route *route, struct net *net,
		       unsigned int alen)
{
	struct rsvp_egress *egress = &route->egress;
	__be32 neighbour[RSVP_ADDR_WORDS];
	struct flowi flowi;
	bool found;

	forget(route);
	rsvp_route_flowi(&flowi, egress, net, alen);
	found = alen == RSVP_ALEN4 ?
			lookup4(route, neighbour, net, &flowi.u.ip4) :
			lookup6(route, neighbour, net, &flowi.u.ip6);
	if (!found) {
		forget(route);
		return false;
	}
	egress->is_local |= device_loops_back(egress, alen);
	choose_ifaddr(egress, net, neighbour, alen);
	return true;
}

void rsvp_route_reserve_ids(struct rsvp_cached_route *route, struct net *net)
{
	struct iphdr ip = {
		.protocol = rsvp_flow_protocol(&route->egress.flow),
		.saddr = route->egress.saddr[0],
		.daddr = route->egress.daddr[0],
	};

	__ip_select_ident(net, &ip, ID_BLOCK);
	route->egress.id = ntohs(ip.id);
	route->ids_left = ID_BLOCK;
}

void rsvp_route_cache_release(struct rsvp_route_cache *cache)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cache->ipv4); i++) {
		forget(&cache->ipv4[i]);
		forget(&cache->ipv6[i]);
	}
}
