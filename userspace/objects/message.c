// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/wire.h"
#include "objects/message.h"

#include <errno.h>

static const void *framed_objects_end(const struct rsvp_object *object,
				      const void *end)
{
	while (rsvp_object_ok(object, end))
		object = rsvp_object_end(object);
	return object;
}

static const char *header_fault(const struct rsvp_header *header)
{
	unsigned int len = ntohs(header->length);

	if (header->version_flags >> 4 != RSVP_VERSION)
		return "RSVP version is not 1";
	if (len < sizeof(*header) || len % 4)
		return "bad message length";
	return NULL;
}

/* Returns the octets that the message takes up: all @room if in doubt. */
static size_t examine(struct rsvp_message *message, const void *data,
		      size_t room)
{
	const struct rsvp_header *header = data;
	const u8 *end;
	size_t len;

	if (room < sizeof(*header)) {
		message->malformed = "truncated RSVP header";
		return room;
	}
	message->header = header;
	message->objects = header + 1;
	message->end = header + 1;
	message->malformed = header_fault(header);
	if (message->malformed)
		return room;

	len = ntohs(header->length);
	if (len > room) {
		message->malformed = "truncated message";
		len = room;
	} else {
		message->checksum_ok = rsvp_checksum_ok(header, len);
	}
	end = (const u8 *)data + len;
	if (header->type == RSVP_MSG_BUNDLE)
		return len;
	message->end = framed_objects_end(message->objects, end);
	if (!message->malformed && message->end != end)
		message->malformed = "bad object length";
	return len;
}

static bool is_bundle(const struct rsvp_message *message)
{
	return message->header && !header_fault(message->header) &&
	       message->header->type == RSVP_MSG_BUNDLE;
}

static void walk_bundle(const struct rsvp_message *bundle, const u8 *end,
			rsvp_message_fn *visit, void *context)
{
	unsigned int count = 0;

	for (const u8 *at = bundle->end; at < end;) {
		struct rsvp_message message = { .bundled = ++count };

		at += examine(&message, at, end - at);
		if (is_bundle(&message))
			message.malformed = "Bundle inside a Bundle";
		else if (!message.malformed && !rsvp_message_sound(bundle))
			message.malformed = "inside a damaged Bundle";
		visit(&message, context);
	}
}

void rsvp_message_walk(const void *data, size_t len, rsvp_message_fn *visit,
		       void *context)
{
	struct rsvp_message message = {};
	size_t used = examine(&message, data, len);
	const u8 *end = (const u8 *)data + used;

	if (!message.malformed && used < len)
		message.malformed = "message is shorter than its packet";
	if (!message.malformed && is_bundle(&message) && message.end == end)
		message.malformed = "empty Bundle";
	visit(&message, context);
	if (is_bundle(&message))
		walk_bundle(&message, end, visit, context);
}

const struct rsvp_object *rsvp_message_find(const struct rsvp_message *message,
					    u8 class_num)
{
	return objects_find(message->objects, message->end - message->objects,
			    class_num);
}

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

const u8 *addressed_word(const struct rsvp_object *object,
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
