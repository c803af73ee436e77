/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What the pcap and pcapng formats share. libpcap reads neither for us: it
 * stops at an interface of a second link type, and at a second file's header.
 */
#ifndef CAPTURE_CONTAINER_H
#define CAPTURE_CONTAINER_H

#include "capture/byte_order.h"
#include "capture/packet.h"
#include "capture/stream.h"

/* Enough of a file to tell its format */
#define CONTAINER_MAGIC_LEN 12

#define PCAP_MAGIC 0xa1b2c3d4
#define PCAP_MAGIC_NANOSECONDS 0xa1b23c4d
/* From the patched tcpdump of some old distributions and home routers */
#define PCAP_MAGIC_MODIFIED 0xa1b2cd34
#define PCAPNG_SECTION 0x0a0d0d0a
#define PCAPNG_BYTE_ORDER 0x1a2b3c4d

#define TRUNCATED_FILE "truncated dump file"

/**
 * struct container - one pass over the frames of a stream
 * @stream: at the next header, record or block
 * @number: that of the file or section at hand, from 1
 * @big_endian: its byte order
 * @link: hears of each interface; @alone if the file can have no other. It
 *	returns NULL, or why to stop.
 * @frame: gets each frame
 * @context: for both
 */
struct container {
	struct stream *stream;
	unsigned int number;
	bool big_endian;
	const char *(*link)(int link_type, bool alone, void *context);
	void (*frame)(const struct captured_frame *frame, void *context);
	void *context;
};

static inline u16 container_u16(const struct container *file, const u8 *at)
{
	return get_u16(at, file->big_endian);
}

static inline u32 container_u32(const struct container *file, const u8 *at)
{
	return get_u32(at, file->big_endian);
}

/* Files number link types as libpcap does in memory, but for raw IP. */
int container_link_type(u16 number);

/* Does a file of that format begin with @start? */
bool is_pcap(struct span start);
bool is_pcapng(struct span start);

/* Is there more, which is not the header of another file or section? */
bool container_continues(struct container *file);

/* Why a file that begins with @start is of neither format */
const char *container_refusal(struct span start);

#endif /* CAPTURE_CONTAINER_H */
