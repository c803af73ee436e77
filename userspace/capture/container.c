// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/container.h"

#include <pcap/dlt.h>

#define LINKTYPE_RAW 101
#define PCAP_MAJOR_VERSION 2
#define PCAP_LAST_MINOR_VERSION 4

int container_link_type(u16 number)
{
	return number == LINKTYPE_RAW ? DLT_RAW : number;
}

/* The version keeps a record's timestamp from passing for the magic number. */
static bool is_pcap_in_order(const u8 *start, bool big_endian)
{
	u32 magic = get_u32(start, big_endian);

	return (magic == PCAP_MAGIC || magic == PCAP_MAGIC_NANOSECONDS ||
		magic == PCAP_MAGIC_MODIFIED) &&
	       get_u16(start + 4, big_endian) == PCAP_MAJOR_VERSION &&
	       get_u16(start + 6, big_endian) <= PCAP_LAST_MINOR_VERSION;
}

bool is_pcap(struct span start)
{
	return start.len >= 8 && (is_pcap_in_order(start.data, false) ||
				  is_pcap_in_order(start.data, true));
}

bool is_pcapng(struct span start)
{
	return start.len >= CONTAINER_MAGIC_LEN &&
	       get_be32(start.data) == PCAPNG_SECTION &&
	       (get_be32(start.data + 8) == PCAPNG_BYTE_ORDER ||
		get_be32(start.data + 8) == bswap_32(PCAPNG_BYTE_ORDER));
}

bool container_continues(struct container *file)
{
	struct span next = stream_peek(file->stream, CONTAINER_MAGIC_LEN);

	return next.len && !is_pcap(next) && !is_pcapng(next);
}

const char *container_refusal(struct span start)
{
	static const struct {
		const char *magic;
		const char *why;
	} others[] = {
		{ "\x28\xb5\x2f\xfd", "zstd data; pipe it through zstdcat" },
		{ "\3757zXZ", "xz data; pipe it through xzcat" },
		{ "BZh", "bzip2 data; pipe it through bzcat" },
		{ "\x04\x22\x4d\x18", "LZ4 data; pipe it through lz4cat" },
		{ "\x1f\x8b", "gzip data within gzip; pipe it through zcat" },
		{ "PK\3\4", "a zip archive; unpack it first" },
	};

	if (!start.len)
		return "the file is empty";
	for (size_t i = 0; i < sizeof(others) / sizeof(*others); i++) {
		size_t len = strlen(others[i].magic);

		if (start.len >= len &&
		    !memcmp(start.data, others[i].magic, len))
			return others[i].why;
	}
	return start.len < CONTAINER_MAGIC_LEN ?
		       TRUNCATED_FILE :
		       "unknown file format; it is neither pcap nor pcapng";
}
