// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Routes for what we send, cached per CPU for one timer tick. */
#include <net/dst.h>

#include "address.h"

/* A longer chain of VRFs counts as leading back into this node. */
#define MAX_LEAKS 4

static struct net_device *way_device(const struct rsvp_way *way)
{
	return ((struct dst_entry *)way->route)->dev;
}

static u8 way_protocol(const struct rsvp_way *way)
{
	return way->port ? IPPROTO_UDP : IPPROTO_RSVP;
}

static __be16 way_source_port(const struct rsvp_way *way)
{
	return way->port ? htons(RSVP_UDP_PORT) : 0;
}

/*
 * For a device with no usable address, set @addr to a global one of the VRF.
 * That is @source if it qualifies, which routing chose and may be NULL, or else
 * the stack's preference. @addr is left alone if the VRF has none.
 */
static void borrow_addr(__be32 *addr, const struct rsvp_context *ctx,
			const __be32 *source)
{
	struct net *net = ctx->rn->net;
	const struct net_device *master =
		ctx->vrf ? dev_get_by_index_rcu(net, ctx->vrf) :
			   net->loopback_dev;

	if (!master)
		return;
	if (source && rsvp_addr_is_global(source, ALEN) &&
	    rsvp_addr_type(master, source, ALEN) == RTN_LOCAL)
		rsvp_addr_copy(addr, source, ALEN);
	else
		preferred_addr(addr, master, ctx->vrf);
}

/* A leaked route's device has no address that means anything in our VRF. */
static void choose_ifaddr(struct rsvp_way *way, const struct rsvp_context *ctx,
			  const __be32 *neighbour)
{
	const __be32 *own = NULL;

	if (rsvp_device_in_vrf(way_device(way), ctx->vrf))
		own = device_addr(way_device(way), neighbour, way->saddr);
	if (own)
		rsvp_addr_copy(way->ifaddr, own, ALEN);
	else
		borrow_addr(way->ifaddr, ctx, way->saddr);
}

/* Give @slot the route that a socket bound to @oif would take. */
static bool route_by(struct rsvp_cached_route *slot, __be32 *neighbour,
		     const struct rsvp_context *ctx, int oif)
{
	struct flowi flowi = {};

	describe_flow(&flowi, ctx, &slot->way, oif);
	return look_up_route(slot, neighbour, ctx->rn->net, &flowi);
}

/*
 * Find out if @way leads back into this node. A packet that leaves by another
 * VRF may be looked up again in that one's table, so follow it there. Returns
 * false if it would become a broadcast.
 */
static bool follow_leaks(struct rsvp_way *way, const struct rsvp_context *ctx)
{
	const struct net_device *dev = way_device(way);
	struct rsvp_cached_route again = { .way = *way };
	__be32 neighbour[RSVP_ADDR_WORDS];
	int vrf = ctx->vrf, leaks;

	for (leaks = 0; leaks < MAX_LEAKS && !again.way.is_local; leaks++) {
		if (rsvp_device_in_vrf(dev, vrf) || rsvp_device_in_vrf(dev, 0))
			break;
		if (rsvp_addr_type(dev, way->daddr, ALEN) == RTN_BROADCAST)
			return false;
		vrf = l3mdev_master_ifindex_rcu(dev);
		memset(again.way.saddr, 0, sizeof(again.way.saddr));
		if (!route_by(&again, neighbour, ctx, vrf))
			return true;
		dev = way_device(&again.way);
		dst_release(again.way.route);
	}
	way->is_local = again.way.is_local || dev->flags & IFF_LOOPBACK ||
			netif_is_l3_master(dev);
	way->changes_vrf = way->is_local && !rsvp_device_in_vrf(dev, ctx->vrf);
	return true;
}

/* Route as a socket bound to the packet's VRF would. */
static noinline bool refill_slot(struct rsvp_cached_route *slot,
				 const struct rsvp_context *ctx,
				 const __be32 *daddr, int scope, __be16 port)
{
	/* A block of identifiers serves one destination for many ticks. */
	bool same = slot->way.port == port &&
		    rsvp_addr_equal(slot->way.daddr, daddr, ALEN);
	__be32 neighbour[RSVP_ADDR_WORDS];

	dst_release(slot->way.route);
	*slot = (struct rsvp_cached_route){
		.way.port = port,
		.way.id = slot->way.id,
		.ids_left = same ? slot->ids_left : 0,
		.tick = ctx->now,
		.vrf = ctx->vrf,
		.scope = scope,
		.mark = ctx->mark,
		.dsfield = ctx->dsfield,
	};
	rsvp_addr_copy(slot->way.daddr, daddr, ALEN);
	if (!route_by(slot, neighbour, ctx, scope ?: ctx->vrf))
		return false;
	if (!follow_leaks(&slot->way, ctx)) {
		dst_release(slot->way.route);
		slot->way.route = NULL;
		return false;
	}
	choose_ifaddr(&slot->way, ctx, neighbour);
	return true;
}

static bool slot_holds(const struct rsvp_cached_route *slot,
		       const struct rsvp_context *ctx, const __be32 *daddr,
		       int scope, __be16 port)
{
	return slot->tick == ctx->now &&
	       rsvp_addr_equal(slot->way.daddr, daddr, ALEN) &&
	       slot->way.port == port && slot->vrf == ctx->vrf &&
	       slot->scope == scope && slot->mark == ctx->mark &&
	       slot->dsfield == ctx->dsfield && slot->way.route &&
	       dst_check(slot->way.route, slot->cookie);
}

static unsigned int slot_index(const struct rsvp_context *ctx,
			       const __be32 *daddr, int scope, __be16 port)
{
	u32 hash = rsvp_addr_fold(daddr, ALEN) + ctx->vrf + scope +
		   (__force u16)port;

	return (ALEN == RSVP_ALEN6) << RSVP_ROUTE_CACHE_BITS |
	       hash_32(hash, RSVP_ROUTE_CACHE_BITS);
}

/*
 * Find the unicast route to @daddr, which is on @ifindex if it is link-local.
 * @way is a copy that holds no reference, so it is good only under RCU.
 */
static bool find_way(struct rsvp_way *way, const struct rsvp_context *ctx,
		     const __be32 *daddr, int ifindex, __be16 port)
{
	int scope = rsvp_addr_is_link_local(daddr, ALEN) ? ifindex : 0;
	struct rsvp_cpu __percpu *cpus = ctx->rn->cpus;
	struct rsvp_cached_route *slot;
	bool found;

	local_lock_nested_bh(&cpus->lock);
	slot = &this_cpu_ptr(cpus)->routes[slot_index(ctx, daddr, scope, port)];
	found = likely(slot_holds(slot, ctx, daddr, scope, port)) ||
		refill_slot(slot, ctx, daddr, scope, port);
	if (likely(found)) {
		*way = slot->way;
		stamp_way(way, slot, ctx->rn->net);
	}
	local_unlock_nested_bh(&cpus->lock);
	return found;
}

static bool rsvp_node_route(struct rsvp_way *way,
			    const struct rsvp_packet *packet,
			    const __be32 *addr, __be16 port)
{
	const struct rsvp_context *ctx = rsvp_context_of(packet);

	return find_way(way, ctx, addr, ctx->ingress->ifindex, port);
}
