// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Frames to packets to messages. The input is an octet that picks the link
 * type, then frames, each after an octet of seconds and two of length.
 */
#include <assert.h>
#include <pcap/dlt.h>
#include <stdlib.h>

#include "capture/reader.h"
#include "fuzzer.h"
#include "lib/span.h"
#include "objects/message.h"

static void check_message(const struct rsvp_message *message, void *context)
{
	const struct rsvp_packet *packet = context;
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

static void check_packet(const struct rsvp_packet *packet, void *context)
{
	(void)context;
	assert(packet->alen == RSVP_ALEN4 || packet->alen == RSVP_ALEN6);
	assert(packet->len <= UINT16_MAX);
	rsvp_message_walk(packet->data, packet->len, check_message,
			  (void *)packet);
}

/* From a buffer of its own, so that reading past the frame is caught */
static void feed(struct packet_reader *reader, const struct timeval *time,
		 struct span frame)
{
	void *copy = memcpy(malloc(frame.len), frame.data, frame.len);

	packet_reader_feed(reader, time, copy, frame.len);
	free(copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const int links[8] = { DLT_RAW,	      DLT_EN10MB, DLT_PPP,
				      DLT_C_HDLC,     DLT_NULL,	  DLT_LINUX_SLL,
				      DLT_LINUX_SLL2, DLT_NFLOG };
	struct span input = { data, size };
	struct packet_reader *reader;
	struct timeval time = {};
	const u8 *header;

	if (!span_take(&input, 1))
		return 0;
	reader = packet_reader_new(links[data[0] % 8], check_packet, NULL);
	while ((header = span_take(&input, 3))) {
		struct span frame = input;

		span_limit(&frame, get_be16(header + 1));
		span_take(&input, frame.len);
		time.tv_sec += header[0];
		feed(reader, &time, frame);
	}
	packet_reader_finish(reader);
	packet_reader_free(reader);
	return 0;
}
