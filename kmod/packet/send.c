// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Put an RSVP message in an IP packet and send it as the node's own. */
#include <linux/if_arp.h>
#include <linux/udp.h>
#include <net/ip.h>
#include <net/sch_generic.h>
#include <net/xfrm.h>

#include "drop.h"
#include "origin.h"

static void *message_start(const struct rsvp_context *ctx)
{
	return ctx->skb->data + ctx->offset;
}

/* Afterwards nobody else uses @skb's data, which has this room around it. */
static bool reserve_room(struct sk_buff *skb, int headroom, int tailroom)
{
	int head = headroom - skb_headroom(skb);
	int tail = tailroom - skb_tailroom(skb);

	return likely(head <= 0 && tail <= 0 && !skb->cloned && !skb->nohdr) ||
	       !pskb_expand_head(skb, SKB_DATA_ALIGN(max(head, 0)),
				 max(tail, 0), GFP_ATOMIC | __GFP_NOWARN);
}

static bool rsvp_node_make_room(struct rsvp_packet *packet,
				struct rsvp_msg *msg, unsigned int len)
{
	const struct rsvp_context *ctx = rsvp_context_of(packet);

	if (!reserve_room(ctx->skb, 0, ctx->offset + len - ctx->skb->len))
		return false;
	if (unlikely(message_start(ctx) != msg->header))
		rsvp_relocate(msg, message_start(ctx));
	return true;
}

/*
 * Give @skb the room that the stack gives its own packets on that route. Parts of
 * the output path rely on it, such as vrf_finish_output6() and xfrm_output().
 */
static bool fit_to_route(struct sk_buff *skb, const struct rsvp_way *way)
{
	const struct dst_entry *dst = skb_dst(skb);
	int headers = IP_HEADER_LEN + (way->port ? sizeof(struct udphdr) : 0);

	return reserve_room(
		skb, LL_RESERVED_SPACE(dst->dev) + dst->header_len + headers,
		READ_ONCE(dst->dev->needed_tailroom) + dst->trailer_len);
}

static struct sk_buff *alloc_message(unsigned int len)
{
	unsigned int headroom = LL_MAX_HEADER + rsvp_overhead(ALEN);
	struct sk_buff *skb = alloc_skb(headroom + len,
					GFP_ATOMIC | __GFP_NOWARN);

	if (skb) {
		skb_reserve(skb, headroom);
		__skb_put(skb, len);
	}
	return skb;
}

/* A message with a right checksum sums to zero, so only the headers count. */
static void push_udp_header(struct sk_buff *skb, const struct rsvp_way *way)
{
	struct udphdr *udp = __skb_push(skb, sizeof(*udp));

	udp->source = way_source_port(way);
	udp->dest = way->port;
	udp->len = htons(skb->len);
	udp->check = 0;
	udp->check = udp_checksum(way, skb->len,
				  csum_partial(udp, sizeof(*udp), 0));
	if (!udp->check)
		udp->check = CSUM_MANGLED_0;
}

static void push_headers(struct sk_buff *skb, const struct rsvp_way *way,
			 u8 dsfield)
{
	if (way->port)
		push_udp_header(skb, way);
	skb_reset_transport_header(skb);
	push_ip_header(skb, way, dsfield);
	skb_reset_network_header(skb);
	skb->protocol = htons(ETHERTYPE);
}

/* Firewall rules and packet sockets expect an Ethernet header. */
static void copy_ethernet_header(struct sk_buff *skb,
				 const struct sk_buff *request)
{
	skb_set_mac_header(skb, -ETH_HLEN);
	if (has_ethernet_header(request))
		memcpy(eth_hdr(skb), eth_hdr(request), ETH_HLEN);
	else
		memset(eth_hdr(skb), 0, ETH_HLEN);
	eth_hdr(skb)->h_proto = skb->protocol;
}

/*
 * Have a reply for one of our sockets arrive as if the request's source had sent
 * it the way that the request came. The IP firewall then treats it like a datagram
 * from that source.
 */
static noinline enum rsvp_diag_counter
receive_as_sent(const struct rsvp_context *ctx, struct sk_buff *skb,
		const struct rsvp_way *way)
{
	/* @skb may be the request's buffer, whose headers we still need. */
	struct sk_buff *copy = alloc_message(skb->len);
	struct rsvp_way inbound = *way;

	if (!copy)
		return rsvp_drop(skb, RSVP_DIAG_C_NO_MEMORY);
	/* These name the IPsec associations and the bridge port that it came by. */
	skb_ext_copy(copy, ctx->skb);
#if IS_ENABLED(CONFIG_NET_TC_SKB_EXT)
	/* With this one, tc would start at the chain where the request ended. */
	skb_ext_del(copy, TC_SKB_EXT);
#endif
	memcpy(copy->data, skb->data, skb->len);
	rsvp_addr_copy(inbound.saddr, ctx->packet.saddr, ALEN);
	push_headers(copy, &inbound, ctx->dsfield);
	skb_reset_mac_header(copy);
	copy->dev = ctx->link;
	if (copy->dev->type == ARPHRD_ETHER ||
	    copy->dev->type == ARPHRD_LOOPBACK)
		copy_ethernet_header(copy, ctx->skb);
	consume_skb(skb);
	return netif_rx(copy) == NET_RX_DROP ? RSVP_DIAG_C_SEND_FAILED :
					       RSVP_OK;
}

/*
 * Make the received buffer what alloc_skb() would have given, which costs more
 * (see docs/performance.md). The "headers" group is cleared whole, so that a flag
 * which a later kernel adds is too. The fields left alone describe the memory.
 */
