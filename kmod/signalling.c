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

/*
 * With reorder_hdr off, a VLAN device tags a packet before its egress hook, and
 * before that of a device on top of it. Devices below see another link's packet.
 */
static bool has_own_tag(const struct sk_buff *skb)
{
	const struct vlan_ethhdr *header = (const void *)skb->data;
	const struct net_device *dev = skb->dev;

	if (skb_dst(skb))
		return skb_dst(skb)->dev == dev;
	return is_vlan_dev(dev) && skb_headlen(skb) >= sizeof(*header) &&
	       (ntohs(header->h_vlan_TCI) & VLAN_VID_MASK) ==
		       vlan_dev_vlan_id(dev);
}

static bool is_signalling(const struct sk_buff *skb, __be16 type, int offset)
{
	if (type == htons(ETH_P_IPV6))
		return is_signalling6(skb, offset);
	if (type == htons(ETH_P_IP))
		return is_signalling4(skb, offset);
	return eth_p_mpls(type) && is_labelled_signalling(skb, offset);
}

__be16 rsvp_signalling_type(const struct sk_buff *skb, bool outgoing)
{
	int offset = skb_network_offset(skb);
	__be16 type = skb->protocol;

	if (offset < 0 ||
	    (skb_vlan_tag_present(skb) && skb_vlan_tag_get_id(skb)))
		return 0;
	if (!outgoing && (skb->pkt_type == PACKET_OTHERHOST ||
			  skb->pkt_type == PACKET_LOOPBACK))
		return 0;
	/* The last tag ends with the type of what follows. */
	if (outgoing && eth_type_vlan(type) &&
	    (offset < VLAN_ETH_HLEN || !has_own_tag(skb) ||
	     skb_copy_bits(skb, offset - sizeof(type), &type, sizeof(type))))
		return 0;
	return is_signalling(skb, type, offset) ? type : 0;
}
