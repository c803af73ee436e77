/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A place where signalling is watched: an interface, "any", or "nflog:N". */
#ifndef RSVPDIAGD_LEARN_TAP_H
#define RSVPDIAGD_LEARN_TAP_H

#include "capture/packet.h"
#include "rsvpdiagd/node.h"

struct tap;

/* Who gets the packets, or hears that some were @missed, and whose links they are */
struct tap_client {
	const struct node *node;
	rsvp_packet_fn *deliver;
	void (*missed)(void *context);
	void *context;
};

/* An interface need not exist yet. Logs why, and returns NULL, on failure. */
struct tap *tap_open(const char *name, const struct tap_client *client);
void tap_close(struct tap *tap);

const char *tap_name(const struct tap *tap);

/* What to poll, or -1 while the interface is absent */
int tap_fd(const struct tap *tap);

/* Links have changed: follow the name to whichever now has it. */
void tap_follow(struct tap *tap);

/*
 * Have the kernel note when packets come. That costs every packet that the
 * machine receives a reading of the clock.
 */
void tap_keep_time(struct tap *tap, bool on);

/* Now, in the units of tap_peek() */
int64_t tap_clock(void);

/* When the next packet came; 0 if that is not known, and NEVER with no packet */
int64_t tap_peek(const struct tap *tap);

/* Deliver the next packet, or from an NFLOG group the next few. */
void tap_read(struct tap *tap);

#endif /* RSVPDIAGD_LEARN_TAP_H */
