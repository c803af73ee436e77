/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* All the places where signalling is watched. */
#ifndef RSVPDIAGD_LEARN_TAPS_H
#define RSVPDIAGD_LEARN_TAPS_H

#include "rsvpdiagd/config/config.h"
#include "tap.h"

struct taps {
	struct tap *each[CONFIG_MAX_INTERFACES];
	unsigned int count;
};

/*
 * Open @names as @taps. Those that @old has are shared with it, so that a
 * reload misses no packet. After a failure @taps holds what was opened.
 */
bool taps_open(struct taps *taps, const struct taps *old,
	       const struct strings *names, const struct tap_client *client);

/* Close all but those that are shared with @kept, which may be NULL. */
void taps_close(struct taps *taps, const struct taps *kept);

/* Deliver some of the packets that wait, in the order in which they came. */
void taps_read(const struct taps *taps);

#endif /* RSVPDIAGD_LEARN_TAPS_H */
