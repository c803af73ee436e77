// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The order of a responder's steps. The last two functions are the start. */
#include "responder.h"
#include "edit.h"

/* Replies must not be aimed at another host's privileged services. */
#define MIN_REQUESTER_PORT 1024

bool rsvp_is_local(const struct rsvp_packet *packet, const __be32 *addr,
		   unsigned int alen)
{
	return rsvp_addr_equal(addr, packet->daddr, alen) ||
	       rsvp_node_addr_kind(packet, addr) == RSVP_ADDR_LOCAL;
}

static bool is_broadcast(const struct rsvp_packet *packet, const __be32 *addr,
			 unsigned int alen)
{
	return alen == RSVP_ALEN4 &&
	       rsvp_node_addr_kind(packet, addr) == RSVP_ADDR_BROADCAST;
}

static bool addr_admitted(const __be32 *addr, bool from_wire, unsigned int alen)
{
	return likely(rsvp_addr_is_remote(addr, alen)) ||
	       (!from_wire && rsvp_addr_is_loopback(addr, alen));
}

static enum rsvp_diag_counter check_route_entries(const struct rsvp_msg *msg,
						  bool from_wire,
						  unsigned int alen)
{
	unsigned int i, count = rsvp_route_count(msg->route, alen);

	if (msg->header->type == RSVP_MSG_DREP) {
		if (msg->route->pointer >= count)
			return RSVP_DIAG_C_BAD_R_POINTER;
	} else if (count >= RSVP_MAX_HOPS) {
		return RSVP_DIAG_C_ROUTE_FULL;
	} else if (msg->route->pointer != count) {
		return RSVP_DIAG_C_BAD_R_POINTER;
	}
	for (i = 0; i < count; i++) {
		if (!addr_admitted(rsvp_route_node(msg->route, i, alen),
				   from_wire, alen))
			return RSVP_DIAG_C_BAD_ADDRESS;
	}
	return RSVP_OK;
}

/*
 * Returns RSVP_OK, RSVP_DIAG_C_PASSED_UP for a DREP that has reached its
 * requester, or the refusal. @destination is that of the IP packet.
 */
static enum rsvp_diag_counter check_fields(const struct rsvp_msg *msg,
					   const __be32 *destination,
					   bool from_wire, unsigned int alen)
{
	const struct rsvp_diagnostic *diagnostic = msg->diagnostic;

	if (msg->header->type == RSVP_MSG_DREP) {
		if (!msg->route || !rsvp_route_count(msg->route, alen))
			return RSVP_DIAG_C_PASSED_UP;
	} else if (unlikely(diagnostic->flags & htons(RSVP_DIAGNOSTIC_MF))) {
		return RSVP_DIAG_C_MF_IN_DREQ;
	} else if (unlikely(diagnostic->hop_count == RSVP_MAX_HOPS)) {
		return RSVP_DIAG_C_HOP_COUNT_FULL;
	}
	if (!addr_admitted(destination, from_wire, alen) ||
	    !addr_admitted(diagnostic->last_hop, from_wire, alen) ||
	    !addr_admitted(rsvp_requester_addr(msg), from_wire, alen))
		return RSVP_DIAG_C_BAD_ADDRESS;
	if (unlikely(ntohs(rsvp_requester_port(msg)) < MIN_REQUESTER_PORT))
		return RSVP_DIAG_C_BAD_PORT;
	return msg->route ? check_route_entries(msg, from_wire, alen) : RSVP_OK;
}

