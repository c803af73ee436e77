// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* zlib's gzread() would wait for a full buffer, so this drives inflate(). */
#include "capture/stream.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#define GZIP_MAGIC 0x1f8b
/* Added to the window bits, it selects RFC 1952's header and trailer. */
#define GZIP_WRAPPER 16

enum coding {
	CODING_UNKNOWN,
	CODING_PLAIN,
	CODING_GZIP
};

/**
 * struct stream - a file that is being read
 * @fd: the file
 * @coding: known once its first two octets are read
 * @ended: there is no more to put in @window
 * @error: why, unless it is the proper end
 * @zlib: inflates from @input to @window
 * @member_done: a gzip member has ended, and the next has not begun
 * @start: where the unread part of @window begins
 * @end: and ends
 * @input: compressed octets
 * @window: plain octets
 */
struct stream {
	int fd;
	enum coding coding;
	bool ended;
	const char *error;
	z_stream zlib;
	bool member_done;
	size_t start;
	size_t end;
	u8 input[16 * 1024];
	u8 window[STREAM_WINDOW];
};

struct stream *stream_new(int fd)
{
	struct stream *stream = malloc(sizeof(*stream));

	if (!stream)
		return NULL;
	memset(stream, 0, offsetof(struct stream, input));
	stream->fd = fd;
	return stream;
}

void stream_free(struct stream *stream)
{
	if (stream && stream->coding == CODING_GZIP)
		inflateEnd(&stream->zlib);
	free(stream);
}

const char *stream_error(const struct stream *stream)
{
	return stream->error;
}

static void stop(struct stream *stream, const char *error)
{
	stream->ended = true;
	stream->error = stream->error ?: error;
}

/* Returns 0, having stopped the stream, at the end of the file. */
static size_t read_some(struct stream *stream, u8 *to, size_t room)
{
	ssize_t len = TEMP_FAILURE_RETRY(read(stream->fd, to, room));

	if (len > 0)
		return len;
	stop(stream, len ? strerror(errno) : NULL);
	return 0;
}

static void find_coding(struct stream *stream)
{
	size_t len = 0;

	while (len < 2 && !stream->ended)
		len += read_some(stream, stream->input + len,
				 sizeof(stream->input) - len);
	if (len < 2 || get_be16(stream->input) != GZIP_MAGIC) {
		stream->coding = CODING_PLAIN;
		memcpy(stream->window, stream->input, len);
		stream->end = len;
		return;
	}
	stream->coding = CODING_GZIP;
	stream->zlib.next_in = stream->input;
	stream->zlib.avail_in = len;
	if (inflateInit2(&stream->zlib, MAX_WBITS + GZIP_WRAPPER) != Z_OK)
		stop(stream, strerror(ENOMEM));
}

/* As in gzip(1), a member may be followed by padding or by another member. */
static void find_member(struct stream *stream)
{
	z_stream *zlib = &stream->zlib;

	for (; zlib->avail_in && !*zlib->next_in; zlib->avail_in--)
		zlib->next_in++;
	if (!zlib->avail_in)
		return;
	if (*zlib->next_in != GZIP_MAGIC >> 8) {
		stop(stream, "other data follows the gzip stream");
		return;
	}
	inflateReset(zlib);
	stream->member_done = false;
}

static void read_compressed(struct stream *stream)
{
	stream->zlib.next_in = stream->input;
	stream->zlib.avail_in = read_some(stream, stream->input,
					  sizeof(stream->input));
	if (stream->ended && !stream->member_done)
		stop(stream, "truncated gzip stream");
}

/* zlib may hold output back, so more is read only once it can do nothing. */
static void inflate_some(struct stream *stream)
{
	z_stream *zlib = &stream->zlib;
	int result;

	zlib->next_out = stream->window + stream->end;
	zlib->avail_out = STREAM_WINDOW - stream->end;
	result = inflate(zlib, Z_NO_FLUSH);
	stream->end = zlib->next_out - stream->window;
	if (result == Z_STREAM_END)
		stream->member_done = true;
	else if (result == Z_BUF_ERROR)
		read_compressed(stream);
	else if (result == Z_MEM_ERROR)
		stop(stream, strerror(ENOMEM));
	else if (result != Z_OK)
		stop(stream, "damaged gzip stream");
}

/* One step towards more octets in the window, which has room */
static void advance(struct stream *stream)
{
	if (stream->coding == CODING_UNKNOWN)
		find_coding(stream);
	else if (stream->coding == CODING_PLAIN)
		stream->end += read_some(stream, stream->window + stream->end,
					 STREAM_WINDOW - stream->end);
	else if (!stream->member_done)
		inflate_some(stream);
	else if (stream->zlib.avail_in)
		find_member(stream);
	else
		read_compressed(stream);
}

struct span stream_peek(struct stream *stream, size_t len)
{
	struct span held;

	if (len > STREAM_WINDOW)
		len = STREAM_WINDOW;
	if (stream->end - stream->start < len) {
		stream->end -= stream->start;
		memmove(stream->window, stream->window + stream->start,
			stream->end);
		stream->start = 0;
		while (stream->end < len && !stream->ended)
			advance(stream);
	}
	held = (struct span){ stream->window + stream->start,
			      stream->end - stream->start };
	span_limit(&held, len);
	return held;
}

bool stream_skip(struct stream *stream, size_t len)
{
	while (len) {
		size_t step = stream_peek(stream, len).len;

		if (!step)
			return false;
		stream->start += step;
		len -= step;
	}
	return true;
}
