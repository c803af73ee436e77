/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Finding, comparing and writing objects as they are on the wire. */
#ifndef OBJECTS_WIRE_H
#define OBJECTS_WIRE_H

#include "base/addr.h"
#include "lib/object_list.h"

/* The first of our own of this C-Type and at least @min_len octets, or NULL */
const void *objects_find_ours(const void *objects, size_t len, u8 ctype,
			      size_t min_len);

static inline bool object_is_lsp(const struct rsvp_object *object)
{
	return object && (object->ctype == RSVP_CTYPE_LSP4 ||
			  object->ctype == RSVP_CTYPE_LSP6);
}

/* Is the SESSION that of an LSP, to one receiver or to many? */
bool session_is_lsp(const struct rsvp_object *session);

/* Is it multicast or P2MP? */
bool session_is_multipoint(const struct rsvp_object *session);

/* The address that opens a checked object; a P2MP or unknown SESSION has none. */
struct rsvpdiag_addr session_address(const struct rsvp_object *session);
struct rsvpdiag_addr sender_address(const struct rsvp_object *sender);

/* What follows the valid SESSION that opens a SESSION_ASSOC's body, or NULL */
const struct rsvp_object *association_filter(const struct rsvp_object *object);

/* An RSVP_HOP, ERROR_SPEC or FILTER_SPEC: an address, then one word. Returns its end. */
void *put_addressed(void *at, u8 class_num, const void *addr, unsigned int alen,
		    u32 word);

/* Write the header of a message that ends at @end, and return its length. */
unsigned int message_finish(struct rsvp_header *header, u8 type, u8 ttl,
			    const void *end);

#endif /* OBJECTS_WIRE_H */
