// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "edit.h"

static u8 *msg_end(const struct rsvp_msg *msg)
{
	return (u8 *)msg->header + msg->len;
}

static void *relocated(const struct rsvp_msg *msg, const void *part, u8 *data)
{
	return part ? data + ((const u8 *)part - (u8 *)msg->header) : NULL;
}

noinline void rsvp_relocate(struct rsvp_msg *msg, void *data)
{
	msg->session = relocated(msg, msg->session, data);
	msg->hop = relocated(msg, msg->hop, data);
	msg->diagnostic = relocated(msg, msg->diagnostic, data);
	msg->sender = relocated(msg, msg->sender, data);
	msg->requester = relocated(msg, msg->requester, data);
	msg->select = relocated(msg, msg->select, data);
	msg->route = relocated(msg, msg->route, data);
	msg->header = data;
}

static bool is_response(u8 class_num)
{
	return class_num == RSVP_CLASS_DIAG_RESPONSE;
}

static noinline void remove_objects(struct rsvp_msg *msg,
				    bool (*unwanted)(u8 class_num),
				    unsigned int alen)
{
	u8 *from = (u8 *)(msg->header + 1), *to = from, *end = msg_end(msg);

	while (from != end) {
		const struct rsvp_object *object = (void *)from;
		unsigned int len = rsvp_object_len(object);

		if (!unwanted(object->class_num)) {
			if (to != from)
				memmove(to, from, len);
			to += len;
		}
		from += len;
	}
	/* Only optional objects went, so what is left parses again. */
	rsvp_parse_objects(msg, msg->header, to - (u8 *)msg->header, alen);
}

void rsvp_strip_ignored(struct rsvp_msg *msg, unsigned int alen)
{
	remove_objects(msg, rsvp_class_is_ignored, alen);
}

void rsvp_trim_responses(struct rsvp_msg *msg, unsigned int alen)
{
	msg->diagnostic->offset =
		htons(ntohs(msg->diagnostic->offset) + msg->responses_len);
	remove_objects(msg, is_response, alen);
}

/* No other part of a &struct rsvp_msg points past the ROUTE. */
static void resize_route(struct rsvp_msg *msg, unsigned int count)
{
	struct rsvp_route *route = msg->route;
	u8 *new_end = (u8 *)rsvp_route_node(route, count, msg->alen);
	u8 *old_end = rsvp_object_end(&route->object);

	memmove(new_end, old_end, msg_end(msg) - old_end);
	msg->len += new_end - old_end;
	route->object.length = htons(new_end - (u8 *)route);
	route->pointer = count;
}

void rsvp_route_clear(struct rsvp_msg *msg)
{
	resize_route(msg, 0);
	msg->fixed_sum = 0;
}

void rsvp_route_append(struct rsvp_msg *msg, const __be32 *addr)
{
	unsigned int count = rsvp_route_count(msg->route, msg->alen);

	resize_route(msg, count + 1);
	memcpy(rsvp_route_node(msg->route, count, msg->alen), addr, msg->alen);
	rsvp_note_added(msg, rsvp_sum(addr, msg->alen));
}

void rsvp_seal(const struct rsvp_msg *msg, u8 ttl, unsigned int alen)
{
	struct rsvp_header *header = msg->header;
	__be32 *words = (__be32 *)header;

	/* The sum reads whole words, and would stall on any written in parts. */
	words[0] = htonl((u32)header->version_flags << 24 | header->type << 16);
	words[1] = htonl((u32)ttl << 24 | header->reserved << 16 | msg->len);
	if (likely(msg->fixed_sum))
		rsvp_checksum_from_sum(
			header, msg->fixed_sum + rsvp_editable_sum(msg, alen));
	else
		rsvp_checksum_set(header);
}
