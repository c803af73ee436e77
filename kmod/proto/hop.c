// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "hop.h"
#include "edit.h"

/* Step 7 found the message too big: decide on SD1 to SD4. */
static void plan_trim(struct rsvp_plan *plan, const struct rsvp_msg *msg)
{
	unsigned int alen = msg->alen;

	plan->errors |= RSVP_R_TOO_BIG;
	if (ntohs(msg->diagnostic->offset) + msg->responses_len >
	    RSVP_MAX_OFFSET) {
		/* A trace that ends here keeps its Path MTU. */
		plan->path_mtu = ntohs(msg->diagnostic->path_mtu);
		plan->ends = true;
		return;
	}
	plan->fragment = msg->responses_len;
	plan->len -= msg->responses_len;
	if (msg->route &&
	    plan->len + alen + rsvp_overhead(alen) > plan->path_mtu) {
		plan->errors |= RSVP_R_ROUTE_TOO_BIG;
		plan->len -= rsvp_route_count(msg->route, alen) * alen;
	}
}

static unsigned int objects_len(struct rsvp_plan *plan,
				const struct rsvp_msg *msg,
				const struct rsvp_facts *facts,
				unsigned int alen)
{
	if (unlikely(msg->select)) {
		rsvp_select_find(&plan->selected, msg->select, facts, alen);
		return plan->selected.len;
	}
	if (unlikely(!facts->path))
		return 0;
	return facts->path->objects.default_len +
	       (facts->resv ? facts->resv->objects.default_len : 0);
}

enum rsvp_diag_counter rsvp_hop_plan(struct rsvp_plan *plan,
				     const struct rsvp_msg *msg,
				     const struct rsvp_facts *facts,
				     unsigned int alen)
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
			     objects_len(plan, msg, facts, alen);
	plan->len = msg->len + plan->response_len;

	if (unlikely(plan->len + route_entry + rsvp_overhead(alen) >
		     plan->path_mtu))
		plan_trim(plan, msg);
	if (!plan->ends)
		plan->len += route_entry;
	return plan->len > rsvp_max_len(alen) ? RSVP_DIAG_C_TOO_LONG : RSVP_OK;
}

void rsvp_hop_count(struct rsvp_msg *msg, const struct rsvp_plan *plan)
{
	msg->diagnostic->hop_count++;
	msg->diagnostic->path_mtu = htons(plan->path_mtu);
}

void rsvp_hop_fragment(struct rsvp_msg *fragment, void *buffer,
		       const struct rsvp_msg *msg)
{
	memcpy(buffer, msg->header, msg->len);
	*fragment = *msg;
	rsvp_relocate(fragment, buffer);
	fragment->diagnostic->flags |= htons(RSVP_DIAGNOSTIC_MF);
}

/* Neighbours are one hop apart. */
static u8 d_ttl(u8 send_ttl, u8 ip_ttl)
{
	unsigned int hops = send_ttl - ip_ttl + 1;

	if (ip_ttl > send_ttl)
		return 0;
	return hops > 0xff ? 0xff : hops;
}

/* Returns the sum of what it wrote. */
static u64 put_objects(u8 *to, const struct rsvp_msg *msg,
		       const struct rsvp_plan *plan,
		       const struct rsvp_facts *facts, unsigned int alen)
{
	const struct rsvp_stored *path, *resv;

	if (unlikely(msg->select)) {
		rsvp_select_copy(to, &plan->selected, msg->select, facts, alen);
		return rsvp_sum(to, plan->selected.len);
	}
	if (unlikely(!facts->path))
		return 0;
	path = &facts->path->objects;
	memcpy(to, rsvp_stored_data(path), path->default_len);
	if (!facts->resv)
		return path->default_sum;
	resv = &facts->resv->objects;
	memcpy(to + path->default_len, rsvp_stored_data(resv),
	       resv->default_len);
	return path->default_sum + resv->default_sum;
}

/* Step 5. One store makes the word, as the sum reads it whole. */
static __be32 status_word(const struct rsvp_msg *msg,
			  const struct rsvp_plan *plan,
			  const struct rsvp_facts *facts)
{
	u32 flags = plan->errors << RSVP_STATUS_ERROR_SHIFT, refresh = 0;

	if (likely(facts->path)) {
		refresh = ntohs(facts->path->refresh);
		flags |= facts->path->k;
		if (facts->resv && facts->resv->merged)
			flags |= RSVP_STATUS_MERGED;
	}
	return htonl((u32)d_ttl(msg->header->send_ttl, facts->ip_ttl) << 24 |
		     flags << 16 | refresh);
}

static void put_response(struct rsvp_msg *msg, const struct rsvp_plan *plan,
			 const struct rsvp_facts *facts, unsigned int alen)
{
	struct rsvp_response *response = (void *)((u8 *)msg->header + msg->len);
	struct rsvp_response_status *status = rsvp_response_status(response,
								   alen);
	__be32 *phop = rsvp_response_addr(response, RSVP_RESPONSE_PHOP, alen);
	u64 sum;

	rsvp_object_init(&response->object, plan->response_len,
			 RSVP_CLASS_DIAG_RESPONSE, rsvp_ip_ctype(alen));
	response->arrival = facts->arrival;
	rsvp_addr_copy(rsvp_response_addr(response, RSVP_RESPONSE_INCOMING,
					  alen),
		       facts->incoming, alen);
	rsvp_addr_copy(rsvp_response_addr(response, RSVP_RESPONSE_OUTGOING,
					  alen),
		       facts->outgoing, alen);
	if (likely(facts->path))
		rsvp_addr_copy(phop, facts->path->phop, alen);
	else
		memset(phop, 0, alen);
	*(__be32 *)status = status_word(msg, plan, facts);
	sum = put_objects((u8 *)(status + 1), msg, plan, facts, alen);
	rsvp_note_added(msg,
			sum + rsvp_add_words(response,
					     rsvp_response_fixed_len(alen)));
	msg->len += plan->response_len;
	msg->responses_len += plan->response_len;
}

void rsvp_hop_append(struct rsvp_msg *msg, const struct rsvp_plan *plan,
		     const struct rsvp_facts *facts, unsigned int alen)
{
	if (unlikely(plan->fragment))
		rsvp_trim_responses(msg, alen);
	if (msg->route && unlikely(plan->errors & RSVP_R_ROUTE_TOO_BIG))
		rsvp_route_clear(msg);
	if (!plan->ends) {
		__be32 *hop = rsvp_object_body(msg->hop);

		rsvp_addr_copy(hop, facts->incoming, alen);
		hop[alen / 4] = facts->path->lih;
		if (msg->route)
			rsvp_route_append(msg, facts->incoming);
	}
	put_response(msg, plan, facts, alen);
}
