/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Requests for a container that is behind an ipvlan device in l3s mode. */
#ifndef RSVP_IPVLAN_H
#define RSVP_IPVLAN_H

#include <linux/list.h>

struct rsvp_net;

/**
 * struct rsvp_ipvlan - one namespace's part; changed under RTNL
 * @responder: among the namespaces whose responder is on
 * @host: among those that have hooks for a container
 * @needed: some container still needs those
 * @pinned: they stay even if none does
 */
struct rsvp_ipvlan {
	struct hlist_node responder;
	struct hlist_node host;
	bool needed;
	bool pinned;
};

int rsvp_ipvlan_init(void);
void rsvp_ipvlan_exit(void);

/* Under RTNL: the namespace's responder is now @on, or off. */
void rsvp_ipvlan_follow(struct rsvp_net *rn, bool on);

/* For a namespace that is going, or after rsvp_ipvlan_exit() */
void rsvp_ipvlan_stop(struct rsvp_net *rn);

#endif /* RSVP_IPVLAN_H */
