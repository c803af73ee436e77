// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/udp.h>
#include <net/ip.h>
#include <net/ip6_checksum.h>
#include <net/xfrm.h>

#include "proto/parse.h"
#include "transmit.h"

/* The stack's identifier counters are shared, so take many at a time. */
#define ID_BLOCK 64

/* Leave nothing of the received packet for the output path to act on. */
static __always_inline void scrub(struct sk_buff *skb, u32 mark,
				  unsigned int alen)
{
	skb_orphan(skb);
	skb_dst_drop(skb);
	skb_ext_reset(skb);
	nf_reset_ct(skb);
	if (unlikely(skb_is_gso(skb)))
		skb_gso_reset(skb);
	/* Checksum state, hash, priority, VLAN tag, tc and switchdev marks... */
	memset(&skb->headers, 0, sizeof(skb->headers));
	skb->tstamp = 0;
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
					const struct rsvp_cached_route *route,
					unsigned int alen)
{
	struct dst_entry *dst;
	struct flowi flowi;

	rsvp_route_flowi(&flowi, route, net, alen);
	flowi.flowi_oif = route->dst->dev->ifindex;
	flowi.flowi_l3mdev = route->flow.vrf;
	dst = xfrm_lookup(net, dst_clone(route->dst), &flowi, NULL, 0);
	if (IS_ERR(dst))
		return false;
	skb_dst_set(skb, dst);
	return true;
}

/* A message with a right checksum sums to zero, so only the headers count. */
static void push_udp(struct sk_buff *skb, const struct rsvp_cached_route *route,
		     unsigned int alen)
{
	struct udphdr *udp = __skb_push(skb, sizeof(*udp));
	__wsum sum;

	udp->source = htons(RSVP_UDP_PORT);
	udp->dest = route->flow.port;
	udp->len = htons(skb->len);
	udp->check = 0;
	sum = csum_partial(udp, sizeof(*udp), 0);
	if (alen == RSVP_ALEN4)
		udp->check = csum_tcpudp_magic(route->saddr[0], route->daddr[0],
					       skb->len, IPPROTO_UDP, sum);
	else
		udp->check =
			csum_ipv6_magic((const struct in6_addr *)route->saddr,
					(const struct in6_addr *)route->daddr,
					skb->len, IPPROTO_UDP, sum);
	if (!udp->check)
		udp->check = CSUM_MANGLED_0;
}

static __always_inline u8 protocol_of(const struct rsvp_cached_route *route)
{
	return route->flow.port ? IPPROTO_UDP : IPPROTO_RSVP;
}

/* ip_local_out() fills in the length and the checksum. */
static __always_inline void push_ipv4(struct net *net, struct sk_buff *skb,
				      struct rsvp_cached_route *route, u8 ttl)
{
	struct iphdr *ip = __skb_push(skb, sizeof(*ip));

	*ip = (struct iphdr){
		.version = 4,
		.ihl = sizeof(*ip) / 4,
		.ttl = ttl,
		.protocol = protocol_of(route),
		.saddr = route->saddr[0],
		.daddr = route->daddr[0],
	};
	if (unlikely(!route->ids_left)) {
		__ip_select_ident(net, ip, ID_BLOCK);
		route->next_id = ntohs(ip->id);
		route->ids_left = ID_BLOCK;
	}
	route->ids_left--;
	ip->id = htons(route->next_id++);
}

/* ip6_local_out() fills in the length. */
static __always_inline void
push_ipv6(struct sk_buff *skb, const struct rsvp_cached_route *route, u8 ttl)
{
	struct ipv6hdr *ip = __skb_push(skb, sizeof(*ip));

	ip6_flow_hdr(ip, 0, 0);
	ip->nexthdr = protocol_of(route);
	ip->hop_limit = ttl;
	rsvp_addr_copy(ip->saddr.s6_addr32, route->saddr, RSVP_ALEN6);
	rsvp_addr_copy(ip->daddr.s6_addr32, route->daddr, RSVP_ALEN6);
}

static __always_inline enum rsvp_diag_counter
transmit(struct net *net, struct sk_buff *skb, struct rsvp_cached_route *route,
	 u8 ttl, unsigned int alen)
{
	int err;

	scrub(skb, route->flow.mark, alen);
	if (likely(!has_ipsec_policy(net))) {
		/* As in forwarding: whoever queues the packet takes a reference. */
		skb_dst_set_noref(skb, route->dst);
	} else if (!attach_ipsec_route(net, skb, route, alen)) {
		kfree_skb(skb);
		return RSVP_DIAG_C_IPSEC_DENIED;
	}

	if (route->flow.port)
		push_udp(skb, route, alen);
	skb_reset_transport_header(skb);
	if (alen == RSVP_ALEN4)
		push_ipv4(net, skb, route, ttl);
	else
		push_ipv6(skb, route, ttl);
	skb_reset_network_header(skb);
	skb_reset_mac_header(skb);

	err = alen == RSVP_ALEN4 ? ip_local_out(net, NULL, skb) :
				   ip6_local_out(net, NULL, skb);
	return net_xmit_eval(err) ? RSVP_DIAG_C_SEND_FAILED : RSVP_OK;
}

enum rsvp_diag_counter rsvp_transmit4(struct net *net, struct sk_buff *skb,
				      struct rsvp_cached_route *route, u8 ttl)
{
	return transmit(net, skb, route, ttl, RSVP_ALEN4);
}

enum rsvp_diag_counter rsvp_transmit6(struct net *net, struct sk_buff *skb,
				      struct rsvp_cached_route *route, u8 ttl)
{
	return transmit(net, skb, route, ttl, RSVP_ALEN6);
}
