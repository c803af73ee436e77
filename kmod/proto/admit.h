/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What a responder refuses in a message that is well formed. */
#ifndef RSVP_PROTO_ADMIT_H
#define RSVP_PROTO_ADMIT_H

#include "addr.h"
#include "parse.h"

/* Replies must not be aimed at another host's privileged services. */
#define RSVP_MIN_REQUESTER_PORT 1024
/* The hop count and the R-pointer are one octet each. */
#define RSVP_MAX_HOPS 255

static __always_inline bool
rsvp_addr_admitted(const __be32 *addr, bool from_wire, unsigned int alen)
{
	return likely(rsvp_addr_is_remote(addr, alen)) ||
	       (!from_wire && rsvp_addr_is_loopback(addr, alen));
}

static __always_inline enum rsvp_diag_counter
rsvp_admit_route(const struct rsvp_msg *msg, bool from_wire, unsigned int alen)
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
		if (!rsvp_addr_admitted(rsvp_route_node(msg->route, i, alen),
					from_wire, alen))
			return RSVP_DIAG_C_BAD_ADDRESS;
	}
	return RSVP_OK;
}

/*
 * Returns RSVP_OK, RSVP_DIAG_C_PASSED_UP for a DREP that has reached its
 * requester, or the refusal. @destination is that of the IP packet.
 */
static __always_inline enum rsvp_diag_counter
rsvp_admit(const struct rsvp_msg *msg, const __be32 *destination,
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
	if (!rsvp_addr_admitted(destination, from_wire, alen) ||
	    !rsvp_addr_admitted(diagnostic->last_hop, from_wire, alen) ||
	    !rsvp_addr_admitted(rsvp_requester_addr(msg), from_wire, alen))
		return RSVP_DIAG_C_BAD_ADDRESS;
	if (unlikely(ntohs(rsvp_requester_port(msg)) < RSVP_MIN_REQUESTER_PORT))
		return RSVP_DIAG_C_BAD_PORT;
	return msg->route ? rsvp_admit_route(msg, from_wire, alen) : RSVP_OK;
}

#endif /* RSVP_PROTO_ADMIT_H */
