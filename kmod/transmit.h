/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Put an RSVP message in an IP packet and send it as the node's own. */
#ifndef RSVP_TRANSMIT_H
#define RSVP_TRANSMIT_H

#include <linux/skbuff.h>
#include <net/ipv6.h>
#include <net/route.h>

#include "packet.h"
#include "rsvp_diag.h"

/* The TTL of what this node sends by @egress */
static __always_inline u8 rsvp_default_ttl(const struct net *net,
					   const struct rsvp_egress *egress,
					   unsigned int alen)
{
	if (alen == RSVP_ALEN6)
		return ip6_dst_hoplimit(egress->dst);
	/* ip4_dst_hoplimit() would take the RCU lock again to find @net. */
	return dst_metric_raw(egress->dst, RTAX_HOPLIMIT) ?:
		       READ_ONCE(net->ipv4.sysctl_ip_default_ttl);
}

/*
 * @skb is linear and not cloned, holds just the message, and has headroom for
 * the IP and UDP headers. For UDP, the message's checksum must be set. @skb is
 * consumed. Returns RSVP_OK or the refusal.
 */
enum rsvp_diag_counter rsvp_transmit4(struct net *net, struct sk_buff *skb,
				      const struct rsvp_egress *egress, u8 ttl);
enum rsvp_diag_counter rsvp_transmit6(struct net *net, struct sk_buff *skb,
				      const struct rsvp_egress *egress, u8 ttl);

static __always_inline enum rsvp_diag_counter
rsvp_transmit(struct net *net, struct sk_buff *skb,
	      const struct rsvp_egress *egress, u8 ttl, unsigned int alen)
{
	if (alen == RSVP_ALEN4)
		return rsvp_transmit4(net, skb, egress, ttl);
	return rsvp_transmit6(net, skb, egress, ttl);
}

/*
 * As rsvp_transmit(), but have the datagram arrive as if @packet's source had
 * sent it the way that @packet came. It then gets no further than one that the
 * source could have sent.
 */
enum rsvp_diag_counter rsvp_receive_as_sent(const struct rsvp_packet *packet,
					    struct sk_buff *skb,
					    const struct rsvp_egress *egress,
					    u8 ttl, unsigned int alen);

/* A buffer of @len octets that is fit for these, or NULL */
struct sk_buff *rsvp_alloc_message(unsigned int len, unsigned int alen);

/* Free @skb with the stack's nearest drop reason. Returns @refusal. */
enum rsvp_diag_counter rsvp_drop(struct sk_buff *skb,
				 enum rsvp_diag_counter refusal);

#endif /* RSVP_TRANSMIT_H */
