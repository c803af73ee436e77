/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * RSVP on the wire: RFC 2205 framing and the RFC 2745 objects.
 *
 * Messages and objects are read in place, so a buffer must be aligned: see
 * rsvp_is_aligned(). "alen" is the length of an address, 4 or 16, and stands
 * for the address family throughout.
 */
#ifndef RSVP_PROTO_WIRE_H
#define RSVP_PROTO_WIRE_H

#include "env.h"

#define RSVP_VERSION 1
#define RSVP_UDP_PORT 3455
#define RSVP_ALEN4 4
#define RSVP_ALEN6 16
#define RSVP_ALIGN 4U

enum rsvp_msg_type {
	RSVP_MSG_PATH = 1,
	RSVP_MSG_RESV = 2,
	RSVP_MSG_PATH_ERR = 3,
	RSVP_MSG_RESV_ERR = 4,
	RSVP_MSG_PATH_TEAR = 5,
	RSVP_MSG_RESV_TEAR = 6,
	RSVP_MSG_RESV_CONF = 7,
	RSVP_MSG_DREQ = 8,
	RSVP_MSG_DREP = 9,
	RSVP_MSG_RESV_TEAR_CONF = 10,
	RSVP_MSG_BUNDLE = 12,
	RSVP_MSG_ACK = 13,
	RSVP_MSG_SREFRESH = 15,
	RSVP_MSG_HELLO = 20,
	RSVP_MSG_NOTIFY = 21,
};

enum rsvp_class {
	RSVP_CLASS_NULL = 0,
	RSVP_CLASS_SESSION = 1,
	RSVP_CLASS_RSVP_HOP = 3,
	RSVP_CLASS_INTEGRITY = 4,
	RSVP_CLASS_TIME_VALUES = 5,
	RSVP_CLASS_ERROR_SPEC = 6,
	RSVP_CLASS_SCOPE = 7,
	RSVP_CLASS_STYLE = 8,
	RSVP_CLASS_FLOWSPEC = 9,
	RSVP_CLASS_FILTER_SPEC = 10,
	RSVP_CLASS_SENDER_TEMPLATE = 11,
	RSVP_CLASS_SENDER_TSPEC = 12,
	RSVP_CLASS_ADSPEC = 13,
	RSVP_CLASS_POLICY_DATA = 14,
	RSVP_CLASS_RESV_CONFIRM = 15,
	RSVP_CLASS_LABEL = 16,
	RSVP_CLASS_LABEL_REQUEST = 19,
	RSVP_CLASS_EXPLICIT_ROUTE = 20,
	RSVP_CLASS_RECORD_ROUTE = 21,
	RSVP_CLASS_HELLO = 22,
	RSVP_CLASS_MESSAGE_ID = 23,
	RSVP_CLASS_MESSAGE_ID_ACK = 24,
	RSVP_CLASS_MESSAGE_ID_LIST = 25,
	RSVP_CLASS_DIAGNOSTIC = 30,
	RSVP_CLASS_ROUTE = 31,
	RSVP_CLASS_DIAG_RESPONSE = 32,
	RSVP_CLASS_DIAG_SELECT = 33,
	RSVP_CLASS_SESSION_ASSOC = 192,
	RSVP_CLASS_USER_ERROR_SPEC = 194,
	RSVP_CLASS_NOTIFY_REQUEST = 195,
	RSVP_CLASS_SESSION_ATTRIBUTE = 207,
};

enum rsvp_ctype {
	RSVP_CTYPE_IPV4 = 1,
	RSVP_CTYPE_IPV6 = 2,
	RSVP_CTYPE_SESSION_GPI4 = 3,
	RSVP_CTYPE_SESSION_GPI6 = 4,
	RSVP_CTYPE_SENDER_FLOW_LABEL = 3,
	RSVP_CTYPE_SENDER_GPI4 = 4,
	RSVP_CTYPE_SENDER_GPI6 = 5,
	RSVP_CTYPE_LSP4 = 7,
	RSVP_CTYPE_LSP6 = 8,
	RSVP_CTYPE_SENDER_P2MP4 = 12,
	RSVP_CTYPE_SENDER_P2MP6 = 13,
	RSVP_CTYPE_SESSION_P2MP4 = 13,
	RSVP_CTYPE_SESSION_P2MP6 = 14,
	RSVP_CTYPE_DIAG_SELECT = 1,
	RSVP_CTYPE_INTSERV = 2,
};

