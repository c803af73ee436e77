/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* All the places where signalling is watched. */
#ifndef RSVPDIAGD_SOURCE_TAPS_H
#define RSVPDIAGD_SOURCE_TAPS_H

#include "tap.h"
#include "tap_module.h"

/*
 * @module is NULL unless it brings the packets of the interfaces. With @for_ifb, packet
 * sockets stand in for it because an ifb device is up.
 */
struct taps {
	struct tap *each[CONFIG_MAX_INTERFACES];
	unsigned int count;
	struct module_tap *module;
	bool for_ifb;
};

/*
 * Open what @config names as @taps. Those that @old has are shared with it, so that a
 * reload misses no packet. After a failure @taps holds what was opened.
 */
bool taps_open(struct taps *taps, const struct taps *old,
	       const struct learn_config *config,
	       const struct tap_client *client);

/* Have the links changed so that taps_open() would now choose otherwise? */
bool taps_are_outdated(const struct taps *taps,
		       const struct learn_config *config,
		       const struct node *node);

/* Mark the links of @node that none of @taps watches. */
void taps_mark_links(const struct taps *taps, struct node *node);

/* Close all but those that are shared with @kept, which may be NULL. */
void taps_close(struct taps *taps, const struct taps *kept);

/* The module has come or gone, and any tap that it had with it. */
void taps_forget_module(struct taps *taps);

/*
 * Deliver some of the packets that wait, in the order in which they came. Returns
 * whether there may be more.
 */
bool taps_read(const struct taps *taps);

#endif /* RSVPDIAGD_SOURCE_TAPS_H */
