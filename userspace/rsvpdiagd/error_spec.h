/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* ERROR_SPEC (RFC 2205, RFC 3473) and USER_ERROR_SPEC in a message. */
#ifndef RSVPDIAGD_ERROR_SPEC_H
#define RSVPDIAGD_ERROR_SPEC_H

#include <rsvpdiag_user_error.h>

#include "common/addr.h"
#include "common/message.h"
#include "common/span.h"

#define ERROR_IN_PLACE 0x01
#define ERROR_PATH_STATE_REMOVED 0x04

struct error_spec {
	struct rsvpdiag_addr node;
	u8 flags;
	u8 code;
	u16 value;
};

/*
 * Read the address that opens an RSVP_HOP or ERROR_SPEC, which may be NULL, and
 * return the word after it, or NULL. C-Types 3 and 4 add TLVs to 1 and 2.
 */
static inline const u8 *addressed_word(const struct rsvp_object *object,
				       struct rsvpdiag_addr *addr)
{
	unsigned int alen, len;

	if (!object || object->ctype < 1 || object->ctype > 4)
		return NULL;
	alen = object->ctype % 2 ? RSVP_ALEN4 : RSVP_ALEN6;
	len = sizeof(*object) + alen + 4;
	if (rsvp_object_len(object) < len ||
	    (object->ctype <= 2 && rsvp_object_len(object) > len))
		return NULL;
	*addr = addr_from(rsvp_object_body(object), alen);
	return (const u8 *)rsvp_object_body(object) + alen;
}

static inline bool error_spec_read(const struct rsvp_message *message,
				   struct error_spec *spec)
{
	const u8 *word = addressed_word(
		rsvp_message_find(message, RSVP_CLASS_ERROR_SPEC), &spec->node);

	if (!word)
		return false;
	spec->flags = word[0];
	spec->code = word[1];
	spec->value = get_be16(word + 2);
	return true;
}

/* Read the first USER_ERROR_SPEC, if it is sound and of a known C-Type. */
static inline bool user_error_read(const struct rsvp_message *message,
				   struct rsvpdiag_user_error *user)
{
	const struct rsvp_object *object =
		rsvp_message_find(message, RSVP_CLASS_USER_ERROR_SPEC);

	return object &&
	       rsvpdiag_user_error_decode(user, object, rsvp_object_len(object),
					  NULL) > 0;
}

#endif /* RSVPDIAGD_ERROR_SPEC_H */
