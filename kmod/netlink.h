/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The generic netlink family; rsvp_diag.h documents its messages. */
#ifndef RSVP_NETLINK_H
#define RSVP_NETLINK_H

int rsvp_netlink_init(void);
void rsvp_netlink_exit(void);

#endif /* RSVP_NETLINK_H */
