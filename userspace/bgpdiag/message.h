/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* BGP messages (RFC 4271 section 4), and cutting a TCP stream into them. */
#ifndef BGPDIAG_MESSAGE_H
#define BGPDIAG_MESSAGE_H

#include <stdint.h>

#include "lib/span.h"

#define BGP_MARKER_LEN 16
#define BGP_HEADER_LEN 19
#define BGP_MAX_LEN 4096
#define BGP_MAX_DATA (BGP_MAX_LEN - BGP_HEADER_LEN - 2)

#define BGP_AFI_IPV4 1
#define BGP_AFI_IPV6 2
#define BGP_SAFI_UNICAST 1

#define BGP_ATTRIBUTE_OPTIONAL 0x80
#define BGP_ATTRIBUTE_TRANSITIVE 0x40
#define BGP_ATTRIBUTE_PARTIAL 0x20
#define BGP_ATTRIBUTE_EXTENDED_LENGTH 0x10

enum bgp_attribute {
	BGP_NEXT_HOP = 3,
	BGP_MP_REACH = 14,
	BGP_MP_UNREACH = 15,
};

enum bgp_type {
	BGP_OPEN = 1,
	BGP_UPDATE,
	BGP_NOTIFICATION,
	BGP_KEEPALIVE,
	BGP_ROUTE_REFRESH,
	BGP_TYPE_COUNT
};

/* An error code in the high octet and its subcode in the low one */
#define BGP_ERROR(code, subcode) ((code) << 8 | (subcode))
#define BGP_CODE(error) ((error) >> 8)
#define BGP_SUBCODE(error) (0xff & (error))

#define BGP_CODE_OPEN 2
#define BGP_CODE_FSM 5
#define BGP_CODE_CEASE 6

enum bgp_error {
	BGP_NOT_SYNCHRONIZED = BGP_ERROR(1, 1),
	BGP_BAD_LENGTH = BGP_ERROR(1, 2),
	BGP_BAD_TYPE = BGP_ERROR(1, 3),
	BGP_MALFORMED_OPEN = BGP_ERROR(2, 0),
	BGP_BAD_VERSION = BGP_ERROR(2, 1),
	BGP_BAD_PEER_AS = BGP_ERROR(2, 2),
	BGP_BAD_IDENTIFIER = BGP_ERROR(2, 3),
	BGP_BAD_PARAMETER = BGP_ERROR(2, 4),
	BGP_BAD_HOLD_TIME = BGP_ERROR(2, 6),
	BGP_HOLD_EXPIRED = BGP_ERROR(4, 0),
	BGP_FSM_UNSPECIFIED = BGP_ERROR(5, 0),
	BGP_FSM_OPEN_SENT = BGP_ERROR(5, 1),
	BGP_FSM_OPEN_CONFIRM = BGP_ERROR(5, 2),
	BGP_FSM_ESTABLISHED = BGP_ERROR(5, 3),
	BGP_FSM_CONNECTION = BGP_ERROR(5, 4),
	BGP_SHUTDOWN = BGP_ERROR(6, 2),
	BGP_REJECTED = BGP_ERROR(6, 5),
	BGP_COLLISION = BGP_ERROR(6, 7),
	BGP_HARD_RESET = BGP_ERROR(6, 9),
};

/* One whole message, header included */
struct bgp_message {
	size_t len;
	uint8_t bytes[BGP_MAX_LEN];
};

struct bgp_notification {
	uint16_t error;
	size_t len;
	uint8_t data[BGP_MAX_DATA];
};

enum bgp_framing {
	BGP_PARTIAL,
	BGP_COMPLETE,
	BGP_BAD_HEADER
};

/* Like put_be32(), these return where the next field goes. */
static inline uint8_t *put_u8(uint8_t *at, uint8_t value)
{
	*at = value;
	return at + 1;
}

static inline uint8_t *put_be16(uint8_t *at, uint16_t value)
{
	return put_u8(put_u8(at, value >> 8), value);
}

static inline uint8_t bgp_type(const struct bgp_message *message)
{
	return message->bytes[BGP_HEADER_LEN - 1];
}

bool bgp_marker_ok(const uint8_t *marker);

/*
 * Move octets from @input to @message until it is whole. The caller zeroes
 * message->len to start the next one. @problem explains BGP_BAD_HEADER.
 */
enum bgp_framing bgp_frame(struct bgp_message *message, struct span *input,
			   struct bgp_notification *problem);

/* Write the header of a message whose body has been written up to @end. */
void bgp_finish(struct bgp_message *message, uint8_t type, const uint8_t *end);

/* A KEEPALIVE, an empty UPDATE, or a ROUTE-REFRESH for IPv4 unicast */
void bgp_build_minimal(struct bgp_message *message, uint8_t type);

/* The UPDATE that ends the unicast routes of @afi (RFC 4724 section 2) */
void bgp_build_end_of_rib(struct bgp_message *message, uint16_t afi);

void bgp_notification_set(struct bgp_notification *notification, uint16_t error,
			  const void *data, size_t len);
void bgp_notification_build(struct bgp_message *message,
			    const struct bgp_notification *notification);
void bgp_notification_parse(const struct bgp_message *message,
			    struct bgp_notification *notification);

#endif
