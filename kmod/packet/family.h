/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The packet path is compiled once for each address family, so that addresses
 * have a constant length. ipv4.c and ipv6.c each define ALEN, FAMILY,
 * ETHERTYPE and IP_HEADER_LEN, include this, and define the functions that it
 * declares. Their entry points are flattened: all that they call is inlined, except
 * the functions for rare cases, which are marked noinline.
 */
#ifndef RSVP_PACKET_FAMILY_H
#define RSVP_PACKET_FAMILY_H

#define RSVP_LINKAGE static

#include <net/flow.h>

#include "context.h"

/* Fill in the addresses, TTL, DSCP and mark. */
static void read_ip_header(struct rsvp_context *ctx);

/*
 * For protocol 46 that nothing has checked: its length, if its header is valid and
 * has no options, and it is not a fragment; else 0.
 */
static unsigned int plain_packet_len(const struct sk_buff *skb);

/* For one to a local address: would the stack accept it from there? */
static bool stack_would_deliver(struct sk_buff *skb);

/* The device in a VRF on which a packet came */
static int enslaved_ifindex(const struct sk_buff *skb);

/* Set @ctx->offset, to 0 if there is no message. Then the result says why. */
static enum rsvp_diag_counter find_message(struct rsvp_context *ctx);

/*
 * The address of @dev that is in @neighbour's subnet, else @preferred if @dev
 * has that, else any, else NULL. Link-local addresses do not count, nor those
 * that the stack avoids as a source.
 */
static const __be32 *device_addr(const struct net_device *dev,
				 const __be32 *neighbour,
				 const __be32 *preferred);

/* Set @addr to the global address that the stack prefers in a VRF, if any. */
static void preferred_addr(__be32 *addr, const struct net_device *master,
			   int vrf);

static unsigned int device_mtu(const struct net_device *dev);

/* Describe @way as the stack's lookups want it. */
static void describe_flow(struct flowi *flowi, const struct rsvp_context *ctx,
			  const struct rsvp_way *way, int oif);

/* Fill in @slot's route and source, and set @neighbour to the next node. */
static bool look_up_route(struct rsvp_cached_route *slot, __be32 *neighbour,
			  struct net *net, struct flowi *flowi);

/* Give @way, a copy of @slot's, what differs from packet to packet. */
static void stamp_way(struct rsvp_way *way, struct rsvp_cached_route *slot,
		      struct net *net);

/* Add the pseudo-header to the @sum of a UDP datagram. */
static __sum16 udp_checksum(const struct rsvp_way *way, unsigned int len,
			    __wsum sum);

static void push_ip_header(struct sk_buff *skb, const struct rsvp_way *way,
			   u8 dsfield);
static int local_out(struct net *net, struct sk_buff *skb);

/* The MTU of @skb's route, and its neighbour or an ERR_PTR() */
static unsigned int route_mtu(const struct dst_entry *dst);
static struct neighbour *find_neighbour(struct sk_buff *skb,
					bool *other_family);

#include "proto/edit.c"
#include "proto/hop.c"
#include "proto/key.c"
#include "proto/parse.c"
#include "proto/responder.c"
#include "proto/select.c"

#include "clock.c"
#include "guard.c"
#include "ingress.c"
#include "prefetch.c"
#include "route.c"

#include "gather.c"
#include "send.c"

#include "early.c"

#include "receive.c"

#endif /* RSVP_PACKET_FAMILY_H */
