// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "gather.h"
#include "guard.h"
#include "proto/hop.h"
#include "proto/reply.h"
#include "responder.h"
#include "transmit.h"

static __always_inline void *message_start(const struct rsvp_packet *packet)
{
	return packet->skb->data + packet->offset;
}

static __always_inline unsigned int
message_len(const struct rsvp_packet *packet)
{
	return packet->skb->len - packet->offset;
}

/* Signalling is left as it is. */
static noinline enum rsvp_diag_counter linearize(struct rsvp_packet *packet)
{
	unsigned int type_offset = packet->offset +
				   offsetof(struct rsvp_header, type);
	u8 type;

	if (!skb_copy_bits(packet->skb, type_offset, &type, sizeof(type)) &&
	    !rsvp_type_is_diagnostic(type))
		return RSVP_DIAG_C_PASSED_UP;
	return skb_linearize(packet->skb) ? RSVP_DIAG_C_NO_MEMORY : RSVP_OK;
}

/*
 * Messages are read in place. Where that needs alignment, drivers align the IP
 * header, but a tunnel with an inner Ethernet header undoes it.
 */
static __always_inline bool is_misaligned(const struct rsvp_packet *packet)
{
	return (NET_IP_ALIGN ||
		!IS_ENABLED(CONFIG_HAVE_EFFICIENT_UNALIGNED_ACCESS)) &&
	       !rsvp_is_aligned(message_start(packet));
}

/* A new buffer is aligned, so the added headroom decides where the data is. */
static noinline bool realign(struct rsvp_packet *packet)
{
	unsigned int start = skb_headroom(packet->skb) + packet->offset;

	return !pskb_expand_head(packet->skb, -start % RSVP_ALIGN, 0,
				 GFP_ATOMIC | __GFP_NOWARN);
}

/* A local sender may leave the checksum to a device that is only virtual. */
static bool checksum_is_offloaded(const struct rsvp_packet *packet)
{
	const struct sk_buff *skb = packet->skb;

	return skb->ip_summed == CHECKSUM_PARTIAL &&
	       skb_checksum_start_offset(skb) == packet->offset &&
	       skb->csum_offset == offsetof(struct rsvp_header, checksum);
}

static noinline enum rsvp_diag_counter
parse_offloaded(struct rsvp_packet *packet, struct rsvp_msg *msg,
		unsigned int alen)
{
	if (skb_ensure_writable(packet->skb, packet->skb->len))
		return RSVP_DIAG_C_NO_MEMORY;
	rsvp_checksum_set(message_start(packet));
	packet->skb->ip_summed = CHECKSUM_NONE;
	return rsvp_parse_objects(msg, message_start(packet),
				  message_len(packet), alen);
}

static __always_inline enum rsvp_diag_counter
parse(struct rsvp_packet *packet, struct rsvp_msg *msg, unsigned int alen)
{
	enum rsvp_diag_counter refusal;

	if (unlikely(skb_is_nonlinear(packet->skb))) {
		refusal = linearize(packet);
		if (refusal)
			return refusal;
	}
	if (unlikely(is_misaligned(packet)) && !realign(packet))
		return RSVP_DIAG_C_NO_MEMORY;
	refusal = rsvp_parse(msg, message_start(packet), message_len(packet),
			     alen);
	if (unlikely(refusal == RSVP_DIAG_C_BAD_CHECKSUM) &&
	    checksum_is_offloaded(packet))
		return parse_offloaded(packet, msg, alen);
	return refusal;
}

/* Let the message be edited, and grow to @len octets. */
static __always_inline bool make_room(struct rsvp_packet *packet,
				      struct rsvp_msg *msg, unsigned int len,
				      unsigned int alen)
{
	struct sk_buff *skb = packet->skb;
	int head = rsvp_overhead(alen) - packet->offset - skb_headroom(skb);
	int tail = packet->offset + len - skb->len - skb_tailroom(skb);

	if (likely(head <= 0 && tail <= 0 && !skb_cloned(skb)))
		return true;
	if (pskb_expand_head(skb, head > 0 ? NET_SKB_PAD : 0, max(tail, 0),
			     GFP_ATOMIC | __GFP_NOWARN))
		return false;
	rsvp_relocate(msg, message_start(packet));
	return true;
}

/*
 * On the loopback device, a message from the wire would pass for our own and
 * evade the firewall. So a reply for one of our sockets comes in by that wire.
 * Protocol 46 may take the loopback device unless it would lead to such a reply.
 */
static noinline enum rsvp_diag_counter
transmit_to_self(const struct rsvp_packet *packet, struct sk_buff *skb,
		 const struct rsvp_msg *msg, const struct rsvp_egress *egress,
		 u8 ttl)
{
	struct net *net = packet->rn->net;
	unsigned int alen = msg->alen;
	struct rsvp_egress reply;

	if (!rsvp_from_wire(packet, alen))
		return rsvp_transmit(net, skb, egress, ttl, alen);
	if (egress->flow.port)
		return rsvp_receive_as_sent(packet, skb, egress, ttl, alen);
	if (rsvp_route_back(&reply, packet, rsvp_requester_addr(msg),
			    rsvp_requester_port(msg), alen) &&
	    reply.is_local)
		return rsvp_drop(skb, RSVP_DIAG_C_BAD_ADDRESS);
	return rsvp_transmit(net, skb, egress, ttl, alen);
}

