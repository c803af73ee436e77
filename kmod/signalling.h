/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Tell RSVP signalling from all other traffic, at a device. */
#ifndef RSVP_SIGNALLING_H
#define RSVP_SIGNALLING_H

#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/skbuff.h>

/* Is it plain to see that this is not RSVP? Most packets are settled here. */
static inline bool rsvp_is_other_traffic(const struct sk_buff *skb)
{
	const u8 *ip = skb_network_header(skb), *end = skb_tail_pointer(skb);
	u8 next;

	if (skb->protocol == htons(ETH_P_IP))
		return ip + sizeof(struct iphdr) <= end &&
		       ((const struct iphdr *)ip)->protocol != IPPROTO_RSVP;
	if (skb->protocol != htons(ETH_P_IPV6) ||
	    ip + sizeof(struct ipv6hdr) > end)
		return false;
	next = ((const struct ipv6hdr *)ip)->nexthdr;
	return next == IPPROTO_TCP || next == IPPROTO_UDP;
}

/*
 * The Ethernet type of a packet that may be signalling, else 0. That is protocol
 * 46, in IPv6 perhaps after options or in fragments, under up to six MPLS labels.
 * Nothing has checked it yet. These do not count: plain diagnostic messages, and
 * packets for another host, on a VLAN of this link, or looped back from our own.
 */
__be16 rsvp_signalling_type(const struct sk_buff *skb, bool outgoing);

#endif /* RSVP_SIGNALLING_H */
