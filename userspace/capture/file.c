// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/file.h"

#include <errno.h>

void capture_feed(u_char *reader, const struct pcap_pkthdr *header,
		  const u_char *frame)
{
	packet_reader_feed((struct packet_reader *)reader, &header->ts, frame,
			   header->caplen);
}

static int fail(char *error, const char *message)
{
	snprintf(error, PCAP_ERRBUF_SIZE, "%s", message);
	return -1;
}

static int read_frames(pcap_t *pcap, rsvp_packet_fn *deliver, void *context,
		       char *error)
{
	int link_type = pcap_datalink(pcap);
	struct packet_reader *reader;
	int result;

	reader = packet_reader_new(link_type, deliver, context);
	if (!reader && errno == EPROTONOSUPPORT) {
		snprintf(error, PCAP_ERRBUF_SIZE, "unsupported link type: %s",
			 pcap_datalink_val_to_description_or_dlt(link_type));
		return -1;
	}
	if (!reader)
		return fail(error, strerror(errno));
	result = pcap_loop(pcap, -1, capture_feed, (u_char *)reader);
	packet_reader_finish(reader);
	packet_reader_free(reader);
	return result ? fail(error, pcap_geterr(pcap)) : 0;
}

int capture_read_file(const char *path, rsvp_packet_fn *deliver, void *context,
		      char error[PCAP_ERRBUF_SIZE])
{
	FILE *file = strcmp(path, "-") ? fopen(path, "rbe") : stdin;
	pcap_t *pcap;
	int result;

	if (!file)
		return fail(error, strerror(errno));
	pcap = pcap_fopen_offline(file, error);
	if (!pcap) {
		if (file != stdin)
			fclose(file);
		return -1;
	}
	/* NOLINTNEXTLINE(clang-analyzer-unix.Stream): libpcap closes the file. */
	result = read_frames(pcap, deliver, context, error);
	pcap_close(pcap);
	return result;
}
