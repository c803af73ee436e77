// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/pcapng.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>

#define BLOCK_INTERFACE 1
#define BLOCK_OLD_PACKET 2
#define BLOCK_SIMPLE_PACKET 3
#define BLOCK_ENHANCED_PACKET 6
/* A type and a length open each block, and the length closes it again. */
#define BLOCK_HEADER_LEN 8
#define BLOCK_TRAILER_LEN 4

#define OPTION_END 0
#define OPTION_PACKET_FLAGS 2
#define OPTION_RESOLUTION 9
#define OPTION_OFFSET 14
#define RESOLUTION_IS_BINARY 0x80

#define FLAGS_DIRECTION 0x03
#define FLAGS_INBOUND 0x01
#define FLAGS_OUTBOUND 0x02
#define FLAGS_RECEPTION 0x1c
#define FLAGS_PROMISCUOUS 0x10

#define MAJOR_VERSION 1
#define MAX_INTERFACES 65536
#define MICROSECONDS 1000000

static const char bad_block[] = "damaged file: a pcapng block has a bad length";

/**
 * struct interface - where some of a section's frames were captured
 * @link_type: a DLT_ value
 * @snap_len: 0 for no limit
 * @ticks: how many units of a timestamp make a second
 * @offset: seconds to add to each timestamp
 */
struct interface {
	int link_type;
	u32 snap_len;
	u64 ticks;
	u64 offset;
};

/* @time is that of the last frame, for the next one that has none. */
struct section {
	struct container *file;
	struct interface *interfaces;
	u32 n_interfaces;
	struct timeval time;
};

static const char *take_section(struct section *section, struct span body)
{
	const u8 *header = span_take(&body, 16);

	if (!header)
		return bad_block;
	return container_u16(section->file, header + 4) == MAJOR_VERSION ?
		       NULL :
		       "unknown version of pcapng";
}

/* Returns 0 if that does not fit. */
static u64 ticks_per_second(u8 resolution)
{
	u64 base = resolution & RESOLUTION_IS_BINARY ? 2 : 10, ticks = 1;

	for (int left = resolution & ~RESOLUTION_IS_BINARY; left; left--) {
		if (__builtin_mul_overflow(ticks, base, &ticks))
			return 0;
	}
	return ticks;
}

static u64 get_u64(const struct container *file, const u8 *at)
{
	u64 first = container_u32(file, at), last = container_u32(file, at + 4);

	return file->big_endian ? first << 32 | last : last << 32 | first;
}

/* The value of the option @code if it has @len octets, or else NULL */
static const u8 *find_option(const struct container *file, struct span options,
			     u16 code, size_t len)
{
	const u8 *header;

	while ((header = span_take(&options, 4))) {
		u16 its_code = container_u16(file, header);
		size_t its_len = container_u16(file, header + 2);
		const u8 *value = span_take(&options, (its_len + 3) & ~3U);

		if (!value || its_code == OPTION_END)
			break;
		if (its_code == code && its_len == len)
			return value;
	}
	return NULL;
}

static void read_clock(const struct container *file, struct span options,
		       struct interface *interface)
{
	const u8 *resolution = find_option(file, options, OPTION_RESOLUTION, 1);
	const u8 *offset = find_option(file, options, OPTION_OFFSET, 8);

	interface->ticks = resolution ? ticks_per_second(*resolution) :
					MICROSECONDS;
	interface->offset = offset ? get_u64(file, offset) : 0;
}

static enum frame_direction read_direction(const struct container *file,
					   struct span options)
{
	const u8 *value = find_option(file, options, OPTION_PACKET_FLAGS, 4);
	u32 flags = value ? container_u32(file, value) : 0;

	if ((flags & FLAGS_DIRECTION) == FLAGS_OUTBOUND)
		return FRAME_OUT;
	if ((flags & FLAGS_RECEPTION) == FLAGS_PROMISCUOUS)
		return FRAME_TRANSIT;
	return (flags & FLAGS_DIRECTION) == FLAGS_INBOUND ? FRAME_IN :
							    FRAME_UNKNOWN;
}

/* The array doubles whenever its length reaches a power of two. */
static bool add_interface(struct section *section,
			  const struct interface *interface)
{
	struct interface *all = section->interfaces;
	size_t count = section->n_interfaces;

	if (!(count & (count - 1)))
		all = reallocarray(all, count ? 2 * count : 1, sizeof(*all));
	if (!all)
		return false;
	all[section->n_interfaces++] = *interface;
	section->interfaces = all;
	return true;
}

