/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * From captured frames to RSVP packets: link layers, IP, reassembly and UDP.
 * Nothing here needs libpcap to link; capture.h feeds it from libpcap.
 */
#ifndef CAPTURE_PACKET_H
#define CAPTURE_PACKET_H

#include <sys/time.h>

#include "proto/wire.h"

/* Only Linux cooked and NFLOG frames say which way they went. */
enum frame_direction {
	FRAME_UNKNOWN,
	FRAME_IN,
	FRAME_OUT,
	FRAME_TRANSIT, /* overheard, or seen in netfilter's forward hook */
};

/**
 * struct rsvp_packet - the RSVP payload of one IP datagram
 * @frame: the number, from 1, of the frame that completed it
 * @time: when that frame was captured
 * @direction: which way it went
 * @ifindex: its interface if the frame says (cooked v2, NFLOG), else 0
 * @alen: the length of its addresses, 4 or 16
 * @src: IP source
 * @dst: IP destination
 * @ttl: IP TTL or hop limit
 * @udp: it came in UDP, from @sport to @dport, and not as protocol 46
 * @sport: in host order
 * @dport: in host order
 * @malformed: NULL, or why @data is not the whole payload
 * @data: aligned for rsvp_message_walk(), and valid during the callback only
 * @len: octets at @data
 */
struct rsvp_packet {
	u64 frame;
	struct timeval time;
	enum frame_direction direction;
	unsigned int ifindex;
	unsigned int alen;
	__be32 src[4];
	__be32 dst[4];
	u8 ttl;
	bool udp;
	u16 sport;
	u16 dport;
	const char *malformed;
	const void *data;
	size_t len;
};

typedef void rsvp_packet_fn(const struct rsvp_packet *packet, void *context);

/* Reads the frames of one capture, in at most 4.3 MiB. */
struct packet_reader;

/* @link_type is a DLT_ value, as from pcap_datalink(). */
bool packet_link_supported(int link_type);

/* NULL with errno set: ENOMEM, or EPROTONOSUPPORT for the link type. */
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

#endif /* CAPTURE_PACKET_H */
