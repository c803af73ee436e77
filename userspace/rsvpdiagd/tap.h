/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A place where signalling is watched: an interface, "any", or "nflog:N". */
#ifndef RSVPDIAGD_TAP_H
#define RSVPDIAGD_TAP_H

#include "common/packet.h"
#include "node.h"

struct tap;

/* An interface need not exist yet. Logs why, and returns NULL, on failure. */
struct tap *tap_open(const char *name, const struct node *node,
		     rsvp_packet_fn *deliver, void *context);
void tap_close(struct tap *tap);

const char *tap_name(const struct tap *tap);

/* What to poll, or -1 while the interface is absent */
int tap_fd(const struct tap *tap);

/* Links have changed: follow the name to whichever now has it. */
void tap_follow(struct tap *tap);

/* Deliver some of the packets that wait. */
void tap_read(struct tap *tap);

#endif /* RSVPDIAGD_TAP_H */