/* The option vector of a STYLE object */
enum rsvp_style {
	RSVP_STYLE_FF = 0x0a,
	RSVP_STYLE_WF = 0x11,
	RSVP_STYLE_SE = 0x12,
};

enum rsvp_r_error {
	RSVP_R_NO_PATH = 0x01,
	RSVP_R_TOO_BIG = 0x02,
	RSVP_R_ROUTE_TOO_BIG = 0x04,
};

struct rsvp_header {
	u8 version_flags;
	u8 type;
	__be16 checksum;
	u8 send_ttl;
	u8 reserved;
	__be16 length;
};

struct rsvp_object {
	__be16 length;
	u8 class_num;
	u8 ctype;
};

/* @last_hop is followed by a SENDER_TEMPLATE and the requester's FILTER_SPEC. */
struct rsvp_diagnostic {
	struct rsvp_object object;
	u8 max_hops;
	u8 hop_count;
	__be16 flags;
	__be32 request_id;
	__be16 path_mtu;
	__be16 offset;
	__be32 last_hop[];
};

#define RSVP_DIAGNOSTIC_MF 0x0001

struct rsvp_route {
	struct rsvp_object object;
	u8 reserved[3];
	u8 pointer;
	__be32 nodes[];
};

/*
 * @addrs holds the addresses of &enum rsvp_response_addr. A &struct
 * rsvp_response_status and the response objects follow them.
 */
struct rsvp_response {
	struct rsvp_object object;
	__be32 arrival;
	__be32 addrs[];
};

enum rsvp_response_addr {
	RSVP_RESPONSE_INCOMING,
	RSVP_RESPONSE_OUTGOING,
	RSVP_RESPONSE_PHOP,
	RSVP_RESPONSE_ADDRS
};

struct rsvp_response_status {
	u8 d_ttl;
	u8 flags;
	__be16 refresh;
};

/* The fields of rsvp_response_status.flags */
#define RSVP_STATUS_MERGED 0x80
#define RSVP_STATUS_ERROR_MASK 0x70
#define RSVP_STATUS_ERROR_SHIFT 4
#define RSVP_STATUS_K_MASK 0x0f

static inline bool rsvp_is_aligned(const void *buffer)
{
	return (unsigned long)buffer % RSVP_ALIGN == 0;
}

static inline bool rsvp_is_alen(size_t len)
{
	return len == RSVP_ALEN4 || len == RSVP_ALEN6;
}

static inline u8 rsvp_ip_ctype(unsigned int alen)
{
	return alen == RSVP_ALEN4 ? RSVP_CTYPE_IPV4 : RSVP_CTYPE_IPV6;
}

static inline unsigned int rsvp_object_len(const struct rsvp_object *object)
{
	return ntohs(object->length);
}

static inline void *rsvp_object_body(const struct rsvp_object *object)
{
	return (void *)(object + 1);
}

/* Where the next object starts */
static inline void *rsvp_object_end(const struct rsvp_object *object)
{
	return (u8 *)object + rsvp_object_len(object);
}

static inline void rsvp_object_init(struct rsvp_object *object,
				    unsigned int len, u8 class_num, u8 ctype)
{
	object->length = htons(len);
	object->class_num = class_num;
	object->ctype = ctype;
}

/* Is there a well-framed object at @object that ends by @end? */
static inline bool rsvp_object_ok(const struct rsvp_object *object,
				  const void *end)
{
	size_t room = (const u8 *)end - (const u8 *)object;
	unsigned int len;

	if (room < sizeof(*object))
		return false;
	len = rsvp_object_len(object);
	return len && len % 4 == 0 && len <= room;
}

