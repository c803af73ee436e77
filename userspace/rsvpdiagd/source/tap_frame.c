// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "tap_frame.h"

#include <sys/time.h>

#include "rsvpdiagd/log.h"

void frame_feed(struct packet_reader *reader, struct frame *frame, size_t len,
		const struct sockaddr_ll *link)
{
	struct timeval now;

	frame->header.sll2_protocol = link->sll_protocol;
	frame->header.sll2_if_index = htonl(link->sll_ifindex);
	frame->header.sll2_pkttype = link->sll_pkttype;
	gettimeofday(&now, NULL);
	packet_reader_feed(reader, &now, frame, sizeof(frame->header) + len);
}

void frames_lost(const struct tap_client *client, uint32_t lost)
{
	log_tally(TALLY_CAPTURE_LOST, lost);
	if (lost)
		client->missed(client->context);
}
