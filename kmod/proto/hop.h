/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * One hop of a DREQ: RFC 2745 section 4.1. For an admitted request that
 * rsvp_strip_ignored() has been through:
 *
 *	rsvp_hop_plan()		decide everything; change nothing
 *	rsvp_hop_count()	steps 3 and 6
 *	rsvp_hop_fragment()	SD1 and SD2, if the plan has a fragment
 *	rsvp_hop_append()	SD1, SD4, and step 9 or 10
 *
 * A fragment, and a request whose trace ends here, then go through
 * rsvp_reply_turn(). Every message goes through rsvp_seal().
 */
#ifndef RSVP_PROTO_HOP_H
#define RSVP_PROTO_HOP_H

#include "admit.h"
#include "edit.h"
#include "select.h"

#define RSVP_MAX_OFFSET 0xffff
#define RSVP_MAX_DATAGRAM 0xffff
#define RSVP_UDP_HEADER_LEN 8

/**
 * struct rsvp_plan - what one hop will do
 * @len: octets in the message that it will send
 * @response_len: octets in this node's DIAG_RESPONSE
 * @path_mtu: the new Path MTU
 * @errors: &enum rsvp_r_error bits
 * @fragment: the earlier responses go back first, as a reply fragment
 * @ends: the trace ends here, so the request becomes the reply
 */
struct rsvp_plan {
	unsigned int len;
	unsigned int response_len;
	unsigned int path_mtu;
	u8 errors;
	bool fragment;
	bool ends;
};

static inline unsigned int rsvp_ip_header_len(unsigned int alen)
{
	return alen == RSVP_ALEN4 ? 20 : 40;
}

/* What a message must leave free of Path MTU, so that its DREP fits too */
static inline unsigned int rsvp_overhead(unsigned int alen)
{
	return rsvp_ip_header_len(alen) + RSVP_UDP_HEADER_LEN;
}

/* The IPv6 length field does not count the IP header. */
static inline unsigned int rsvp_max_len(unsigned int alen)
{
	return RSVP_MAX_DATAGRAM -
	       (alen == RSVP_ALEN4 ? rsvp_overhead(alen) : RSVP_UDP_HEADER_LEN);
}

/* Has no node answered yet? Then only the LAST-HOP may. */
static inline bool rsvp_hop_is_first(const struct rsvp_msg *msg)
{
	return !msg->responses_len && !msg->diagnostic->offset;
}

/* Step 7 found the message too big: decide on SD1 to SD4. */
void rsvp_hop_plan_trim(struct rsvp_plan *plan, const struct rsvp_msg *msg);

/* Copy the request to @buffer, which has room for it, with MF set. */
void rsvp_hop_fragment(struct rsvp_msg *fragment, void *buffer,
		       const struct rsvp_msg *msg);

static __always_inline unsigned int
rsvp_hop_objects_len(const struct rsvp_msg *msg, const struct rsvp_facts *facts,
		     unsigned int alen)
{
	if (unlikely(!facts->path))
		return 0;
	if (unlikely(msg->select))
		return rsvp_select_objects(NULL, msg->select, facts, alen);
	return facts->path->objects.default_len +
	       (facts->resv ? facts->resv->objects.default_len : 0);
}

/* Returns RSVP_OK or RSVP_DIAG_C_TOO_LONG. */
static __always_inline enum rsvp_diag_counter
rsvp_hop_plan(struct rsvp_plan *plan, const struct rsvp_msg *msg,
	      const struct rsvp_facts *facts, unsigned int alen)
{
	const struct rsvp_diagnostic *diagnostic = msg->diagnostic;
	unsigned int limit = diagnostic->max_hops ?: RSVP_MAX_HOPS;
	unsigned int route_entry = msg->route && facts->path ? alen : 0;

	plan->errors = facts->path ? 0 : RSVP_R_NO_PATH;
	plan->fragment = false;
	plan->ends = !facts->can_forward || diagnostic->hop_count + 1U >= limit;
	plan->path_mtu = ntohs(diagnostic->path_mtu);
	if (!plan->ends && facts->mtu < plan->path_mtu)
		plan->path_mtu = facts->mtu;
	plan->response_len = rsvp_response_fixed_len(alen) +
			     rsvp_hop_objects_len(msg, facts, alen);
	plan->len = msg->len + plan->response_len;

	if (unlikely(plan->len + route_entry + rsvp_overhead(alen) >
		     plan->path_mtu))
		rsvp_hop_plan_trim(plan, msg);
	if (!plan->ends)
		plan->len += route_entry;
	return plan->len > rsvp_max_len(alen) ? RSVP_DIAG_C_TOO_LONG : RSVP_OK;
}

