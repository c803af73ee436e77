/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A whole RSVP diagnostic node in userspace: kmod/proto/, driven in the order
 * of kmod/responder.c, with no sockets and no allocation.
 *
 * Call node_run() with a constant @alen and a static const &struct node_ops,
 * and the compiler makes one responder per family with the callbacks inlined.
 */
#ifndef NODE_NODE_H
#define NODE_NODE_H

#include "proto/hop.h"
#include "proto/reply.h"

/**
 * struct node_packet - a received protocol 46 packet
 * @data: its RSVP message, aligned to four octets; edited in place
 * @spare: as aligned and at least @len octets, for a reply fragment
 * @saddr: its IP source
 * @daddr: its IP destination
 * @context: for the callbacks
 * @len: octets in the message
 * @room: octets at @data that the message may grow to
 * @ttl: its IP TTL
 * @send_ttl: the IP TTL for what this node sends in answer
 * @from_wire: it did not come over the loopback device
 */
struct node_packet {
	void *data;
	void *spare;
	const __be32 *saddr;
	const __be32 *daddr;
	void *context;
	unsigned int len;
	unsigned int room;
	u8 ttl;
	u8 send_ttl;
	bool from_wire;
};

/**
 * struct node_ops - what only the caller knows
 * @is_local: is @addr one of the node's? Not asked of the IP destination.
 * @allows: does policy allow @addr?
 * @limit: charge the rate limits; returns RSVP_OK or the refusal
 * @gather: fill in all of @facts
 */
struct node_ops {
	bool (*is_local)(const struct node_packet *packet, const __be32 *addr,
			 unsigned int alen);
	bool (*allows)(const struct node_packet *packet, const __be32 *addr,
		       unsigned int alen);
	enum rsvp_diag_counter (*limit)(const struct node_packet *packet,
					const __be32 *requester,
					unsigned int alen);
	void (*gather)(struct rsvp_facts *facts,
		       const struct node_packet *packet,
		       const struct rsvp_msg *msg, bool at_last_hop,
		       unsigned int alen);
};

/**
 * struct node_message - something to send
 * @data: the packet's @data or @spare
 * @to: the IP destination; points into @data or at the path's previous hop
 * @len: octets in the message, or 0 if there is none
 * @port: the UDP destination port, or 0 for protocol 46
 * @ttl: the IP TTL
 */
struct node_message {
	const void *data;
	const __be32 *to;
	unsigned int len;
	__be16 port;
	u8 ttl;
};

/**
 * struct node_output - what to send, in this order
 * @fragment: the reply fragment of step SD2
 * @message: the request or reply that the received message has become
 * @plan: set if the verdict is DREQ_FORWARDED or DREQ_ANSWERED
 */
struct node_output {
	struct node_message fragment;
	struct node_message message;
	struct rsvp_plan plan;
};

/* Steps SD1 and SD2 */
void node_fragment(struct node_output *out, const struct node_packet *packet,
		   const struct rsvp_msg *msg, bool at_last_hop);

/* Send a request that no node has answered on to its LAST-HOP, unchanged. */
enum rsvp_diag_counter node_pass_on(struct node_output *out,
				    const struct node_packet *packet,
				    const struct rsvp_msg *msg);

static __always_inline void node_emit(struct node_message *out,
				      const struct rsvp_msg *msg,
				      const __be32 *to, __be16 port, u8 ttl)
{
	*out = (struct node_message){ msg->header, to, msg->len, port, ttl };
}

static __always_inline void node_emit_reply(struct node_message *out,
					    struct rsvp_msg *msg,
					    bool at_last_hop, u8 ttl)
{
	const __be32 *next = rsvp_reply_node(msg, at_last_hop);

	rsvp_reply_turn(msg, at_last_hop);
	rsvp_seal(msg, ttl, msg->alen);
	node_emit(out, msg, next ?: rsvp_requester_addr(msg),
		  next ? 0 : rsvp_requester_port(msg), ttl);
}

static __always_inline bool node_is_local(const struct node_ops *ops,
					  const struct node_packet *packet,
					  const __be32 *addr, unsigned int alen)
{
	return rsvp_addr_equal(addr, packet->daddr, alen) ||
	       ops->is_local(packet, addr, alen);
}

/* The requester has passed policy already. */
static __always_inline bool node_may_reply(const struct node_ops *ops,
					   const struct node_packet *packet,
					   const struct rsvp_msg *msg,
					   bool at_last_hop, unsigned int alen)
{
	const __be32 *next = rsvp_reply_node(msg, at_last_hop);

	return !next || ops->allows(packet, next, alen);
}

