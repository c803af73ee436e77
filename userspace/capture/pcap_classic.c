// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/pcap_classic.h"

#define FILE_HEADER_LEN 24
#define RECORD_HEADER_LEN 16
#define MODIFIED_RECORD_HEADER_LEN 24
/* libpcap's limit. Only a length can show that a file is damaged. */
#define MAX_FRAME_LEN 262144

/**
 * struct layout - what a file's header says of its records
 * @link_type: a DLT_ value
 * @header_len: of each record
 * @ticks: how many units of a timestamp's fraction make a second
 * @lengths_in_any_order: before version 2.4, the two lengths could be swapped
 */
struct layout {
	int link_type;
	size_t header_len;
	u32 ticks;
	bool lengths_in_any_order;
};

static struct layout read_layout(struct container *file, const u8 *header)
{
	u32 magic;

	file->big_endian = header[0] == PCAP_MAGIC >> 24;
	magic = container_u32(file, header);
	return (struct layout){
		/* The upper half tells of frame check sequences. */
		.link_type = container_link_type(
			(u16)container_u32(file, header + 20)),
		.header_len = magic == PCAP_MAGIC_MODIFIED ?
				      MODIFIED_RECORD_HEADER_LEN :
				      RECORD_HEADER_LEN,
		.ticks = magic == PCAP_MAGIC_NANOSECONDS ? 1000000000 : 1000000,
		.lengths_in_any_order = container_u16(file, header + 6) < 4,
	};
}

static const char *read_record(struct container *file,
			       const struct layout *layout)
{
	struct span record = stream_peek(file->stream, layout->header_len);
	struct captured_frame frame = { .link_type = layout->link_type,
					.file = file->number };
	u32 fraction, len, wire_len;

	if (record.len < layout->header_len)
		return TRUNCATED_FILE;
	fraction = container_u32(file, record.data + 4);
	frame.time.tv_sec = (time_t)((u64)container_u32(file, record.data) +
				     fraction / layout->ticks);
	frame.time.tv_usec = fraction % layout->ticks /
			     (layout->ticks / 1000000);
	len = container_u32(file, record.data + 8);
	wire_len = container_u32(file, record.data + 12);
	if (layout->lengths_in_any_order && wire_len < len)
		len = wire_len;
	if (len > MAX_FRAME_LEN)
		return "damaged file: a frame is longer than 256 KiB";

	frame.octets = stream_peek(file->stream, layout->header_len + len);
	span_take(&frame.octets, layout->header_len);
	if (frame.octets.len < len)
		return TRUNCATED_FILE;
	file->frame(&frame, file->context);
	stream_skip(file->stream, layout->header_len + len);
	return NULL;
}

const char *read_pcap(struct container *file)
{
	struct span header = stream_peek(file->stream, FILE_HEADER_LEN);
	struct layout layout;
	const char *fault;

	if (header.len < FILE_HEADER_LEN)
		return TRUNCATED_FILE;
	layout = read_layout(file, header.data);
	stream_skip(file->stream, FILE_HEADER_LEN);
	fault = file->link(layout.link_type, true, file->context);
	while (!fault && container_continues(file))
		fault = read_record(file, &layout);
	return fault;
}
