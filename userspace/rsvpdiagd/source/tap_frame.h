/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A packet that the kernel showed us on a link, without the link's header. */
#ifndef RSVPDIAGD_SOURCE_TAP_FRAME_H
#define RSVPDIAGD_SOURCE_TAP_FRAME_H

#include <linux/if_packet.h>
#include <pcap/sll.h>

#include "capture/reader.h"
#include "learn/node.h"
#include "rsvpdiagd/sockets.h"

/* Who gets the packets, or hears that some were @missed, and whose links they are */
struct tap_client {
	const struct node *node;
	captured_packet_fn *deliver;
	void (*missed)(void *context);
	void *context;
};

/* As libpcap has it in cooked mode, so that a reader for DLT_LINUX_SLL2 takes it */
struct frame {
	struct sll2_header header;
	u8 packet[MAX_PACKET_LEN];
};

/* Feed @len octets of @frame->packet, which were seen as @link says. */
void frame_feed(struct packet_reader *reader, struct frame *frame, size_t len,
		const struct sockaddr_ll *link);

/* Count @lost packets, and tell @client if there are any. */
void frames_lost(const struct tap_client *client, uint32_t lost);

#endif /* RSVPDIAGD_SOURCE_TAP_FRAME_H */
