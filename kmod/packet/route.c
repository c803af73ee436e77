// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Routes for what we send, cached per CPU for one timer tick. */
#include <net/dst.h>

#include "address.h"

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
 * For a device that has none, set @addr to a global address of the VRF: @source
 * if that is one, which routing chose and may be NULL, or else the one that the
 * stack prefers. @addr is left alone if there is none.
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

/* A route by a VRF device is looked up again in that VRF's table. */
static bool device_loops_back(const struct rsvp_way *way)
{
	const struct net_device *dev = way_device(way);

	return dev->flags & IFF_LOOPBACK ||
	       (netif_is_l3_master(dev) &&
		rsvp_addr_is_routed_here(dev, way->daddr, ALEN));
}

/* Route as a socket bound to the packet's VRF would. */
static noinline bool refill_slot(struct rsvp_cached_route *slot,
				 const struct rsvp_context *ctx,
				 const __be32 *daddr, int scope, __be16 port)
{
	__be32 neighbour[RSVP_ADDR_WORDS];
	struct flowi flowi = {};

	dst_release(slot->way.route);
	*slot = (struct rsvp_cached_route){
		.way.port = port,
		.tick = ctx->now,
		.vrf = ctx->vrf,
		.scope = scope,
		.mark = ctx->mark,
		.dsfield = ctx->dsfield,
	};
	rsvp_addr_copy(slot->way.daddr, daddr, ALEN);
	describe_flow(&flowi, ctx, &slot->way, scope ?: ctx->vrf);
	if (!look_up_route(slot, neighbour, ctx->rn->net, &flowi))
		return false;
	slot->way.is_local |= device_loops_back(&slot->way);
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