/* @skb holds just @msg, and is consumed. */
static __always_inline enum rsvp_diag_counter
transmit(const struct rsvp_packet *packet, struct sk_buff *skb,
	 const struct rsvp_msg *msg, const struct rsvp_egress *egress, u8 ttl,
	 unsigned int alen)
{
	if (unlikely(egress->is_local))
		return transmit_to_self(packet, skb, msg, egress, ttl);
	return rsvp_transmit(packet->rn->net, skb, egress, ttl, alen);
}

/* Send the received buffer on. Returns @outcome, or the refusal. */
static __always_inline enum rsvp_diag_counter
send_on(struct rsvp_packet *packet, const struct rsvp_msg *msg,
	const struct rsvp_egress *egress, u8 ttl,
	enum rsvp_diag_counter outcome, unsigned int alen)
{
	struct sk_buff *skb = packet->skb;
	enum rsvp_diag_counter refusal;

	__skb_pull(skb, packet->offset);
	__skb_set_length(skb, msg->len);
	refusal = transmit(packet, skb, msg, egress, ttl, alen);
	packet->skb = NULL;
	return refusal ?: outcome;
}

/* Finish @msg as a DREP, and route it. Returns false if there is no route. */
static __always_inline bool make_reply(struct rsvp_egress *egress,
				       const struct rsvp_packet *packet,
				       struct rsvp_msg *msg, bool at_last_hop,
				       unsigned int alen)
{
	const __be32 *node = rsvp_reply_node(msg, at_last_hop);

	if (unlikely(!rsvp_route_back(
		    egress, packet, node ?: rsvp_requester_addr(msg),
		    node ? 0 : rsvp_requester_port(msg), alen)))
		return false;
	rsvp_reply_turn(msg, at_last_hop);
	rsvp_seal(msg, rsvp_default_ttl(packet->rn->net, egress, alen), alen);
	return true;
}

static __always_inline enum rsvp_diag_counter
send_reply(struct rsvp_packet *packet, struct rsvp_msg *msg, bool at_last_hop,
	   enum rsvp_diag_counter outcome, unsigned int alen)
{
	struct rsvp_egress egress __uninitialized;
	enum rsvp_diag_counter refusal;

	refusal = rsvp_guard_reply(packet, msg, at_last_hop, alen);
	if (unlikely(refusal))
		return refusal;
	if (unlikely(!make_reply(&egress, packet, msg, at_last_hop, alen)))
		return RSVP_DIAG_C_NO_ROUTE;
	return send_on(packet, msg, &egress, msg->header->send_ttl, outcome,
		       alen);
}

static __always_inline enum rsvp_diag_counter
send_request(struct rsvp_packet *packet, struct rsvp_msg *msg,
	     const struct rsvp_egress *egress, unsigned int alen)
{
	rsvp_seal(msg, rsvp_default_ttl(packet->rn->net, egress, alen), alen);
	return send_on(packet, msg, egress, msg->header->send_ttl,
		       RSVP_DIAG_C_DREQ_FORWARDED, alen);
}

static noinline bool send_fragment(const struct rsvp_packet *packet,
				   const struct rsvp_msg *msg, bool at_last_hop)
{
	unsigned int alen = msg->alen;
	struct rsvp_egress egress;
	struct rsvp_msg fragment;
	struct sk_buff *skb;
	bool routed;

	if (msg->len > rsvp_max_len(alen))
		return false;
	skb = rsvp_alloc_message(msg->len, alen);
	if (!skb)
		return false;
	rsvp_hop_fragment(&fragment, skb->data, msg);
	routed = alen == RSVP_ALEN4 ? make_reply(&egress, packet, &fragment,
						 at_last_hop, RSVP_ALEN4) :
				      make_reply(&egress, packet, &fragment,
						 at_last_hop, RSVP_ALEN6);
	if (!routed) {
		rsvp_drop(skb, RSVP_DIAG_C_NO_ROUTE);
		return false;
	}
	return transmit(packet, skb, &fragment, &egress,
			fragment.header->send_ttl, alen) == RSVP_OK;
}

/* A refusal moves no counter but its own. */
static noinline void count_errors(struct rsvp_net *rn, u8 errors,
				  enum rsvp_diag_counter verdict)
{
	if (verdict != RSVP_DIAG_C_DREQ_FORWARDED &&
	    verdict != RSVP_DIAG_C_DREQ_ANSWERED)
		return;
	if (errors & RSVP_R_NO_PATH)
		rsvp_count(rn, RSVP_DIAG_C_NO_PATH_STATE);
	if (errors & RSVP_R_TOO_BIG)
		rsvp_count(rn, RSVP_DIAG_C_PACKET_TOO_BIG);
	if (errors & RSVP_R_ROUTE_TOO_BIG)
		rsvp_count(rn, RSVP_DIAG_C_ROUTE_TOO_BIG);
}