/* The rates come last, so that a message refused here does not use them up. */
static enum rsvp_diag_counter check_admission(const struct rsvp_packet *packet,
					      const struct rsvp_msg *msg,
					      unsigned int alen)
{
	const __be32 *requester = rsvp_requester_addr(msg);
	enum rsvp_diag_counter refusal;

	refusal = check_fields(msg, packet->daddr, packet->from_wire, alen);
	if (unlikely(refusal))
		return refusal;
	if (packet->is_broadcast || is_broadcast(packet, requester, alen))
		return RSVP_DIAG_C_BAD_ADDRESS;
	if (!rsvp_node_ipsec_allows(packet))
		return RSVP_DIAG_C_IPSEC_DENIED;
	if (!rsvp_node_allows(packet, requester) ||
	    (!rsvp_addr_equal(packet->saddr, requester, alen) &&
	     !rsvp_node_allows(packet, packet->saddr)))
		return RSVP_DIAG_C_POLICY_DENIED;
	return rsvp_node_limit(packet, requester);
}

static noinline bool requester_is_here(const struct rsvp_packet *packet,
				       const struct rsvp_msg *msg)
{
	struct rsvp_way way __uninitialized;

	return rsvp_node_route(&way, packet, rsvp_requester_addr(msg),
			       rsvp_requester_port(msg)) &&
	       way.is_local;
}

/*
 * Protocol 46 that we send to ourselves comes in again as our own. If it began
 * on the wire, it must not go on to hand one of our sockets a reply. Where
 * the reply would go from another VRF, we cannot tell from here.
 */
static bool evades_firewall(const struct rsvp_packet *packet,
			    const struct rsvp_msg *msg,
			    const struct rsvp_way *way)
{
	return unlikely(way->is_local) && packet->from_wire && !way->port &&
	       (way->changes_vrf || requester_is_here(packet, msg));
}

/*
 * A reply that we send to ourselves comes in again on the loopback device, where
 * the policy rules for this interface do not apply. So apply them now to the
 * entries of the ROUTE that are left after @node.
 */
static bool evades_policy(const struct rsvp_packet *packet,
			  const struct rsvp_msg *msg, const __be32 *node,
			  unsigned int alen)
{
	if (!rsvp_node_policy_names_interface(packet))
		return false;
	while (node != msg->route->nodes) {
		node -= alen / 4;
		if (!rsvp_node_allows(packet, node))
			return true;
	}
	return false;
}

/* Where a DREP goes next: steps 10 and SD2, and section 4.2 */
static enum rsvp_diag_counter find_way_back(struct rsvp_way *way,
					    const struct rsvp_packet *packet,
					    const struct rsvp_msg *msg,
					    bool at_last_hop, unsigned int alen)
{
	const __be32 *node;

	/* The requester has passed policy already. */
	if (!msg->route || !msg->route->pointer || at_last_hop)
		return rsvp_node_route(way, packet, rsvp_requester_addr(msg),
				       rsvp_requester_port(msg)) ?
			       RSVP_OK :
			       RSVP_DIAG_C_NO_ROUTE;

	node = rsvp_route_node(msg->route, msg->route->pointer - 1, alen);
	if (is_broadcast(packet, node, alen))
		return RSVP_DIAG_C_BAD_ADDRESS;
	if (!rsvp_node_allows(packet, node))
		return RSVP_DIAG_C_POLICY_DENIED;
	if (!rsvp_node_route(way, packet, node, 0))
		return RSVP_DIAG_C_NO_ROUTE;
	if (way->is_local && evades_policy(packet, msg, node, alen))
		return RSVP_DIAG_C_POLICY_DENIED;
	return evades_firewall(packet, msg, way) ? RSVP_DIAG_C_BAD_ADDRESS :
						   RSVP_OK;
}

static void turn_into_reply(struct rsvp_msg *msg, const struct rsvp_way *way,
			    unsigned int alen)
{
	msg->header->type = RSVP_MSG_DREP;
	if (!way->port && msg->route)
		msg->route->pointer--;
	rsvp_seal(msg, way->ttl, alen);
}

static enum rsvp_diag_counter send_reply(struct rsvp_packet *packet,
					 struct rsvp_msg *msg, bool at_last_hop,
					 unsigned int alen)
{
	struct rsvp_way way __uninitialized;
	enum rsvp_diag_counter refusal;

	refusal = find_way_back(&way, packet, msg, at_last_hop, alen);
	if (unlikely(refusal))
		return refusal;
	turn_into_reply(msg, &way, alen);
	return rsvp_node_send(packet, msg, &way);
}

