/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Requests for a container that is behind an ipvlan device in l3s mode. */
#ifndef RSVP_IPVLAN_H
#define RSVP_IPVLAN_H

#include <linux/types.h>

struct rsvp_net;

int rsvp_ipvlan_init(void);
void rsvp_ipvlan_exit(void);

/* Under RTNL: the namespace's responder is now @on, or off. */
void rsvp_ipvlan_follow(struct rsvp_net *rn, bool on);

/* For a namespace that is going, or after rsvp_ipvlan_exit() */
void rsvp_ipvlan_stop(struct rsvp_net *rn);

#endif /* RSVP_IPVLAN_H */