static __always_inline enum rsvp_diag_counter answer(struct rsvp_packet *packet,
						     struct rsvp_msg *msg,
						     bool at_last_hop,
						     unsigned int alen)
{
	struct rsvp_egress onward __uninitialized;
	enum rsvp_diag_counter verdict;
	struct rsvp_facts facts __uninitialized;
	struct rsvp_plan plan __uninitialized;

	rsvp_gather(&facts, &onward, packet, msg, at_last_hop, alen);
	if (unlikely(rsvp_hop_plan(&plan, msg, &facts, alen)))
		return RSVP_DIAG_C_TOO_LONG;
	if (unlikely(!make_room(packet, msg, plan.len, alen)))
		return RSVP_DIAG_C_NO_MEMORY;
	rsvp_hop_count(msg, &plan);

	if (unlikely(plan.fragment)) {
		verdict = rsvp_guard_reply(packet, msg, at_last_hop, alen);
		if (verdict)
			return verdict;
		rsvp_count(packet->rn, send_fragment(packet, msg, at_last_hop) ?
					       RSVP_DIAG_C_FRAGMENT_SENT :
					       RSVP_DIAG_C_FRAGMENT_LOST);
	}
	rsvp_hop_append(msg, &plan, &facts, alen);

	verdict = plan.ends ? send_reply(packet, msg, at_last_hop,
					 RSVP_DIAG_C_DREQ_ANSWERED, alen) :
			      send_request(packet, msg, &onward, alen);
	if (unlikely(plan.errors))
		count_errors(packet->rn, plan.errors, verdict);
	return verdict;
}

static __always_inline enum rsvp_diag_counter relay(struct rsvp_packet *packet,
						    struct rsvp_msg *msg,
						    bool at_last_hop,
						    unsigned int alen)
{
	if (!rsvp_is_local(packet, rsvp_relay_addr(msg), alen))
		return RSVP_DIAG_C_NOT_ON_ROUTE;
	if (unlikely(msg->len > rsvp_max_len(alen)))
		return RSVP_DIAG_C_TOO_LONG;
	if (unlikely(!make_room(packet, msg, msg->len, alen)))
		return RSVP_DIAG_C_NO_MEMORY;
	rsvp_relay_cut_loop(msg, alen);
	return send_reply(packet, msg, at_last_hop, RSVP_DIAG_C_DREP_RELAYED,
			  alen);
}

/* The message is not touched, so the LAST-HOP counts this node in its D-TTL. */
static __always_inline enum rsvp_diag_counter
pass_to_last_hop(struct rsvp_packet *packet, struct rsvp_msg *msg,
		 unsigned int alen)
{
	const __be32 *last_hop = msg->diagnostic->last_hop;
	struct rsvp_egress egress __uninitialized;

	if (rsvp_packet_addr_type(packet, last_hop, alen) == RTN_BROADCAST)
		return RSVP_DIAG_C_BAD_ADDRESS;
	if (packet->ttl <= 1)
		return RSVP_DIAG_C_TTL_EXPIRED;
	if (!rsvp_route_back(&egress, packet, last_hop, 0, alen))
		return RSVP_DIAG_C_NO_ROUTE;
	if (!make_room(packet, msg, msg->len, alen))
		return RSVP_DIAG_C_NO_MEMORY;
	return send_on(packet, msg, &egress, packet->ttl - 1,
		       RSVP_DIAG_C_DREQ_TO_LAST_HOP, alen);
}

static __always_inline enum rsvp_diag_counter
respond(struct rsvp_packet *packet, unsigned int alen)
{
	enum rsvp_diag_counter refusal;
	struct rsvp_msg msg __uninitialized;
	bool is_request, at_last_hop;

	refusal = parse(packet, &msg, alen) ?:
			  rsvp_guard_packet(packet, &msg, alen);
	if (refusal)
		return refusal;

	is_request = msg.header->type == RSVP_MSG_DREQ;
	at_last_hop = rsvp_is_local(packet, msg.diagnostic->last_hop, alen);
	if (unlikely(!at_last_hop && is_request && rsvp_hop_is_first(&msg)))
		return pass_to_last_hop(packet, &msg, alen);
	if (unlikely(msg.ignored_len)) {
		if (!make_room(packet, &msg, msg.len, alen))
			return RSVP_DIAG_C_NO_MEMORY;
		rsvp_strip_ignored(&msg);
	}
	return is_request ? answer(packet, &msg, at_last_hop, alen) :
			    relay(packet, &msg, at_last_hop, alen);
}

enum rsvp_diag_counter rsvp_respond4(struct rsvp_packet *packet)
{
	return respond(packet, RSVP_ALEN4);
}

enum rsvp_diag_counter rsvp_respond6(struct rsvp_packet *packet)
{
	return respond(packet, RSVP_ALEN6);
}