static enum rsvp_diag_counter send_request(struct rsvp_packet *packet,
					   struct rsvp_msg *msg,
					   const struct rsvp_way *way,
					   unsigned int alen)
{
	if (evades_firewall(packet, msg, way))
		return RSVP_DIAG_C_BAD_ADDRESS;
	rsvp_seal(msg, way->ttl, alen);
	return rsvp_node_send(packet, msg, way);
}

static bool send_copy(struct rsvp_packet *packet, const struct rsvp_msg *msg,
		      const struct rsvp_way *way, unsigned int alen)
{
	struct rsvp_msg fragment __uninitialized;
	void *buffer;

	if (msg->len > rsvp_max_len(alen))
		return false;
	buffer = rsvp_node_alloc_fragment(packet, msg->len);
	if (!buffer)
		return false;
	rsvp_hop_fragment(&fragment, buffer, msg);
	turn_into_reply(&fragment, way, alen);
	return rsvp_node_send_fragment(packet, &fragment, way) == RSVP_OK;
}

/* SD2. The trace goes on if the fragment is lost, but not if it is forbidden. */
static noinline enum rsvp_diag_counter send_fragment(struct rsvp_packet *packet,
						     const struct rsvp_msg *msg,
						     bool at_last_hop,
						     unsigned int alen)
{
	struct rsvp_way way __uninitialized;
	enum rsvp_diag_counter refusal;

	refusal = find_way_back(&way, packet, msg, at_last_hop, alen);
	if (refusal && refusal != RSVP_DIAG_C_NO_ROUTE)
		return refusal;
	rsvp_node_count(packet, !refusal && send_copy(packet, msg, &way, alen) ?
					RSVP_DIAG_C_FRAGMENT_SENT :
					RSVP_DIAG_C_FRAGMENT_LOST);
	return RSVP_OK;
}

static noinline void count_errors(const struct rsvp_packet *packet, u8 errors)
{
	if (errors & RSVP_R_NO_PATH)
		rsvp_node_count(packet, RSVP_DIAG_C_NO_PATH_STATE);
	if (errors & RSVP_R_TOO_BIG)
		rsvp_node_count(packet, RSVP_DIAG_C_PACKET_TOO_BIG);
	if (errors & RSVP_R_ROUTE_TOO_BIG)
		rsvp_node_count(packet, RSVP_DIAG_C_ROUTE_TOO_BIG);
}

/* Add this node's response to a DREQ, and send it on or back. */
static enum rsvp_diag_counter answer(struct rsvp_packet *packet,
				     struct rsvp_msg *msg, bool at_last_hop,
				     unsigned int alen)
{
	struct rsvp_facts facts __uninitialized;
	struct rsvp_way onward __uninitialized;
	struct rsvp_plan plan __uninitialized;
	enum rsvp_diag_counter refusal;

	rsvp_node_gather(&facts, &onward, packet, msg, at_last_hop);
	refusal = rsvp_hop_plan(&plan, msg, &facts, alen);
	if (unlikely(refusal))
		return refusal;
	if (unlikely(!rsvp_node_make_room(packet, msg, plan.len)))
		return RSVP_DIAG_C_NO_MEMORY;
	rsvp_hop_count(msg, &plan);
	if (unlikely(plan.fragment)) {
		refusal = send_fragment(packet, msg, at_last_hop, alen);
		if (refusal)
			return refusal;
	}
	rsvp_hop_append(msg, &plan, &facts, alen);

	refusal = plan.ends ? send_reply(packet, msg, at_last_hop, alen) :
			      send_request(packet, msg, &onward, alen);
	if (unlikely(refusal))
		return refusal;
	if (unlikely(plan.errors))
		count_errors(packet, plan.errors);
	return plan.ends ? RSVP_DIAG_C_DREQ_ANSWERED :
			   RSVP_DIAG_C_DREQ_FORWARDED;
}

