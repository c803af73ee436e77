// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/wire.h"
#include "objects/message.h"

#include <errno.h>

/* C-Types 3 and 4 (RFC 3473) begin as 1 and 2 do. */
static bool promises_user_error(const struct rsvp_object *spec)
{
	size_t code_at;

	if (!spec || spec->ctype < 1 || spec->ctype > 4)
		return false;
	code_at = sizeof(*spec) + (spec->ctype % 2 ? RSVP_ALEN4 : RSVP_ALEN6) +
		  1;
	return code_at < rsvp_object_len(spec) &&
	       ((const u8 *)spec)[code_at] == RSVPDIAG_USER_ERROR_CODE;
}

const char *rsvp_message_user_error_fault(const struct rsvp_message *message)
{
	const struct rsvp_object *object, *spec;
	struct rsvpdiag_user_error error;
	const char *reason;
	u8 type;

	object = rsvp_message_find(message, RSVP_CLASS_USER_ERROR_SPEC);
	if (!object) {
		spec = rsvp_message_find(message, RSVP_CLASS_ERROR_SPEC);
		if (promises_user_error(spec))
			return "error code 33 without a USER_ERROR_SPEC";
		return NULL;
	}
	type = message->header->type;
	if (type != RSVP_MSG_PATH_ERR && type != RSVP_MSG_RESV_ERR &&
	    type != RSVP_MSG_NOTIFY)
		return "USER_ERROR_SPEC outside PathErr, ResvErr or Notify";
	if (rsvpdiag_user_error_decode(&error, object, rsvp_object_len(object),
				       &reason) == -EBADMSG)
		return reason;
	return NULL;
}

bool error_spec_read(const struct rsvp_message *message,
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

bool user_error_read(const struct rsvp_message *message,
		     struct rsvpdiag_user_error *user)
{
	const struct rsvp_object *object =
		rsvp_message_find(message, RSVP_CLASS_USER_ERROR_SPEC);

	return object &&
	       rsvpdiag_user_error_decode(user, object, rsvp_object_len(object),
					  NULL) > 0;
}
