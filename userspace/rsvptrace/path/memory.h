/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Memory that a trace cannot do without. These exit if there is none. */
#ifndef RSVPTRACE_MEMORY_H
#define RSVPTRACE_MEMORY_H

#include <stddef.h>

/* Zeroed */
void *must_allocate(size_t size);

/* As reallocarray() */
void *must_resize(void *old, size_t count, size_t size);

/*
 * The item of the tsearch() tree that equals @key. If there is none, one of
 * @size octets is added, which begins with the @key_size of @key and is else zero.
 */
void *must_find(void **tree, const void *key, size_t key_size, size_t size,
		int (*compare)(const void *a, const void *b));

#endif /* RSVPTRACE_MEMORY_H */
