/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Find the RSVP message in an IPv6 packet that the stack has not yet parsed. */
#ifndef RSVP_IPV6_H
#define RSVP_IPV6_H

#include <linux/skbuff.h>

#include "rsvp_diag.h"

/*
 * Walk the extension headers and gather fragments. Returns the message's
 * offset, 0 if the packet is the stack's to handle, or minus the outcome:
 * RSVP_DIAG_C_IP_FRAGMENT_HELD, which consumes @skb, or a refusal.
 */
int rsvp_ipv6_find(struct net *net, struct sk_buff *skb);

#endif /* RSVP_IPV6_H */
