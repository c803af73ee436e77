/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* From captured frames to RSVP packets: link layers, IP, reassembly and UDP. */
#ifndef CAPTURE_READER_H
#define CAPTURE_READER_H

#include "capture/packet.h"

/* Reads the frames of one capture, in at most 4.3 MiB. */
struct packet_reader;

/*
 * @link_type is a DLT_ value, as from pcap_datalink(). Returns NULL with errno
 * set: ENOMEM, or EPROTONOSUPPORT for the link type.
 */
struct packet_reader *packet_reader_new(int link_type, rsvp_packet_fn *deliver,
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

/* The capture has ended: give up on all missing fragments. */
void packet_reader_finish(struct packet_reader *reader);

#endif /* CAPTURE_READER_H */
