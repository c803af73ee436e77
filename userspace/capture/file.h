/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* RSVP packets from libpcap. Programs that use this link with -lpcap. */
#ifndef CAPTURE_FILE_H
#define CAPTURE_FILE_H

#include <pcap/pcap.h>

#include "capture/reader.h"

/* A pcap_handler whose @reader is a struct packet_reader, for live capture */
void capture_feed(u_char *reader, const struct pcap_pkthdr *header,
		  const u_char *frame);

/*
 * Deliver every RSVP packet in a pcap or pcapng file; "-" is standard input.
 * Returns 0, or -1 with a message in @error that does not name the file. The
 * packets before a damaged part of the file are still delivered.
 */
int capture_read_file(const char *path, rsvp_packet_fn *deliver, void *context,
		      char error[PCAP_ERRBUF_SIZE]);

#endif /* CAPTURE_FILE_H */
