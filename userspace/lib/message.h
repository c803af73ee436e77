/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Walk RSVP messages of any type, and those inside a Bundle (RFC 2961). */
#ifndef LIB_MESSAGE_H
#define LIB_MESSAGE_H

#include "object_list.h"

/**
 * struct rsvp_message - one message, sound or not
 * @header: NULL if there are too few octets even for this
 * @objects: its first object
 * @end: the end of its last well-framed object. A Bundle has no objects.
 * @malformed: NULL, or what is wrong with its version, lengths or place
 * @checksum_ok: the message is whole, and its checksum is right or zero
 * @bundled: its position in a Bundle, from 1; 0 if it came alone
 * @first: for each class, how far its first object is from @header, or 0
 *
 * Act on a message only if rsvp_message_sound() says so.
 */
struct rsvp_message {
	const struct rsvp_header *header;
	const void *objects;
	const void *end;
	const char *malformed;
	bool checksum_ok;
	unsigned int bundled;
	u16 first[UINT8_MAX + 1];
};

typedef void rsvp_message_fn(const struct rsvp_message *message, void *context);

/*
 * Call @visit for the message in @len aligned octets, then, if it is a Bundle,
 * for each one inside. No message inside an unsound Bundle is sound.
 */
void rsvp_message_walk(const void *data, size_t len, rsvp_message_fn *visit,
		       void *context);

/* The same, but it mends a session name that lacks its padding, as one daemon's does. */
void rsvp_message_walk_padded(const void *data, size_t len,
			      rsvp_message_fn *visit, void *context);

static inline bool rsvp_message_sound(const struct rsvp_message *message)
{
	return !message->malformed && message->checksum_ok;
}

/* NULL if it is sound, else why not */
static inline const char *rsvp_message_fault(const struct rsvp_message *message)
{
	return message->malformed	    ?:
		       message->checksum_ok ? NULL :
					      "bad checksum";
}

/* The first object of a class, or NULL */
static inline const struct rsvp_object *
rsvp_message_find(const struct rsvp_message *message, u8 class_num)
{
	u16 at = message->first[class_num];

	return at ? (const void *)((const u8 *)message->header + at) : NULL;
}

/*
 * Read the address that opens an RSVP_HOP or ERROR_SPEC, which may be NULL, and
 * return the word after it, or NULL. C-Types 3 and 4 add TLVs to 1 and 2.
 */
const u8 *addressed_word(const struct rsvp_object *object,
			 struct rsvpdiag_addr *addr);

#endif /* LIB_MESSAGE_H */
