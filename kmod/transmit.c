// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/if_arp.h>
#include <linux/if_vlan.h>
#include <linux/udp.h>
#include <net/ip.h>
#include <net/ip6_checksum.h>
#include <net/xfrm.h>

#include "proto/hop.h"
#include "transmit.h"

static enum skb_drop_reason drop_reason(enum rsvp_diag_counter refusal)
{
	switch (refusal) {
	case RSVP_DIAG_C_BAD_CHECKSUM:
		return SKB_DROP_REASON_SKB_CSUM;
	case RSVP_DIAG_C_BAD_ADDRESS:
		return SKB_DROP_REASON_IP_INADDRERRORS;
	case RSVP_DIAG_C_BAD_IP_FRAGMENT:
	case RSVP_DIAG_C_TTL_EXPIRED:
		return SKB_DROP_REASON_IP_INHDR;
	case RSVP_DIAG_C_BAD_PORT:
	case RSVP_DIAG_C_POLICY_DENIED:
	case RSVP_DIAG_C_RATE_LIMITED:
	case RSVP_DIAG_C_TOTAL_RATE_LIMITED:
		return SKB_DROP_REASON_NETFILTER_DROP;
	case RSVP_DIAG_C_IPSEC_DENIED:
		return SKB_DROP_REASON_XFRM_POLICY;
	case RSVP_DIAG_C_NO_ROUTE:
		return SKB_DROP_REASON_IP_OUTNOROUTES;
	case RSVP_DIAG_C_NO_MEMORY:
		return SKB_DROP_REASON_NOMEM;
	case RSVP_DIAG_C_TOO_LONG:
		return SKB_DROP_REASON_PKT_TOO_BIG;
	default:
		return SKB_DROP_REASON_INVALID_PROTO;
	}
}

enum rsvp_diag_counter rsvp_drop(struct sk_buff *skb,
				 enum rsvp_diag_counter refusal)
{
	kfree_skb_reason(skb, drop_reason(refusal));
	return refusal;
}

struct sk_buff *rsvp_alloc_message(unsigned int len, unsigned int alen)
{
	unsigned int headroom = LL_MAX_HEADER + rsvp_overhead(alen);
	struct sk_buff *skb = alloc_skb(headroom + len,
					GFP_ATOMIC | __GFP_NOWARN);

	if (skb) {
		skb_reserve(skb, headroom);
		__skb_put(skb, len);
	}
	return skb;
}

/*
 * Leave nothing of the received packet for the output path to act on. What
 * belongs to the buffer stays, such as its CPU and tc's guard against loops.
 */
static __always_inline void scrub(struct sk_buff *skb, u32 mark,
				  unsigned int alen)
{
	skb_orphan(skb);
	skb_scrub_packet(skb, true);
	if (unlikely(skb_is_gso(skb)))
		skb_gso_reset(skb);
	skb_clear_hash(skb);
	__vlan_hwaccel_clear_tag(skb);
	skb_reset_redirect(skb);
	skb_init_secmark(skb);
	skb_set_queue_mapping(skb, 0);
	skb_set_delivery_time(skb, 0, 0);
	skb->ip_summed = CHECKSUM_NONE;
	skb->csum_valid = 0;
	skb->csum_level = 0;
	skb->encapsulation = 0;
	skb->priority = 0;
#ifdef CONFIG_NET_SCHED
	skb->tc_index = 0;
#endif
	skb->mac_len = 0;
	skb->mark = mark;
	skb->ignore_df = 1;
	skb->dev = NULL;
	if (alen == RSVP_ALEN4)
		memset(IPCB(skb), 0, sizeof(*IPCB(skb)));
	else
		memset(IP6CB(skb), 0, sizeof(*IP6CB(skb)));
}

static __always_inline bool has_ipsec_policy(const struct net *net)
{
#ifdef CONFIG_XFRM
	return READ_ONCE(net->xfrm.policy_count[XFRM_POLICY_OUT]) ||
	       READ_ONCE(net->xfrm.policy_default[XFRM_POLICY_OUT]) !=
		       XFRM_USERPOLICY_ACCEPT;
#else
	return false;
#endif
}

