// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/if_vlan.h>
#include <linux/mpls.h>
#include <net/ip.h>
#include <net/ipv6.h>
#include <net/mpls.h>

#include "proto/parse.h"
#include "signalling.h"

#define MAX_LABELS 6

/* The octet at @offset, or -1 past the end */
static int octet_at(const struct sk_buff *skb, int offset)
{
	const u8 *octet;
	u8 copy;

	octet = skb_header_pointer(skb, offset, sizeof(copy), &copy);
	return octet ? *octet : -1;
}

/* A sweep must not crowd signalling out of the reader's buffer. */
static bool is_diagnostic(const struct sk_buff *skb, int offset)
{
	return rsvp_type_is_diagnostic(
		octet_at(skb, offset + offsetof(struct rsvp_header, type)));
}

static bool is_signalling4(const struct sk_buff *skb, int offset)
{
	const struct iphdr *ip;
	struct iphdr copy;

	ip = skb_header_pointer(skb, offset, sizeof(copy), &copy);
	return ip && ip->protocol == IPPROTO_RSVP &&
	       (ip_is_fragment(ip) ||
		!is_diagnostic(skb, offset + 4 * ip->ihl));
}

/* Past the second header, the reader must find out. */
static bool is_signalling6(const struct sk_buff *skb, int offset)
{
	int type = octet_at(skb, offset + offsetof(struct ipv6hdr, nexthdr));

	offset += sizeof(struct ipv6hdr);
	if (type == IPPROTO_RSVP)
		return !is_diagnostic(skb, offset);
	if (type != NEXTHDR_HOP && type != NEXTHDR_FRAGMENT &&
	    type != NEXTHDR_DEST)
		return false;
	type = octet_at(skb, offset);
	return type == IPPROTO_RSVP || type == NEXTHDR_FRAGMENT ||
	       type == NEXTHDR_DEST || type == NEXTHDR_ROUTING ||
	       type == NEXTHDR_AUTH;
}

static bool is_labelled_signalling(const struct sk_buff *skb, int offset)
{
	int labels, flags, version;

	for (labels = 0; labels < MAX_LABELS; labels++) {
		flags = octet_at(skb, offset + 2);
		offset += sizeof(struct mpls_label);
		if (!(flags & (MPLS_LS_S_MASK >> 8)))
			continue;
		version = octet_at(skb, offset) >> 4;
		if (version == 6)
			return is_signalling6(skb, offset);
		return version == 4 && is_signalling4(skb, offset);
	}
	return false;
}

bool rsvp_may_be_signalling(const struct sk_buff *skb, bool outgoing)
{
	int offset = skb_network_offset(skb);

	if (offset < 0 || (!outgoing && skb->pkt_type == PACKET_OTHERHOST) ||
	    (skb_vlan_tag_present(skb) && skb_vlan_tag_get_id(skb)))
		return false;
	if (skb->protocol == htons(ETH_P_IPV6))
		return is_signalling6(skb, offset);
	if (skb->protocol == htons(ETH_P_IP))
		return is_signalling4(skb, offset);
	return eth_p_mpls(skb->protocol) && is_labelled_signalling(skb, offset);
}
