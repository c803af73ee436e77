// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Find the RSVP message in an IPv6 packet that the stack has not yet parsed. */
#include <linux/seg6.h>
#include <net/ipv6.h>
#include <net/ipv6_frag.h>
#include <net/netfilter/ipv6/nf_defrag_ipv6.h>
#include <net/protocol.h>

/*
 * RFC 8200 needs no more. The IPsec policy check stops looking for the
 * protocol after 15 headers, so a longer chain would slip past it.
 */
#define MAX_HEADERS 8
/* Following a segment can lead back into the hook, so this bounds the stack. */
#define MAX_SEGMENTS 8

/**
 * struct chain - extension headers that lead to protocol 46
 * @end: the offset of the message, unless @fragmented
 * @routing: that of a routing header with segments left, or 0
 * @fragmented: it ends in a fragment header
 */
struct chain {
	int end;
	int routing;
	bool fragmented;
};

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

/* Does the header at @chain->end ask nothing of this node that we cannot do? */
static bool can_pass(const struct sk_buff *skb, struct chain *chain, u8 type,
		     const struct ipv6_rt_hdr *header)
{
	int offset = chain->end;

	switch (type) {
	case NEXTHDR_HOP:
		return offset == sizeof(struct ipv6hdr);
	case NEXTHDR_DEST:
		return options_can_be_skipped(
			skb, offset + sizeof(struct ipv6_opt_hdr),
			offset + ipv6_optlen(header));
	case NEXTHDR_ROUTING:
		if (!header->segments_left)
			return true;
		if (chain->routing || header->segments_left > MAX_SEGMENTS)
			return false;
		chain->routing = offset;
		return true;
	default:
		return false;
	}
}

/*
 * Returns false for a packet that we leave to the stack. One in IPsec comes to
 * the hook again once it has been decrypted.
 */
static bool walk_headers(const struct sk_buff *skb, struct chain *chain)
{
	u8 type = ipv6_hdr(skb)->nexthdr;
	struct ipv6_rt_hdr header;
	unsigned int count = 0;

	*chain = (struct chain){ .end = sizeof(struct ipv6hdr) };
	while (type != IPPROTO_RSVP) {
		if (!ipv6_ext_hdr(type) || ++count > MAX_HEADERS ||
		    skb_copy_bits(skb, chain->end, &header, sizeof(header)))
			return false;
		if (type == NEXTHDR_FRAGMENT) {
			chain->fragmented = true;
			/* Reassembly would report a cut header as -ENOMEM. */
			return header.nexthdr == IPPROTO_RSVP &&
			       chain->end + sizeof(struct frag_hdr) <= skb->len;
		}
		if (!can_pass(skb, chain, type, &header))
			return false;
		type = header.nexthdr;
		chain->end += ipv6_optlen(&header);
	}
	return chain->end <= skb->len;
}

/* Does the stack take this routing header, and may it end at this node? */
static bool may_end_here(const struct rsvp_context *ctx, int offset)
{
	const struct inet6_dev *in6 = __in6_dev_get(ctx->skb->dev);
	__be32 last[RSVP_ADDR_WORDS];
	struct ipv6_rt_hdr header;

	if (!in6 || skb_copy_bits(ctx->skb, offset, &header, sizeof(header)))
		return false;
	if (header.type == IPV6_SRCRT_TYPE_3)
		return READ_ONCE(in6->cnf.rpl_seg_enabled);
	return header.type == IPV6_SRCRT_TYPE_4 &&
	       READ_ONCE(in6->cnf.seg6_enabled) &&
	       !skb_copy_bits(ctx->skb, offset + sizeof(struct ipv6_sr_hdr),
			      last, ALEN) &&
	       rsvp_is_local(&ctx->packet, last, ALEN);
}

/*
 * If the remaining segments are all ours, the stack goes on to deliver the
 * packet without calling the hook again. So we call its handler for the header
 * now. Returns false if that has sent the packet on, or dropped it.
 */
static bool follow_routing_header(struct sk_buff *skb, int offset)
{
	const struct inet6_protocol *routing =
		rcu_dereference(inet6_protos[NEXTHDR_ROUTING]);

	skb_set_transport_header(skb, offset);
	if (!pskb_pull(skb, offset)) {
		kfree_skb_reason(skb, SKB_DROP_REASON_NOMEM);
		return false;
	}
	if (routing->handler(skb) <= 0)
		return false;
	__skb_push(skb, -skb_network_offset(skb));
	return true;
}

/*
 * Reassembly leaves the packet marked as parsed up to its payload. If we pass it
 * up, the stack must find it as it would have been: parsed up to the end of any
 * hop-by-hop header.
 */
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

/* The kernel's defragmentation hook would do this, but slows transit too. */
static enum rsvp_diag_counter reassemble(struct rsvp_context *ctx)
{
	struct sk_buff *skb = ctx->skb;
	struct chain chain;
	int err;

	err = nf_ct_frag6_gather(ctx->rn->net, skb, IP6_DEFRAG_LOCAL_DELIVER);
	if (err == -EINPROGRESS) {
		ctx->skb = NULL;
		return RSVP_DIAG_C_IP_FRAGMENT_HELD;
	}
	if (err == -ENOMEM)
		return RSVP_DIAG_C_NO_MEMORY;
	if (err || !walk_headers(skb, &chain) || chain.fragmented ||
	    chain.routing || !rewind_headers(skb))
		return RSVP_DIAG_C_BAD_IP_FRAGMENT;
	ctx->offset = chain.end;
	return RSVP_OK;
}

/* @ctx->skb becomes NULL if the packet was held, or went elsewhere. */
static noinline enum rsvp_diag_counter
find_behind_headers(struct rsvp_context *ctx)
{
	struct sk_buff *skb = ctx->skb;
	struct chain chain;

	if (!walk_headers(skb, &chain))
		return RSVP_OK;
	if (chain.routing) {
		if (!may_end_here(ctx, chain.routing))
			return RSVP_OK;
		if (!follow_routing_header(skb, chain.routing)) {
			ctx->skb = NULL;
			return RSVP_OK;
		}
		rsvp_addr_copy(ctx->packet.daddr,
			       ipv6_hdr(skb)->daddr.s6_addr32, ALEN);
		/* An RPL header changes its length on the way. */
		if (!walk_headers(skb, &chain))
			return RSVP_OK;
	}
	if (chain.fragmented)
		return reassemble(ctx);
	ctx->offset = chain.end;
	return RSVP_OK;
}
