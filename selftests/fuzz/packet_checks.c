// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <assert.h>

#include "objects/message.h"
#include "packet_checks.h"

static void check_message(const struct rsvp_message *message, void *context)
{
	const struct captured_packet *packet = context;
	const u8 *start = packet->data, *header = (const u8 *)message->header;

	rsvp_message_user_error_fault(message);
	if (!header) {
		assert(!rsvp_message_sound(message));
		return;
	}
	assert(header >= start);
	assert((const u8 *)message->end <= start + packet->len);
	assert(rsvp_objects_ok(message->objects, message->end));
	if (!message->malformed && message->header->type != RSVP_MSG_BUNDLE)
		assert(message->end == header + ntohs(message->header->length));
}

void check_packet(const struct captured_packet *packet, void *context)
{
	(void)context;
	assert(packet->alen == RSVP_ALEN4 || packet->alen == RSVP_ALEN6);
	assert(packet->n_tunnels <= MAX_TUNNELS);
	assert(packet->len <= UINT16_MAX);
	rsvp_message_walk(packet->data, packet->len, check_message,
			  (void *)packet);
}
