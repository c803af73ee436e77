/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Memory that a trace cannot do without. These exit if there is none. */
#ifndef RSVPTRACE_MEMORY_H
#define RSVPTRACE_MEMORY_H

#include <stdio.h>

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

/* Text that is printed to @out; must_close() returns it, to be freed. */
struct memory_stream {
	FILE *out;
	char *text;
	size_t len;
};

FILE *must_open(struct memory_stream *stream);
char *must_close(struct memory_stream *stream);

#endif /* RSVPTRACE_MEMORY_H */