static const __be32 *current_entry(const struct rsvp_msg *msg,
				   unsigned int alen)
{
	return rsvp_route_node(msg->route, msg->route->pointer, alen);
}

/* Skip to this address's first entry, so that it relays no DREP twice. */
static void cut_loop(struct rsvp_msg *msg, unsigned int alen)
{
	const __be32 *self = current_entry(msg, alen);

	msg->route->pointer = 0;
	while (!rsvp_addr_equal(current_entry(msg, alen), self, alen))
		msg->route->pointer++;
}

static enum rsvp_diag_counter relay(struct rsvp_packet *packet,
				    struct rsvp_msg *msg, bool at_last_hop,
				    unsigned int alen)
{
	if (!msg->route ||
	    !rsvp_is_local(packet, current_entry(msg, alen), alen))
		return RSVP_DIAG_C_NOT_ON_ROUTE;
	if (unlikely(msg->len > rsvp_max_len(alen)))
		return RSVP_DIAG_C_TOO_LONG;
	if (unlikely(!rsvp_node_make_room(packet, msg, msg->len)))
		return RSVP_DIAG_C_NO_MEMORY;
	cut_loop(msg, alen);
	return send_reply(packet, msg, at_last_hop, alen) ?:
		       RSVP_DIAG_C_DREP_RELAYED;
}

/* The message is not touched, so the LAST-HOP counts this node in its D-TTL. */
static noinline enum rsvp_diag_counter
pass_to_last_hop(struct rsvp_packet *packet, struct rsvp_msg *msg,
		 unsigned int alen)
{
	const __be32 *last_hop = msg->diagnostic->last_hop;
	struct rsvp_way way __uninitialized;

	if (is_broadcast(packet, last_hop, alen))
		return RSVP_DIAG_C_BAD_ADDRESS;
	if (packet->ttl <= 1)
		return RSVP_DIAG_C_TTL_EXPIRED;
	if (!rsvp_node_route(&way, packet, last_hop, 0))
		return RSVP_DIAG_C_NO_ROUTE;
	if (evades_firewall(packet, msg, &way))
		return RSVP_DIAG_C_BAD_ADDRESS;
	if (!rsvp_node_make_room(packet, msg, msg->len))
		return RSVP_DIAG_C_NO_MEMORY;
	way.ttl = packet->ttl - 1;
	return rsvp_node_send(packet, msg, &way) ?:
						   RSVP_DIAG_C_DREQ_TO_LAST_HOP;
}

enum rsvp_diag_counter rsvp_admit(struct rsvp_packet *packet,
				  struct rsvp_msg *msg, void *data,
				  unsigned int len, unsigned int alen)
{
	enum rsvp_diag_counter refusal = rsvp_parse(msg, data, len, alen);

	if (unlikely(refusal))
		return refusal;
	if (likely(msg->header->type == RSVP_MSG_DREQ))
		rsvp_node_expect(packet, msg);
	return check_admission(packet, msg, alen);
}

enum rsvp_diag_counter rsvp_serve(struct rsvp_packet *packet,
				  struct rsvp_msg *msg, unsigned int alen)
{
	bool at_last_hop = rsvp_is_local(packet, msg->diagnostic->last_hop,
					 alen);
	bool is_request = msg->header->type == RSVP_MSG_DREQ;

	if (unlikely(!at_last_hop && is_request && rsvp_hop_is_first(msg)))
		return pass_to_last_hop(packet, msg, alen);
	if (unlikely(msg->ignored_len)) {
		if (!rsvp_node_make_room(packet, msg, msg->len))
			return RSVP_DIAG_C_NO_MEMORY;
		rsvp_strip_ignored(msg, alen);
	}
	return likely(is_request) ? answer(packet, msg, at_last_hop, alen) :
				    relay(packet, msg, at_last_hop, alen);
}