/* IPsec is looked up afresh each time, so a cached route cannot outlive it. */
static noinline bool attach_ipsec_route(struct net *net, struct sk_buff *skb,
					const struct rsvp_egress *egress,
					unsigned int alen)
{
	struct dst_entry *dst;
	struct flowi flowi;

	/* Another packet may have pushed the route out of the cache. */
	if (!dst_hold_safe(egress->dst))
		return false;
	rsvp_route_flowi(&flowi, egress, net, alen);
	flowi.flowi_oif = egress->dst->dev->ifindex;
	flowi.flowi_l3mdev = egress->flow.vrf;
	dst = xfrm_lookup(net, egress->dst, &flowi, NULL, 0);
	if (IS_ERR(dst))
		return false;
	skb_dst_set(skb, dst);
	return true;
}

/* A message with a right checksum sums to zero, so only the headers count. */
static void push_udp(struct sk_buff *skb, const struct rsvp_egress *egress,
		     unsigned int alen)
{
	struct udphdr *udp = __skb_push(skb, sizeof(*udp));
	__wsum sum;

	udp->source = htons(RSVP_UDP_PORT);
	udp->dest = egress->flow.port;
	udp->len = htons(skb->len);
	udp->check = 0;
	sum = csum_partial(udp, sizeof(*udp), 0);
	if (alen == RSVP_ALEN4)
		udp->check = csum_tcpudp_magic(egress->saddr[0],
					       egress->daddr[0], skb->len,
					       IPPROTO_UDP, sum);
	else
		udp->check =
			csum_ipv6_magic((const struct in6_addr *)egress->saddr,
					(const struct in6_addr *)egress->daddr,
					skb->len, IPPROTO_UDP, sum);
	if (!udp->check)
		udp->check = CSUM_MANGLED_0;
}

/* The IPv4 checksum, and the length in both families, are yet to be set. */
static __always_inline void push_ipv4(struct sk_buff *skb,
				      const struct rsvp_egress *egress, u8 ttl)
{
	struct iphdr *ip = __skb_push(skb, sizeof(*ip));

	*ip = (struct iphdr){
		.version = 4,
		.ihl = sizeof(*ip) / 4,
		.tos = egress->flow.dsfield,
		.id = htons(egress->id),
		.ttl = ttl,
		.protocol = rsvp_flow_protocol(&egress->flow),
		.saddr = egress->saddr[0],
		.daddr = egress->daddr[0],
	};
}

static __always_inline void push_ipv6(struct sk_buff *skb,
				      const struct rsvp_egress *egress, u8 ttl)
{
	struct ipv6hdr *ip = __skb_push(skb, sizeof(*ip));

	ip6_flow_hdr(ip, egress->flow.dsfield, 0);
	ip->nexthdr = rsvp_flow_protocol(&egress->flow);
	ip->hop_limit = ttl;
	rsvp_addr_copy(ip->saddr.s6_addr32, egress->saddr, RSVP_ALEN6);
	rsvp_addr_copy(ip->daddr.s6_addr32, egress->daddr, RSVP_ALEN6);
}

static __always_inline void push_headers(struct sk_buff *skb,
					 const struct rsvp_egress *egress,
					 u8 ttl, unsigned int alen)
{
	if (egress->flow.port)
		push_udp(skb, egress, alen);
	skb_reset_transport_header(skb);
	if (alen == RSVP_ALEN4)
		push_ipv4(skb, egress, ttl);
	else
		push_ipv6(skb, egress, ttl);
	skb_reset_network_header(skb);
	skb_reset_mac_header(skb);
	skb->protocol = htons(alen == RSVP_ALEN4 ? ETH_P_IP : ETH_P_IPV6);
}

