/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A window on octets of any alignment, which shrinks as they are read. */
#ifndef LIB_SPAN_H
#define LIB_SPAN_H

#include "octets.h"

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

#endif /* LIB_SPAN_H */