static __always_inline void rsvp_hop_count(struct rsvp_msg *msg,
					   const struct rsvp_plan *plan)
{
	msg->diagnostic->hop_count++;
	msg->diagnostic->path_mtu = htons(plan->path_mtu);
}

/* Neighbours are one hop apart. */
static __always_inline u8 rsvp_d_ttl(u8 send_ttl, u8 ip_ttl)
{
	unsigned int hops = send_ttl - ip_ttl + 1;

	if (ip_ttl > send_ttl)
		return 0;
	return hops > 0xff ? 0xff : hops;
}

/* Returns the sum of what it wrote. */
static __always_inline u64 rsvp_put_objects(u8 *to, const struct rsvp_msg *msg,
					    const struct rsvp_facts *facts,
					    unsigned int alen)
{
	const struct rsvp_stored *path = &facts->path->objects, *resv;

	if (unlikely(msg->select))
		return rsvp_sum(to, rsvp_select_objects(to, msg->select, facts,
							alen));
	memcpy(to, rsvp_stored_data(path), path->default_len);
	if (!facts->resv)
		return path->default_sum;
	resv = &facts->resv->objects;
	memcpy(to + path->default_len, rsvp_stored_data(resv),
	       resv->default_len);
	return path->default_sum + resv->default_sum;
}

/* Step 5 */
static __always_inline void rsvp_put_state(struct rsvp_response *response,
					   const struct rsvp_facts *facts,
					   unsigned int alen)
{
	struct rsvp_response_status *status = rsvp_response_status(response,
								   alen);

	rsvp_addr_copy(rsvp_response_addr(response, RSVP_RESPONSE_PHOP, alen),
		       facts->path->phop, alen);
	status->refresh = facts->path->refresh;
	status->flags |= facts->path->k;
	if (facts->resv && facts->resv->merged)
		status->flags |= RSVP_STATUS_MERGED;
}

static __always_inline void rsvp_put_response(struct rsvp_msg *msg,
					      const struct rsvp_plan *plan,
					      const struct rsvp_facts *facts,
					      unsigned int alen)
{
	struct rsvp_response *response = (void *)((u8 *)msg->header + msg->len);
	struct rsvp_response_status *status = rsvp_response_status(response,
								   alen);
	u64 sum = 0;

	rsvp_object_init(&response->object, plan->response_len,
			 RSVP_CLASS_DIAG_RESPONSE, rsvp_ip_ctype(alen));
	response->arrival = facts->arrival;
	rsvp_addr_copy(rsvp_response_addr(response, RSVP_RESPONSE_INCOMING,
					  alen),
		       facts->incoming, alen);
	rsvp_addr_copy(rsvp_response_addr(response, RSVP_RESPONSE_OUTGOING,
					  alen),
		       facts->outgoing, alen);
	status->d_ttl = rsvp_d_ttl(msg->header->send_ttl, facts->ip_ttl);
	status->flags = plan->errors << RSVP_STATUS_ERROR_SHIFT;
	if (likely(facts->path)) {
		rsvp_put_state(response, facts, alen);
		sum = rsvp_put_objects((u8 *)(status + 1), msg, facts, alen);
	} else {
		memset(rsvp_response_addr(response, RSVP_RESPONSE_PHOP, alen),
		       0, alen);
		status->refresh = 0;
	}
	rsvp_note_added(msg,
			sum + rsvp_add_words(response,
					     rsvp_response_fixed_len(alen)));
	msg->len += plan->response_len;
	msg->responses_len += plan->response_len;
}

/* The buffer must have room for @plan->len octets. */
static __always_inline void rsvp_hop_append(struct rsvp_msg *msg,
					    const struct rsvp_plan *plan,
					    const struct rsvp_facts *facts,
					    unsigned int alen)
{
	if (unlikely(plan->fragment))
		rsvp_trim_responses(msg);
	if (unlikely(plan->errors & RSVP_R_ROUTE_TOO_BIG))
		rsvp_route_clear(msg);
	if (!plan->ends) {
		__be32 *hop = rsvp_object_body(msg->hop);

		rsvp_addr_copy(hop, facts->incoming, alen);
		hop[alen / 4] = facts->path->lih;
		if (msg->route)
			rsvp_route_append(msg, facts->incoming);
	}
	rsvp_put_response(msg, plan, facts, alen);
}

#endif /* RSVP_PROTO_HOP_H */
