// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The parts of a node that few packets need. */
#include "node.h"

void node_fragment(struct node_output *out, const struct node_packet *packet,
		   const struct rsvp_msg *msg, bool at_last_hop)
{
	struct rsvp_msg fragment;

	/* It is lost if it does not fit in a datagram. */
	if (msg->len > rsvp_max_len(msg->alen))
		return;
	rsvp_hop_fragment(&fragment, packet->spare, msg);
	node_emit_reply(&out->fragment, &fragment, at_last_hop,
			packet->send_ttl);
}

enum rsvp_diag_counter node_pass_on(struct node_output *out,
				    const struct node_packet *packet,
				    const struct rsvp_msg *msg)
{
	if (packet->ttl <= 1)
		return RSVP_DIAG_C_TTL_EXPIRED;
	node_emit(&out->message, msg, msg->diagnostic->last_hop, 0,
		  packet->ttl - 1);
	return RSVP_DIAG_C_DREQ_TO_LAST_HOP;
}
