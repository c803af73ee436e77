/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A namespace's ways into its responder: LOCAL_IN while that is on, and devices' hooks. */
#ifndef RSVP_HOOK_H
#define RSVP_HOOK_H

#include <linux/netfilter_ipv4.h>

struct rsvp_net;

/*
 * As late as can be, but before conntrack keeps an entry for the packet. IPv6 does
 * that one step earlier than IPv4, and hooks of one priority have no fixed order.
 */
#define RSVP_HOOK_PRIORITY (NF_IP_PRI_CONNTRACK_CONFIRM - 2)

/* clang-format off */
#define RSVP_HOOK_OPS(family, where, function) { \
	.hook = (function), .pf = (family), .hooknum = (where), \
	.priority = RSVP_HOOK_PRIORITY }
/* clang-format on */

/* The namespace that a packet is for, which ipvlan may make another's */
struct net *rsvp_hook_addressee(const struct sk_buff *skb,
				const struct nf_hook_state *state);

/* May the packet concern a responder? */
bool rsvp_hook_wants(const struct sk_buff *skb, u8 family);

/* A grace period must pass between the second and rsvp_hook_free(). */
void rsvp_ingress_init(struct rsvp_net *rn, struct net *net);
void rsvp_ingress_stop(struct rsvp_net *rn);

/* These need the namespace's lock. */
int rsvp_hook_start(struct rsvp_net *rn);
void rsvp_hook_stop(struct rsvp_net *rn);

/* The halves of rsvp_hook_stop(); a grace period must pass between them. */
void rsvp_hook_unregister(struct rsvp_net *rn);
void rsvp_hook_free(struct rsvp_net *rn);

#endif /* RSVP_HOOK_H */