/*
 * Walk the objects in [start, end). The walk stops at one that is badly
 * framed, so afterwards @object equals @end only if all were good.
 */
#define rsvp_for_each_object(object, start, end)                      \
	for ((object) = (void *)(start); rsvp_object_ok(object, end); \
	     (object) = rsvp_object_end(object))

static inline bool rsvp_objects_ok(const void *start, const void *end)
{
	const struct rsvp_object *object = start;

	while (object != end && rsvp_object_ok(object, end))
		object = rsvp_object_end(object);
	return object == end;
}

/* An RSVP_HOP, SENDER_TEMPLATE or FILTER_SPEC: an address and one more word */
static inline unsigned int rsvp_endpoint_len(unsigned int alen)
{
	return sizeof(struct rsvp_object) + alen + sizeof(__be32);
}

/* A P2MP sender has another address and word: its sub-group (RFC 4875). */
static inline unsigned int rsvp_sub_group_len(unsigned int alen)
{
	return alen + sizeof(__be32);
}

/* With any sender but a P2MP one */
static inline unsigned int rsvp_diagnostic_len(unsigned int alen)
{
	return sizeof(struct rsvp_diagnostic) + alen +
	       2 * rsvp_endpoint_len(alen);
}

static inline unsigned int rsvp_route_count(const struct rsvp_route *route,
					    unsigned int alen)
{
	return (rsvp_object_len(&route->object) - sizeof(*route)) / alen;
}

static inline __be32 *rsvp_route_node(const struct rsvp_route *route,
				      size_t index, unsigned int alen)
{
	return (__be32 *)route->nodes + index * (alen / 4);
}

static inline __be32 *rsvp_response_addr(const struct rsvp_response *response,
					 size_t which, unsigned int alen)
{
	return (__be32 *)response->addrs + which * (alen / 4);
}

static inline struct rsvp_response_status *
rsvp_response_status(const struct rsvp_response *response, unsigned int alen)
{
	return (void *)rsvp_response_addr(response, RSVP_RESPONSE_ADDRS, alen);
}

/* The length of a DIAG_RESPONSE up to its response objects */
static inline unsigned int rsvp_response_fixed_len(unsigned int alen)
{
	return sizeof(struct rsvp_response) +
	       (size_t)RSVP_RESPONSE_ADDRS * alen +
	       sizeof(struct rsvp_response_status);
}

/* Zero in one's complement, and large enough to subtract any sum from */
#define RSVP_SUM_ZERO (0xffffULL << 32)

/* The plain sum of a few words; @len is a constant. */
static inline u64 rsvp_add_words(const void *data, unsigned int len)
{
	const u32 *word = data;
	u64 sum = 0;
	unsigned int i;

#pragma GCC unroll 16
	for (i = 0; i < len / sizeof(*word); i++)
		sum += word[i];
	return sum;
}

/* Fold a sum of 32-bit words to the 16 bits that go on the wire. */
static inline u16 rsvp_fold(u64 sum)
{
	u32 half = (sum + (sum << 32 | sum >> 32)) >> 32;

	return (half + (half << 16 | half >> 16)) >> 16;
}

/* A checksum of zero means that none was sent. */
static inline bool rsvp_checksum_ok(const struct rsvp_header *header,
				    unsigned int len)
{
	return !header->checksum || rsvp_fold(rsvp_sum(header, len)) == 0xffff;
}

/* @sum is that of the whole message with zero for its checksum. */
static inline void rsvp_checksum_from_sum(struct rsvp_header *header, u64 sum)
{
	u16 checksum = ~rsvp_fold(sum);

	header->checksum = (__force __be16)(checksum ? checksum : 0xffff);
}

static inline void rsvp_checksum_set(struct rsvp_header *header)
{
	header->checksum = 0;
	rsvp_checksum_from_sum(header, rsvp_sum(header, ntohs(header->length)));
}

#endif /* RSVP_PROTO_WIRE_H */
