// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Frames to packets to messages. The input is an octet that picks the link
 * type, then frames, each after an octet of seconds and two of length. They are
 * read as from a file, with tunnels opened, unless that octet has FLAG_LIVE.
 */
#include <pcap/dlt.h>
#include <stdlib.h>

#include "capture/reader.h"
#include "fuzzer.h"
#include "packet_checks.h"

#define FLAG_LIVE 0x80

static const int links[] = {
	DLT_RAW,	   DLT_EN10MB,	     DLT_PPP,
	DLT_C_HDLC,	   DLT_NULL,	     DLT_LINUX_SLL,
	DLT_LINUX_SLL2,	   DLT_NFLOG,	     DLT_FRELAY,
	DLT_JUNIPER_ETHER, DLT_JUNIPER_PPP,  DLT_JUNIPER_FRELAY,
	DLT_JUNIPER_ATM1,  DLT_JUNIPER_ATM2, DLT_JUNIPER_MLPPP,
	DLT_JUNIPER_CHDLC, DLT_DSA_TAG_DSA,  DLT_DSA_TAG_EDSA,
};

/* From a buffer of its own, so that reading past the frame is caught */
static void feed(struct packet_reader *reader, struct captured_frame frame)
{
	void *copy = malloc(frame.octets.len);

	frame.octets.data = memcpy(copy, frame.octets.data, frame.octets.len);
	packet_reader_take(reader, &frame);
	free(copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct span input = { data, size };
	struct captured_frame frame = {};
	char remark[CENSUS_TEXT_MAX];
	struct packet_reader *reader;
	struct census census = {};
	const u8 *header;

	if (!span_take(&input, 1))
		return 0;
	frame.link_type =
		links[(data[0] & ~FLAG_LIVE) % (sizeof(links) / sizeof(*links))];
	if (data[0] & FLAG_LIVE)
		reader = packet_reader_new(frame.link_type, check_packet, NULL);
	else
		reader = packet_reader_for_file(&census, check_packet, NULL);
	while ((header = span_take(&input, 3))) {
		frame.octets = input;
		span_limit(&frame.octets, get_be16(header + 1));
		span_take(&input, frame.octets.len);
		frame.time.tv_sec += header[0];
		feed(reader, frame);
	}
	packet_reader_finish(reader);
	packet_reader_free(reader);
	census_remark(&census, remark);
	return 0;
}