static const char *take_interface(struct section *section, struct span body)
{
	const struct container *file = section->file;
	const u8 *header = span_take(&body, 8);
	struct interface interface = {};

	if (!header)
		return bad_block;
	if (section->n_interfaces == MAX_INTERFACES)
		return "more than 65536 interfaces";
	interface.link_type = container_link_type(container_u16(file, header));
	interface.snap_len = container_u32(file, header + 4);
	read_clock(file, body, &interface);
	if (!interface.ticks)
		return "damaged file: an interface's clock is impossibly fine";
	if (!add_interface(section, &interface))
		return strerror(ENOMEM);
	return file->link(interface.link_type, false, file->context);
}

static struct timeval time_of(const struct interface *interface, u64 stamp)
{
	u64 ticks = interface->ticks, fraction = stamp % ticks;

	/* Drop precision that is finer than we keep, lest the product overflow. */
	while (ticks > UINT64_MAX / MICROSECONDS) {
		ticks = ticks / 2 + ticks % 2;
		fraction /= 2;
	}
	return (struct timeval){
		.tv_sec =
			(time_t)(stamp / interface->ticks + interface->offset),
		.tv_usec = (suseconds_t)(fraction * MICROSECONDS / ticks),
	};
}

static const char *deliver(struct section *section, const u64 *stamp,
			   struct captured_frame frame)
{
	u32 number = frame.interface;

	if (number >= section->n_interfaces)
		return "damaged file: a frame is from an undescribed interface";
	if (stamp)
		section->time = time_of(&section->interfaces[number], *stamp);
	frame.time = section->time;
	frame.file = section->file->number;
	frame.link_type = section->interfaces[number].link_type;
	section->file->frame(&frame, section->file->context);
	return NULL;
}

/* Of a block too large to hold, @body is only the start, and @whole is false. */
static const char *take_packet(struct section *section, u32 type,
			       struct span body, bool whole)
{
	const struct container *file = section->file;
	const u8 *header = span_take(&body, 20);
	struct captured_frame frame = { .octets = body };
	u64 stamp;

	if (!header ||
	    (!span_limit(&frame.octets, container_u32(file, header + 12)) &&
	     whole))
		return bad_block;
	if (span_take(&body, (frame.octets.len + 3) & ~3U))
		frame.direction = read_direction(file, body);
	frame.interface = type == BLOCK_OLD_PACKET ?
				  container_u16(file, header) :
				  container_u32(file, header);
	stamp = (u64)container_u32(file, header + 4) << 32 |
		container_u32(file, header + 8);
	return deliver(section, &stamp, frame);
}

static const char *take_simple_packet(struct section *section, struct span body)
{
	const u8 *header = span_take(&body, 4);

	if (!header)
		return bad_block;
	span_limit(&body, container_u32(section->file, header));
	if (section->n_interfaces && section->interfaces[0].snap_len)
		span_limit(&body, section->interfaces[0].snap_len);
	return deliver(section, NULL,
		       (struct captured_frame){ .octets = body });
}

static const char *take_block(struct section *section, u32 type,
			      struct span body, bool whole)
{
	switch (type) {
	case PCAPNG_SECTION:
		return take_section(section, body);
	case BLOCK_INTERFACE:
		return take_interface(section, body);
	case BLOCK_OLD_PACKET:
	case BLOCK_ENHANCED_PACKET:
		return take_packet(section, type, body, whole);
	case BLOCK_SIMPLE_PACKET:
		return take_simple_packet(section, body);
	default:
		return NULL;
	}
}

static const char *read_block(struct section *section)
{
	struct container *file = section->file;
	struct span block = stream_peek(file->stream, BLOCK_HEADER_LEN);
	const char *fault;
	u32 type, len;
	bool whole;

	if (block.len < BLOCK_HEADER_LEN)
		return TRUNCATED_FILE;
	type = container_u32(file, block.data);
	len = container_u32(file, block.data + 4);
	if (len < BLOCK_HEADER_LEN + BLOCK_TRAILER_LEN || len % 4)
		return bad_block;

	whole = len <= STREAM_WINDOW;
	block = stream_peek(file->stream, len);
	if (block.len < (whole ? len : STREAM_WINDOW))
		return TRUNCATED_FILE;
	block.len -= BLOCK_TRAILER_LEN;
	if (whole && container_u32(file, block.data + block.len) != len)
		return bad_block;
	span_take(&block, BLOCK_HEADER_LEN);
	fault = take_block(section, type, block, whole);
	if (fault)
		return fault;
	return stream_skip(file->stream, len) ? NULL : TRUNCATED_FILE;
}

const char *read_pcapng(struct container *file)
{
	struct span start = stream_peek(file->stream, CONTAINER_MAGIC_LEN);
	struct section section = { .file = file };
	const char *fault;

	file->big_endian = get_be32(start.data + 8) == PCAPNG_BYTE_ORDER;
	do {
		fault = read_block(&section);
	} while (!fault && container_continues(file));
	free(section.interfaces);
	return fault;
}
