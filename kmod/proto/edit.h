/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Edits of a parsed message, in place. They keep its &struct rsvp_msg true,
 * and leave the header's length and checksum to rsvp_seal().
 */
#ifndef RSVP_PROTO_EDIT_H
#define RSVP_PROTO_EDIT_H

#include "parse.h"

/* The message has been copied to @data. */
void rsvp_relocate(struct rsvp_msg *msg, void *data);

/* Remove the unknown objects that must not be sent on. */
void rsvp_strip_ignored(struct rsvp_msg *msg);

/* Remove the DIAG_RESPONSEs, and add their length to the Fragment Offset. */
void rsvp_trim_responses(struct rsvp_msg *msg);

void rsvp_route_clear(struct rsvp_msg *msg);

/* The buffer must have room for one more address. */
void rsvp_route_append(struct rsvp_msg *msg, const __be32 *addr);

/* Words with this @sum have been added to the message. */
static __always_inline void rsvp_note_added(struct rsvp_msg *msg, u64 sum)
{
	if (likely(msg->fixed_sum))
		msg->fixed_sum += sum;
}

/* Finish a message that is to be sent with this IP TTL. */
static __always_inline void rsvp_seal(const struct rsvp_msg *msg, u8 ttl,
				      unsigned int alen)
{
	struct rsvp_header *header = msg->header;

	header->send_ttl = ttl;
	header->length = htons(msg->len);
	header->checksum = 0;
	if (likely(msg->fixed_sum))
		rsvp_checksum_from_sum(
			header, msg->fixed_sum + rsvp_editable_sum(msg, alen));
	else
		rsvp_checksum_set(header);
}

#endif /* RSVP_PROTO_EDIT_H */
