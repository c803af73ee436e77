/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A raw socket for the RSVP packets that are addressed to this node. Every raw
 * socket gets its own copy, so an RSVP daemon beside it misses nothing.
 */
#ifndef RSVPDIAGD_ERRORS_LISTENER_H
#define RSVPDIAGD_ERRORS_LISTENER_H

#include "capture/packet.h"

struct listener {
	int fd;
	int family;
	uint32_t drops;
};

/* Returns false, with errno set and a negative descriptor, on failure. */
bool listener_open(struct listener *listener, int family);
void listener_close(struct listener *listener);

/* Deliver some of the packets that wait. */
void listener_read(struct listener *listener, captured_packet_fn *deliver,
		   void *context);

#endif /* RSVPDIAGD_ERRORS_LISTENER_H */
