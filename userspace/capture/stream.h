/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The octets of a file or pipe, with gzip undone, in constant memory. */
#ifndef CAPTURE_STREAM_H
#define CAPTURE_STREAM_H

#include "lib/span.h"

#define STREAM_WINDOW (512 * 1024)

struct stream;

/* It reads nothing yet, and never closes @fd. NULL without memory. */
struct stream *stream_new(int fd);
void stream_free(struct stream *stream);

/*
 * The next @len octets, at most STREAM_WINDOW, or all that are left. It waits
 * for no more than that, so that a capture in a pipe is read as it is made.
 * They stay valid until the next call.
 */
struct span stream_peek(struct stream *stream, size_t len);

/* Pass over any number of octets. Returns false if there were fewer. */
bool stream_skip(struct stream *stream, size_t len);

/* NULL, or why the octets end early */
const char *stream_error(const struct stream *stream);

#endif /* CAPTURE_STREAM_H */
