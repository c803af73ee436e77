// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "memory.h"

#include <err.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

static void *must(void *memory)
{
	if (!memory)
		errx(EXIT_FAILURE, "out of memory");
	return memory;
}

void *must_allocate(size_t size)
{
	return must(calloc(1, size));
}

void *must_resize(void *old, size_t count, size_t size)
{
	return must(reallocarray(old, count, size));
}

void *must_find(void **tree, const void *key, size_t key_size, size_t size,
		int (*compare)(const void *a, const void *b))
{
	void **found = must(tsearch(key, tree, compare));

	if (*found == key)
		*found = memcpy(must_allocate(size), key, key_size);
	return *found;
}

FILE *must_open(struct memory_stream *stream)
{
	stream->out = must(open_memstream(&stream->text, &stream->len));
	return stream->out;
}

char *must_close(struct memory_stream *stream)
{
	return must(fclose(stream->out) ? NULL : stream->text);
}
