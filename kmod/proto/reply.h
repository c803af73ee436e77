/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Where a DREP goes next: RFC 2745 steps 10 and SD2, and section 4.2. */
#ifndef RSVP_PROTO_REPLY_H
#define RSVP_PROTO_REPLY_H

#include "addr.h"
#include "parse.h"

/* The ROUTE entry that gets the DREP, or NULL for UDP to the requester */
static inline const __be32 *rsvp_reply_node(const struct rsvp_msg *msg,
					    bool at_last_hop)
{
	if (!msg->route || !msg->route->pointer || at_last_hop)
		return NULL;
	return rsvp_route_node(msg->route, msg->route->pointer - 1, msg->alen);
}

/* Make the message a DREP to where rsvp_reply_node() said. */
static inline void rsvp_reply_turn(struct rsvp_msg *msg, bool at_last_hop)
{
	msg->header->type = RSVP_MSG_DREP;
	if (rsvp_reply_node(msg, at_last_hop))
		msg->route->pointer--;
}

/* The node that an admitted DREP was sent to */
static inline const __be32 *rsvp_relay_addr(const struct rsvp_msg *msg)
{
	return rsvp_route_node(msg->route, msg->route->pointer, msg->alen);
}

/* Skip to that node's first entry, so that no address relays a DREP twice. */
static __always_inline void rsvp_relay_cut_loop(struct rsvp_msg *msg,
						unsigned int alen)
{
	const __be32 *self = rsvp_relay_addr(msg);
	unsigned int i = 0;

	while (!rsvp_addr_equal(rsvp_route_node(msg->route, i, alen), self,
				alen))
		i++;
	msg->route->pointer = i;
}

#endif /* RSVP_PROTO_REPLY_H */
