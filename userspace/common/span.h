/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A window on octets of any alignment, which shrinks as they are read. */
#ifndef COMMON_SPAN_H
#define COMMON_SPAN_H

#include "proto/env.h"

struct span {
	const u8 *data;
	size_t len;
};

/* Consume @len octets and return them, or NULL if there are fewer. */
static inline const u8 *span_take(struct span *span, size_t len)
{
	const u8 *taken = span->data;

	if (len > span->len)
		return NULL;
	span->data += len;
	span->len -= len;
	return taken;
}

/* Keep at most @len octets. Returns false if there were fewer. */
static inline bool span_limit(struct span *span, size_t len)
{
	if (len > span->len)
		return false;
	span->len = len;
	return true;
}

static inline u16 load_be16(const u8 *at)
{
	return at[0] << 8 | at[1];
}

static inline u32 load_be32(const u8 *at)
{
	return (u32)load_be16(at) << 16 | load_be16(at + 2);
}

#endif /* COMMON_SPAN_H */