static void scrub(struct sk_buff *skb)
{
	struct skb_shared_info *shared = skb_shinfo(skb);

	skb_orphan(skb);
	skb_dst_drop(skb);
	nf_reset_ct(skb);
	skb_ext_reset(skb);
	memset(&skb->headers, 0, sizeof(skb->headers));
	memset(skb->cb, 0, sizeof(skb->cb));
	skb->dev = NULL;
	skb->tstamp = 0;
	skb->mac_len = 0;
	skb->hdr_len = 0;
	skb->queue_mapping = 0;
	skb->peeked = 0;
	skb_unset_mac_header(skb);

	shared->meta_len = 0;
	shared->tx_flags = 0;
	shared->gso_size = 0;
	shared->gso_segs = 0;
	shared->gso_type = 0;
	shared->hwtstamps.hwtstamp = 0;
	shared->tskey = 0;
}

static bool has_ipsec_policy(const struct net *net, int direction)
{
#ifdef CONFIG_XFRM
	return READ_ONCE(net->xfrm.policy_count[direction]) ||
	       READ_ONCE(net->xfrm.policy_default[direction]) !=
		       XFRM_USERPOLICY_ACCEPT;
#else
	return false;
#endif
}

/* IPsec is looked up afresh each time, so a cached route cannot outlive it. */
static noinline bool attach_ipsec_route(const struct rsvp_context *ctx,
					struct sk_buff *skb,
					const struct rsvp_way *way)
{
	struct flowi flowi = {};
	struct dst_entry *dst;

	/* Another packet may have pushed the route out of the cache. */
	if (!dst_hold_safe(way->route))
		return false;
	describe_flow(&flowi, ctx, way, way_device(way)->ifindex);
	flowi.flowi_l3mdev = ctx->vrf;
	dst = xfrm_lookup(ctx->rn->net, way->route, &flowi, NULL, 0);
	if (IS_ERR(dst))
		return false;
	skb_dst_set(skb, dst);
	return true;
}

/* The stack sends what leaves by a VRF's port through that VRF's qdisc first. */
static noinline bool vrf_has_qdisc(struct net_device *port)
{
	const struct net_device *vrf = netdev_master_upper_dev_get_rcu(port);

	return vrf &&
	       (vrf->num_tx_queues > 1 ||
		rcu_dereference(netdev_get_tx_queue(vrf, 0)->qdisc)->enqueue);
}

/* Does the route lead straight to a neighbour, and does @skb fit as it is? */
static bool is_plain_way(const struct sk_buff *skb, const struct rsvp_way *way)
{
	const struct dst_entry *dst = way->route;

	return skb_dst(skb) == dst && !way->is_local && !dst->lwtstate &&
	       !netif_is_l3_master(dst->dev) &&
	       !(netif_is_l3_slave(dst->dev) && vrf_has_qdisc(dst->dev)) &&
	       skb->len <= route_mtu(dst);
}

/* Early mode's way out, past the stack's output path and its hooks */
static int send_to_neighbour(struct sk_buff *skb)
{
	struct neighbour *neighbour;
	bool other_family = false;

	skb->dev = skb_dst(skb)->dev;
	neighbour = find_neighbour(skb, &other_family);
	if (!IS_ERR(neighbour))
		return neigh_output(neighbour, skb, other_family);
	kfree_skb_reason(skb, SKB_DROP_REASON_NEIGH_CREATEFAIL);
	return PTR_ERR(neighbour);
}

/* @skb holds just the message, and is consumed. */
static enum rsvp_diag_counter transmit(const struct rsvp_context *ctx,
				       struct sk_buff *skb,
				       const struct rsvp_way *way)
{
	struct net *net = ctx->rn->net;
	int err;

	if (unlikely(way->is_local) && way->port && ctx->packet.from_wire)
		return receive_as_sent(ctx, skb, way);
	scrub(skb);
	skb->mark = ctx->mark;
	skb->ignore_df = 1;
	if (unlikely(way->is_local) && !way->port)
		rsvp_origin_mark(ctx->rn, skb);
	/* As in forwarding: whoever queues the packet takes a reference. */
	if (likely(!has_ipsec_policy(net, XFRM_POLICY_OUT)))
		skb_dst_set_noref(skb, way->route);
	else if (!attach_ipsec_route(ctx, skb, way))
		return rsvp_drop(skb, RSVP_DIAG_C_IPSEC_DENIED);
	if (!fit_to_route(skb, way))
		return rsvp_drop(skb, RSVP_DIAG_C_NO_MEMORY);

	push_headers(skb, way, ctx->dsfield);
	err = ctx->early && is_plain_way(skb, way) ? send_to_neighbour(skb) :
						     local_out(net, skb);
	return net_xmit_eval(err) ? RSVP_DIAG_C_SEND_FAILED : RSVP_OK;
}

static enum rsvp_diag_counter rsvp_node_send(struct rsvp_packet *packet,
					     const struct rsvp_msg *msg,
					     const struct rsvp_way *way)
{
	struct rsvp_context *ctx = rsvp_context_of(packet);
	enum rsvp_diag_counter refusal;

	__skb_pull(ctx->skb, ctx->offset);
	__skb_set_length(ctx->skb, msg->len);
	refusal = transmit(ctx, ctx->skb, way);
	ctx->skb = NULL;
	return refusal;
}

static void *rsvp_node_alloc_fragment(struct rsvp_packet *packet,
				      unsigned int len)
{
	struct rsvp_context *ctx = rsvp_context_of(packet);

	ctx->fragment = alloc_message(len);
	return ctx->fragment ? ctx->fragment->data : NULL;
}

static enum rsvp_diag_counter
rsvp_node_send_fragment(struct rsvp_packet *packet, const struct rsvp_msg *msg,
			const struct rsvp_way *way)
{
	struct rsvp_context *ctx = rsvp_context_of(packet);

	return transmit(ctx, ctx->fragment, way);
}
