// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Where a packet came in. */
#include <linux/etherdevice.h>

#include "address.h"
#include "origin.h"

static bool has_ethernet_header(const struct sk_buff *skb)
{
	return skb_mac_header_was_set(skb) &&
	       skb->mac_header + ETH_HLEN <= skb->network_header;
}

/*
 * IPv6 credits a packet that was transmitted on a VRF device to the @port that has
 * its destination address. The Ethernet header shows the truth, as it has the VRF's
 * address for its source.
 *
 * But while a packet socket watches the VRF, vrf_ip6_rcv() gives the same header to
 * packets from a port that has none. Those have just been routed, and so hold no
 * reference to their route. Nor do those that a routing header has steered.
 */
static bool was_sent_on_vrf(const struct sk_buff *skb,
			    const struct net_device *port)
{
	if (skb->protocol != htons(ETH_P_IPV6) || !has_ethernet_header(skb) ||
	    !ether_addr_equal_unaligned(eth_hdr(skb)->h_source,
					skb->dev->dev_addr))
		return false;
	return dev_has_header(port) || !skb_dst_is_noref(skb) ||
	       ipv6_hdr(skb)->nexthdr != IPPROTO_RSVP;
}

/*
 * Our own packets come in on the loopback device, or on a VRF device. But MPLS,
 * IPsec, tc, ipvlan and leaked routes hand others' packets to those too, and the
 * real link is then lost.
 */
static noinline void find_indirect_ingress(struct rsvp_context *ctx)
{
	const struct sk_buff *skb = ctx->skb;
	struct net_device *port = NULL;

	if (netif_is_l3_master(skb->dev))
		port = dev_get_by_index_rcu(ctx->rn->net,
					    enslaved_ifindex(skb));
	ctx->ingress = port ?: skb->dev;
	if (rsvp_origin_is_local(ctx->rn, skb))
		/* A program may be passing on what another node sent. */
		ctx->packet.from_wire = !rsvp_addr_is_routed_here(
			skb->dev, ctx->packet.saddr, ALEN);
	else
		ctx->link_is_lost = ctx->ingress == skb->dev ||
				    was_sent_on_vrf(skb, port);
	ctx->link = ctx->link_is_lost ? skb->dev : ctx->ingress;
}

static void find_ingress(struct rsvp_context *ctx, struct net_device *in)
{
	struct net_device *dev = ctx->skb->dev;

	ctx->ingress = dev;
	ctx->link = in;
	ctx->link_is_lost = false;
	ctx->packet.from_wire = true;
	ctx->vrf = l3mdev_master_ifindex_rcu(dev);
	if (unlikely(dev->flags & IFF_LOOPBACK || netif_is_l3_master(dev)))
		find_indirect_ingress(ctx);
}