static __always_inline enum rsvp_diag_counter
transmit(struct net *net, struct sk_buff *skb, const struct rsvp_egress *egress,
	 u8 ttl, unsigned int alen)
{
	int err;

	scrub(skb, egress->flow.mark, alen);
	/* As in forwarding: whoever queues the packet takes a reference. */
	if (likely(!has_ipsec_policy(net)))
		skb_dst_set_noref(skb, egress->dst);
	else if (!attach_ipsec_route(net, skb, egress, alen))
		return rsvp_drop(skb, RSVP_DIAG_C_IPSEC_DENIED);

	push_headers(skb, egress, ttl, alen);
	err = alen == RSVP_ALEN4 ? ip_local_out(net, NULL, skb) :
				   ip6_local_out(net, NULL, skb);
	return net_xmit_eval(err) ? RSVP_DIAG_C_SEND_FAILED : RSVP_OK;
}

enum rsvp_diag_counter rsvp_transmit4(struct net *net, struct sk_buff *skb,
				      const struct rsvp_egress *egress, u8 ttl)
{
	return transmit(net, skb, egress, ttl, RSVP_ALEN4);
}

enum rsvp_diag_counter rsvp_transmit6(struct net *net, struct sk_buff *skb,
				      const struct rsvp_egress *egress, u8 ttl)
{
	return transmit(net, skb, egress, ttl, RSVP_ALEN6);
}

/* Firewall rules and packet sockets may look at it. */
static void copy_ethernet_header(struct sk_buff *skb,
				 const struct sk_buff *request)
{
	skb_set_mac_header(skb, -ETH_HLEN);
	if (skb_mac_header_was_set(request) &&
	    request->mac_header + ETH_HLEN <= request->network_header)
		memcpy(eth_hdr(skb), eth_hdr(request), ETH_HLEN);
	else
		memset(eth_hdr(skb), 0, ETH_HLEN);
	eth_hdr(skb)->h_proto = skb->protocol;
}

/* IPsec input policy asks which associations a packet came by. */
static bool copy_sec_path(struct sk_buff *skb, const struct sk_buff *request)
{
#ifdef CONFIG_XFRM
	const struct sec_path *from = skb_sec_path(request);
	struct sec_path *to;

	if (!from)
		return true;
	to = secpath_set(skb);
	if (!to)
		return false;
	for (; to->len < from->len; to->len++) {
		to->xvec[to->len] = from->xvec[to->len];
		xfrm_state_hold(to->xvec[to->len]);
	}
#endif
	return true;
}

static void finish_ip_header(struct sk_buff *skb, unsigned int alen)
{
	if (alen == RSVP_ALEN6) {
		ipv6_hdr(skb)->payload_len =
			htons(skb->len - sizeof(struct ipv6hdr));
		return;
	}
	ip_hdr(skb)->tot_len = htons(skb->len);
	ip_send_check(ip_hdr(skb));
}

enum rsvp_diag_counter rsvp_receive_as_sent(const struct rsvp_packet *packet,
					    struct sk_buff *skb,
					    const struct rsvp_egress *egress,
					    u8 ttl, unsigned int alen)
{
	/* @skb may be the request's buffer, whose headers we still need. */
	struct sk_buff *copy = rsvp_alloc_message(skb->len, alen);
	struct rsvp_egress inbound = *egress;

	if (!copy || !copy_sec_path(copy, packet->skb)) {
		consume_skb(copy);
		return rsvp_drop(skb, RSVP_DIAG_C_NO_MEMORY);
	}
	memcpy(copy->data, skb->data, skb->len);
	rsvp_addr_copy(inbound.saddr, packet->saddr, alen);
	push_headers(copy, &inbound, ttl, alen);
	finish_ip_header(copy, alen);
	copy->dev = packet->link;
	if (copy->dev->type == ARPHRD_ETHER ||
	    copy->dev->type == ARPHRD_LOOPBACK)
		copy_ethernet_header(copy, packet->skb);
	consume_skb(skb);
	return netif_rx(copy) == NET_RX_DROP ? RSVP_DIAG_C_SEND_FAILED :
					       RSVP_OK;
}
