/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* From captured frames to RSVP packets: link layers, IP, reassembly, tunnels, UDP. */
#ifndef CAPTURE_READER_H
#define CAPTURE_READER_H

#include "capture/census.h"

/* Reads the frames of one capture, in at most 4.3 MiB for each depth of tunnels. */
struct packet_reader;

/* @link_type is a DLT_ value, as from pcap_datalink(). */
bool link_is_readable(int link_type);

/*
 * A reader of live traffic. It opens no tunnels, as what is in one is not the
 * node's until a tunnel device shows it. Returns NULL with errno set: ENOMEM,
 * or EPROTONOSUPPORT for the link type.
 */
struct packet_reader *
packet_reader_new(int link_type, captured_packet_fn *deliver, void *context);

/* One that opens tunnels, and counts all that it sees. NULL without memory. */
struct packet_reader *packet_reader_for_file(struct census *census,
					     captured_packet_fn *deliver,
					     void *context);
void packet_reader_free(struct packet_reader *reader);

/*
 * Take the next frame, of which @len octets were captured. If it holds or
 * completes an RSVP packet, that is delivered. So, as malformed, are datagrams
 * whose missing fragments are given up on.
 */
void packet_reader_feed(struct packet_reader *reader,
			const struct timeval *time, const void *frame,
			size_t len);

/* The same for a frame with a link type of its own */
void packet_reader_take(struct packet_reader *reader,
			const struct captured_frame *frame);

/* The capture has ended: give up on all missing fragments. */
void packet_reader_finish(struct packet_reader *reader);

#endif /* CAPTURE_READER_H */
