// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <net/ipv6.h>
#include <net/ipv6_frag.h>
#include <net/netfilter/ipv6/nf_defrag_ipv6.h>

#include "ipv6.h"

#define FRAGMENTED (-1)
/*
 * RFC 8200 needs no more. The IPsec policy check stops looking for the
 * protocol after 15 headers, so a longer chain would slip past it.
 */
#define MAX_HEADERS 8

/* The top bits of an option's type, if unknown, ask to drop the packet. */
static bool options_can_be_skipped(const struct sk_buff *skb, int offset,
				   int end)
{
	u8 option[2];

	while (offset < end) {
		if (skb_copy_bits(skb, offset, option, min(2, end - offset)) ||
		    option[0] >> 6)
			return false;
		if (option[0] == IPV6_TLV_PAD1)
			offset++;
		else
			offset += offset + 1 < end ? 2 + option[1] : 2;
	}
	return offset == end;
}

/*
 * Only headers that ask nothing of this node are skipped. After IPsec, or a
 * routing header that ends here, the packet comes to the hook again.
 */
static int walk(const struct sk_buff *skb)
{
	u8 type = ipv6_hdr(skb)->nexthdr;
	int offset = sizeof(struct ipv6hdr);
	struct ipv6_rt_hdr header;
	unsigned int count = 0;

	while (type != IPPROTO_RSVP) {
		if (!ipv6_ext_hdr(type) || ++count > MAX_HEADERS ||
		    skb_copy_bits(skb, offset, &header, sizeof(header)))
			return 0;
		switch (type) {
		case NEXTHDR_HOP:
			if (offset != sizeof(struct ipv6hdr))
				return 0;
			break;
		case NEXTHDR_DEST:
			if (!options_can_be_skipped(
				    skb, offset + sizeof(struct ipv6_opt_hdr),
				    offset + ipv6_optlen(&header)))
				return 0;
			break;
		case NEXTHDR_ROUTING:
			if (header.segments_left)
				return 0;
			break;
		case NEXTHDR_FRAGMENT:
			/* Gathering would take this for a lack of memory. */
			if (offset + sizeof(struct frag_hdr) > skb->len)
				return 0;
			return header.nexthdr == IPPROTO_RSVP ? FRAGMENTED : 0;
		default:
			return 0;
		}
		type = header.nexthdr;
		offset += ipv6_optlen(&header);
	}
	return offset <= skb->len ? offset : 0;
}

/* The stack will resume its own walk after any hop-by-hop header. */
static bool rewind_headers(struct sk_buff *skb)
{
	int offset = sizeof(struct ipv6hdr);
	struct ipv6_opt_hdr header;

	IP6CB(skb)->nhoff = offsetof(struct ipv6hdr, nexthdr);
	if (ipv6_hdr(skb)->nexthdr == NEXTHDR_HOP) {
		if (skb_copy_bits(skb, offset, &header, sizeof(header)))
			return false;
		IP6CB(skb)->nhoff = offset;
		offset += ipv6_optlen(&header);
	}
	skb_set_transport_header(skb, offset);
	return true;
}

int rsvp_ipv6_find(struct net *net, struct sk_buff *skb)
{
	int offset = walk(skb), err;

	if (offset != FRAGMENTED)
		return offset;

	/* The defragmentation hook would do this, but taxes transit traffic. */
	err = nf_ct_frag6_gather(net, skb, IP6_DEFRAG_LOCAL_DELIVER);
	if (err == -EINPROGRESS)
		return -RSVP_DIAG_C_IP_FRAGMENT_HELD;
	if (err == -ENOMEM)
		return -RSVP_DIAG_C_NO_MEMORY;
	offset = err ? 0 : walk(skb);
	return offset > 0 && rewind_headers(skb) ? offset :
						   -RSVP_DIAG_C_BAD_IP_FRAGMENT;
}
