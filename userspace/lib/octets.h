/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Wire fields at any alignment, since callers hand over their own buffers. */
#ifndef LIB_OCTETS_H
#define LIB_OCTETS_H

#include "proto/wire.h"

static inline u16 get_be16(const void *from)
{
	__be16 value;

	memcpy(&value, from, sizeof(value));
	return ntohs(value);
}

static inline u32 get_be32(const void *from)
{
	__be32 value;

	memcpy(&value, from, sizeof(value));
	return ntohl(value);
}

/* The put_ functions return where the next field goes. */
static inline u8 *put_be32(void *to, u32 value)
{
	__be32 wire = htonl(value);

	return mempcpy(to, &wire, sizeof(wire));
}

static inline u8 *put_object_header(void *to, size_t len, u8 class_num,
				    u8 ctype)
{
	struct rsvp_object header;

	rsvp_object_init(&header, len, class_num, ctype);
	return mempcpy(to, &header, sizeof(header));
}

#endif /* LIB_OCTETS_H */
