// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <string.h>

#include "message.h"

#define EMPTY_UNREACH_LEN 3

static const uint16_t min_len[BGP_TYPE_COUNT] = {
	[BGP_OPEN] = 29,	  [BGP_UPDATE] = 23,
	[BGP_NOTIFICATION] = 21,  [BGP_KEEPALIVE] = BGP_HEADER_LEN,
	[BGP_ROUTE_REFRESH] = 23,
};

bool bgp_marker_ok(const uint8_t *marker)
{
	for (int i = 0; i < BGP_MARKER_LEN; i++)
		if (marker[i] != 0xff)
			return false;
	return true;
}

static bool length_ok(uint8_t type, uint16_t len)
{
	if (type == BGP_KEEPALIVE)
		return len == BGP_HEADER_LEN;
	if (type < BGP_TYPE_COUNT && len < min_len[type])
		return false;
	return len >= BGP_HEADER_LEN && len <= BGP_MAX_LEN;
}

static bool header_ok(const struct bgp_message *message,
		      struct bgp_notification *problem)
{
	const uint8_t *length = message->bytes + BGP_MARKER_LEN;
	uint8_t type = bgp_type(message);

	if (!bgp_marker_ok(message->bytes))
		bgp_notification_set(problem, BGP_NOT_SYNCHRONIZED, NULL, 0);
	else if (!length_ok(type, get_be16(length)))
		bgp_notification_set(problem, BGP_BAD_LENGTH, length, 2);
	else if (type < BGP_OPEN || type >= BGP_TYPE_COUNT)
		bgp_notification_set(problem, BGP_BAD_TYPE, &type, 1);
	else
		return true;
	return false;
}

static bool fill_to(struct bgp_message *message, size_t len, struct span *input)
{
	size_t missing = len > message->len ? len - message->len : 0;
	size_t count = missing < input->len ? missing : input->len;

	memcpy(message->bytes + message->len, span_take(input, count), count);
	message->len += count;
	return count == missing;
}

enum bgp_framing bgp_frame(struct bgp_message *message, struct span *input,
			   struct bgp_notification *problem)
{
	if (!fill_to(message, BGP_HEADER_LEN, input))
		return BGP_PARTIAL;
	if (!header_ok(message, problem))
		return BGP_BAD_HEADER;
	if (!fill_to(message, get_be16(message->bytes + BGP_MARKER_LEN), input))
		return BGP_PARTIAL;
	return BGP_COMPLETE;
}

void bgp_finish(struct bgp_message *message, uint8_t type, const uint8_t *end)
{
	message->len = end - message->bytes;
	memset(message->bytes, 0xff, BGP_MARKER_LEN);
	put_u8(put_be16(message->bytes + BGP_MARKER_LEN, message->len), type);
}

void bgp_build_minimal(struct bgp_message *message, uint8_t type)
{
	uint8_t *end = message->bytes + BGP_HEADER_LEN;

	if (type == BGP_UPDATE)
		end = put_be16(put_be16(end, 0), 0);
	else if (type == BGP_ROUTE_REFRESH)
		end = put_be16(put_be16(end, 1), 1);
	bgp_finish(message, type, end);
}

void bgp_build_end_of_rib(struct bgp_message *message, uint16_t afi)
{
	uint8_t *at = put_be16(message->bytes + BGP_HEADER_LEN, 0);

	if (afi == BGP_AFI_IPV4) {
		at = put_be16(at, 0);
	} else {
		at = put_u8(put_be16(at, 3 + EMPTY_UNREACH_LEN),
			    BGP_ATTRIBUTE_OPTIONAL);
		at = put_u8(put_u8(at, BGP_MP_UNREACH), EMPTY_UNREACH_LEN);
		at = put_u8(put_be16(at, afi), BGP_SAFI_UNICAST);
	}
	bgp_finish(message, BGP_UPDATE, at);
}

void bgp_notification_set(struct bgp_notification *notification, uint16_t error,
			  const void *data, size_t len)
{
	notification->error = error;
	notification->len = len;
	if (len)
		memcpy(notification->data, data, len);
}

void bgp_notification_build(struct bgp_message *message,
			    const struct bgp_notification *notification)
{
	uint8_t *data = put_be16(message->bytes + BGP_HEADER_LEN,
				 notification->error);

	bgp_finish(message, BGP_NOTIFICATION,
		   mempcpy(data, notification->data, notification->len));
}

void bgp_notification_parse(const struct bgp_message *message,
			    struct bgp_notification *notification)
{
	const uint8_t *body = message->bytes + BGP_HEADER_LEN;

	bgp_notification_set(notification, get_be16(body), body + 2,
			     message->len - min_len[BGP_NOTIFICATION]);
}
