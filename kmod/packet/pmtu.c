// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The stack leaves Packet Too Big to the socket that sent the quoted packet,
 * for protocol 46 and on older kernels for UDP too. We send without a socket,
 * so without this a message that is too big would be lost at every attempt.
 */
#include <linux/icmpv6.h>
#include <linux/netfilter_ipv6.h>
#include <linux/udp.h>
#include <net/dsfield.h>
#include <net/inet_ecn.h>
#include <net/xfrm.h>

#define ICMP_OFFSET sizeof(struct ipv6hdr)
#define QUOTE_OFFSET (ICMP_OFFSET + sizeof(struct icmp6hdr))
#define QUOTED_PAYLOAD_OFFSET (QUOTE_OFFSET + sizeof(struct ipv6hdr))

static const struct icmp6hdr *icmp_header(const struct sk_buff *skb)
{
	return (const void *)(skb->data + ICMP_OFFSET);
}

/* Does it quote a diagnostic message? If in UDP, that went to @port. */
static bool quotes_diagnostic(const struct sk_buff *skb, u8 protocol,
			      __be16 *port)
{
	struct rsvp_header header;
	__be16 fragment = 0;
	struct udphdr udp;
	int offset;

	offset = ipv6_skip_exthdr(skb, QUOTED_PAYLOAD_OFFSET, &protocol,
				  &fragment);
	if (offset < 0 || fragment & htons(IP6_OFFSET))
		return false;
	if (protocol == IPPROTO_UDP) {
		if (skb_copy_bits(skb, offset, &udp, sizeof(udp)) ||
		    udp.source != htons(RSVP_UDP_PORT))
			return false;
		*port = udp.dest;
		offset += sizeof(udp);
	} else if (protocol != IPPROTO_RSVP) {
		return false;
	}
	return !skb_copy_bits(skb, offset, &header, sizeof(header)) &&
	       rsvp_type_is_diagnostic(header.type);
}

/* The packet remains the stack's, and is left as it came. */
static noinline void learn_path_mtu(const struct rsvp_context *ctx)
{
	struct sk_buff *skb = ctx->skb;
	struct rsvp_context sent = *ctx;
	struct dst_entry *dst;
	struct rsvp_way way;
	struct ipv6hdr quote;
	__be16 port = 0;

	if (!pskb_may_pull(skb, QUOTED_PAYLOAD_OFFSET))
		return;
	memcpy(&quote, skb->data + QUOTE_OFFSET, sizeof(quote));
	if (!quotes_diagnostic(skb, quote.nexthdr, &port) ||
	    !rsvp_is_local(&ctx->packet, quote.saddr.s6_addr32, ALEN) ||
	    !rsvp_addr_is_remote(quote.daddr.s6_addr32, ALEN) ||
	    nf_ip6_checksum(skb, NF_INET_LOCAL_IN, ICMP_OFFSET,
			    IPPROTO_ICMPV6) ||
	    !xfrm6_policy_check(NULL, XFRM_POLICY_IN, skb))
		return;

	/* ip6_update_pmtu() routes by address alone, so may find another path. */
	sent.dsfield = ipv6_get_dsfield(&quote) & ~INET_ECN_MASK;
	if (!rsvp_node_route(&way, &sent.packet, quote.daddr.s6_addr32, port))
		return;
	dst = way.route;
	/* The route takes the addresses of its exception from this header. */
	skb_set_network_header(skb, QUOTE_OFFSET);
	dst->ops->update_pmtu(dst, NULL, skb,
			      ntohl(icmp_header(skb)->icmp6_mtu), false);
	skb_reset_network_header(skb);
}
