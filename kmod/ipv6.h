/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Find the RSVP message in an IPv6 packet that the stack has not yet parsed. */
#ifndef RSVP_IPV6_H
#define RSVP_IPV6_H

#include "packet.h"

/*
 * Walk the extension headers, follow a routing header and gather fragments.
 * Sets @packet->offset, to 0 if there is no message for us. @packet->skb becomes
 * NULL if the packet was held or went elsewhere. Returns RSVP_OK,
 * RSVP_DIAG_C_IP_FRAGMENT_HELD or a refusal.
 */
enum rsvp_diag_counter rsvp_ipv6_find(struct rsvp_packet *packet);

#endif /* RSVP_IPV6_H */
