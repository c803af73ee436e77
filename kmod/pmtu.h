/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Learn the MTU of an IPv6 path from Packet Too Big. */
#ifndef RSVP_PMTU_H
#define RSVP_PMTU_H

#include "packet.h"

/* Is this ICMPv6 packet, which has no extension header, a Packet Too Big? */
bool rsvp_pmtu_is_report(struct sk_buff *skb);

/* Act on one if it quotes a packet of ours. It remains the stack's. */
void rsvp_pmtu_learn(const struct rsvp_packet *packet);

#endif /* RSVP_PMTU_H */
