// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>
#include <sys/param.h>

#include "message.h"

static void index_objects(struct rsvp_message *message, const void *end)
{
	const struct rsvp_object *object;

	rsvp_for_each_object(object, message->objects, end) {
		if (!message->first[object->class_num])
			message->first[object->class_num] =
				(const u8 *)object -
				(const u8 *)message->header;
	}
	message->end = object;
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
	index_objects(message, end);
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
	*addr = (struct rsvpdiag_addr){ .len = alen };
	memcpy(addr->bytes, rsvp_object_body(object), alen);
	return (const u8 *)rsvp_object_body(object) + alen;
}

/* No checksum can be zero, which means none, so the sum is done here. */
static bool has_good_checksum(struct span message)
{
	uint32_t sum = message.len % 2 ? message.data[message.len - 1] << 8 : 0;

	for (size_t i = 0; i + 1 < message.len; i += 2)
		sum += get_be16(message.data + i);
	return !get_be16(message.data + 2) || sum % 0xffff == 0;
}

/* Take a message or an object, whose length is at @len_at in its header. */
static bool take_framed(struct span *rest, size_t header_len, size_t len_at,
			struct span *taken)
{
	if (rest->len < header_len)
		return false;
	taken->len = get_be16(rest->data + len_at);
	taken->data = span_take(rest, taken->len);
	return taken->data && taken->len >= header_len;
}

/* These two write to zeroed memory, and return where they ended or else NULL. */
static u8 *pad_objects(u8 *to, struct span rest)
{
	struct span object;

	while (rest.len) {
		if (!take_framed(&rest, sizeof(struct rsvp_object), 0,
				 &object) ||
		    (object.len % 4 &&
		     object.data[2] != RSVP_CLASS_SESSION_ATTRIBUTE))
			return NULL;
		memcpy(to, object.data, object.len);
		((struct rsvp_object *)to)->length =
			htons(roundup(object.len, 4));
		to += roundup(object.len, 4);
	}
	return to;
}

static u8 *pad_message(u8 *to, struct span *rest, bool bundled)
{
	struct rsvp_header *header = (void *)to;
	struct span message;

	if (!take_framed(rest, sizeof(*header),
			 offsetof(struct rsvp_header, length), &message) ||
	    !has_good_checksum(message))
		return NULL;
	to = mempcpy(to, span_take(&message, sizeof(*header)), sizeof(*header));
	if (header->type != RSVP_MSG_BUNDLE || bundled)
		to = pad_objects(to, message);
	else
		while (to && message.len)
			to = pad_message(to, &message, true);
	if (!to || to - (u8 *)header > UINT16_MAX)
		return NULL;
	header->checksum = 0;
	header->length = htons(to - (u8 *)header);
	return to;
}

/* The lengths in a Bundle may each be odd, and yet add up to whole words. */
static bool may_lack_padding(struct span packet)
{
	struct span message;

	if (packet.len % 4 || packet.len < sizeof(struct rsvp_header))
		return packet.len % 4;
	if (span_take(&packet, sizeof(struct rsvp_header))[1] !=
	    RSVP_MSG_BUNDLE)
		return false;
	while (take_framed(&packet, sizeof(struct rsvp_header),
			   offsetof(struct rsvp_header, length), &message)) {
		if (message.len % 4)
			return true;
	}
	return false;
}

void rsvp_message_walk_padded(const void *data, size_t len,
			      rsvp_message_fn *visit, void *context)
{
	struct span rest = { data, len };
	u8 *padded = may_lack_padding(rest) ? calloc(2, rest.len) : NULL;
	u8 *end = padded ? pad_message(padded, &rest, false) : NULL;

	if (end && !rest.len)
		rsvp_message_walk(padded, end - padded, visit, context);
	else
		rsvp_message_walk(data, len, visit, context);
	free(padded);
}