static __always_inline enum rsvp_diag_counter
node_admit(const struct node_ops *ops, const struct node_packet *packet,
	   const struct rsvp_msg *msg, unsigned int alen)
{
	enum rsvp_diag_counter refusal;

	refusal = rsvp_admit(msg, packet->daddr, packet->from_wire, alen);
	if (unlikely(refusal))
		return refusal;
	if (!ops->allows(packet, rsvp_requester_addr(msg), alen) ||
	    !ops->allows(packet, packet->saddr, alen))
		return RSVP_DIAG_C_POLICY_DENIED;
	return ops->limit(packet, rsvp_requester_addr(msg), alen);
}

static __always_inline enum rsvp_diag_counter
node_answer(struct node_output *out, const struct node_ops *ops,
	    const struct node_packet *packet, struct rsvp_msg *msg,
	    bool at_last_hop, unsigned int alen)
{
	struct rsvp_plan *plan = &out->plan;
	struct rsvp_facts facts;

	ops->gather(&facts, packet, msg, at_last_hop, alen);
	if (unlikely(rsvp_hop_plan(plan, msg, &facts, alen)))
		return RSVP_DIAG_C_TOO_LONG;
	if (unlikely(plan->len > packet->room))
		return RSVP_DIAG_C_NO_MEMORY;
	rsvp_hop_count(msg, plan);

	if (unlikely(plan->fragment)) {
		if (!node_may_reply(ops, packet, msg, at_last_hop, alen))
			return RSVP_DIAG_C_POLICY_DENIED;
		node_fragment(out, packet, msg, at_last_hop);
	}
	/* Only a node with path state forwards. */
	if (!facts.path && !plan->ends)
		__builtin_unreachable();
	rsvp_hop_append(msg, plan, &facts, alen);

	if (!plan->ends) {
		rsvp_seal(msg, packet->send_ttl, alen);
		node_emit(&out->message, msg, facts.path->phop, 0,
			  packet->send_ttl);
		return RSVP_DIAG_C_DREQ_FORWARDED;
	}
	if (!node_may_reply(ops, packet, msg, at_last_hop, alen))
		return RSVP_DIAG_C_POLICY_DENIED;
	node_emit_reply(&out->message, msg, at_last_hop, packet->send_ttl);
	return RSVP_DIAG_C_DREQ_ANSWERED;
}

static __always_inline enum rsvp_diag_counter
node_relay(struct node_output *out, const struct node_ops *ops,
	   const struct node_packet *packet, struct rsvp_msg *msg,
	   bool at_last_hop, unsigned int alen)
{
	if (!node_is_local(ops, packet, rsvp_relay_addr(msg), alen))
		return RSVP_DIAG_C_NOT_ON_ROUTE;
	if (unlikely(msg->len > rsvp_max_len(alen)))
		return RSVP_DIAG_C_TOO_LONG;
	rsvp_relay_cut_loop(msg, alen);
	if (!node_may_reply(ops, packet, msg, at_last_hop, alen))
		return RSVP_DIAG_C_POLICY_DENIED;
	node_emit_reply(&out->message, msg, at_last_hop, packet->send_ttl);
	return RSVP_DIAG_C_DREP_RELAYED;
}

/* Returns the outcome or refusal that the module would count. */
static __always_inline enum rsvp_diag_counter
node_run(struct node_output *out, const struct node_ops *ops,
	 const struct node_packet *packet, unsigned int alen)
{
	enum rsvp_diag_counter refusal;
	bool is_request, at_last_hop;
	struct rsvp_msg msg;

	out->fragment.len = 0;
	out->message.len = 0;
	refusal = rsvp_parse(&msg, packet->data, packet->len, alen);
	if (unlikely(refusal))
		return refusal;
	refusal = node_admit(ops, packet, &msg, alen);
	if (unlikely(refusal))
		return refusal;

	is_request = msg.header->type == RSVP_MSG_DREQ;
	at_last_hop = node_is_local(ops, packet, msg.diagnostic->last_hop,
				    alen);
	if (unlikely(!at_last_hop && is_request && rsvp_hop_is_first(&msg)))
		return node_pass_on(out, packet, &msg);
	if (unlikely(msg.ignored_len))
		rsvp_strip_ignored(&msg);
	if (is_request)
		return node_answer(out, ops, packet, &msg, at_last_hop, alen);
	return node_relay(out, ops, packet, &msg, at_last_hop, alen);
}

#endif /* NODE_NODE_H */
