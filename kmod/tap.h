/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Taps, which copy the signalling of some devices to a netlink socket. Unlike a
 * packet socket, one costs other traffic neither a clone nor a filter.
 */
#ifndef RSVP_TAP_H
#define RSVP_TAP_H

#include <net/genetlink.h>

int rsvp_nl_tap_open(struct sk_buff *request, struct genl_info *info);

int rsvp_tap_init(void);
/* No command may still be running. */
void rsvp_tap_exit(void);

#endif /* RSVP_TAP_H */
