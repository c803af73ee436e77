/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Put an RSVP message in an IP packet and send it as the node's own. */
#ifndef RSVP_TRANSMIT_H
#define RSVP_TRANSMIT_H

#include <linux/skbuff.h>
#include <net/ipv6.h>
#include <net/route.h>

#include "route_cache.h"
#include "rsvp_diag.h"

/* The TTL of what this node sends by @route */
static __always_inline u8 rsvp_default_ttl(const struct net *net,
					   const struct rsvp_cached_route *route,
					   unsigned int alen)
{
	if (alen == RSVP_ALEN6)
		return ip6_dst_hoplimit(route->dst);
	/* ip4_dst_hoplimit() would take the RCU lock again to find @net. */
	return dst_metric_raw(route->dst, RTAX_HOPLIMIT) ?:
		       READ_ONCE(net->ipv4.sysctl_ip_default_ttl);
}

/*
 * @skb is linear and not cloned, holds just the message, and has headroom for
 * the IP and UDP headers. For UDP, the message's checksum must be set. @skb is
 * consumed. Returns RSVP_OK or the refusal.
 */
enum rsvp_diag_counter rsvp_transmit4(struct net *net, struct sk_buff *skb,
				      struct rsvp_cached_route *route, u8 ttl);
enum rsvp_diag_counter rsvp_transmit6(struct net *net, struct sk_buff *skb,
				      struct rsvp_cached_route *route, u8 ttl);

#endif /* RSVP_TRANSMIT_H */
