// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Where a packet came in. */
#include "address.h"

/* In a VRF the hook is given the master; the control block has the port. */
static void find_ingress(struct rsvp_context *ctx, struct net_device *in)
{
	struct net_device *dev = ctx->skb->dev;

	ctx->ingress = dev;
	ctx->link = in;
	ctx->vrf = l3mdev_master_ifindex_rcu(dev);
	if (likely(!netif_is_l3_master(dev)))
		return;
	ctx->ingress =
		dev_get_by_index_rcu(ctx->rn->net, enslaved_ifindex(ctx->skb)) ?:
			dev;
	ctx->link = ctx->ingress;
}

/*
 * Our own packets come in on the loopback device, or inside a VRF on the VRF
 * device. But MPLS and IPsec hand remote packets to those too.
 */
static bool is_from_wire(const struct rsvp_context *ctx)
{
	const struct net_device *dev = ctx->ingress;

	return likely(!(dev->flags & IFF_LOOPBACK) &&
		      dev->ifindex != ctx->vrf) ||
	       !rsvp_addr_is_routed_here(dev, ctx->packet.saddr, ALEN);
}
