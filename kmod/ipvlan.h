/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Requests for a container that is behind an ipvlan device in l3s mode. */
#ifndef RSVP_IPVLAN_H
#define RSVP_IPVLAN_H

struct rsvp_net;

int rsvp_ipvlan_init(void);
void rsvp_ipvlan_exit(void);

/* For a namespace that is going, or after rsvp_ipvlan_exit() */
void rsvp_ipvlan_unhook(struct rsvp_net *rn);

#endif /* RSVP_IPVLAN_H */
