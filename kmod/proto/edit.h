/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Edits of a parsed message, in place. They keep its &struct rsvp_msg true,
 * and leave the header's length and checksum to rsvp_seal().
 */
#ifndef RSVP_PROTO_EDIT_H
#define RSVP_PROTO_EDIT_H

#include "parse.h"

/* The message has been copied to @data. */
RSVP_LINKAGE void rsvp_relocate(struct rsvp_msg *msg, void *data);

/* Remove the unknown objects that must not be sent on. */
RSVP_LINKAGE void rsvp_strip_ignored(struct rsvp_msg *msg, unsigned int alen);

/* Remove the DIAG_RESPONSEs, and add their length to the Fragment Offset. */
RSVP_LINKAGE void rsvp_trim_responses(struct rsvp_msg *msg, unsigned int alen);

RSVP_LINKAGE void rsvp_route_clear(struct rsvp_msg *msg);

/* The buffer must have room for one more address. */
RSVP_LINKAGE void rsvp_route_append(struct rsvp_msg *msg, const __be32 *addr);

/* Words with this @sum have been added to the message. */
static inline void rsvp_note_added(struct rsvp_msg *msg, u64 sum)
{
	if (likely(msg->fixed_sum))
		msg->fixed_sum += sum;
}

/* Finish a message that is to be sent with this IP TTL. */
RSVP_LINKAGE void rsvp_seal(const struct rsvp_msg *msg, u8 ttl,
			    unsigned int alen);

#endif /* RSVP_PROTO_EDIT_H */
