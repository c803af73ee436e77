// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/ip.h>
#include <net/dst.h>
#include <net/ipv6.h>

#include "address.h"
#include "origin.h"

static bool is_rsvp(const struct sk_buff *skb, u8 family)
{
	unsigned int offset = 0;

	if (family == NFPROTO_IPV4)
		return ip_hdr(skb)->protocol == IPPROTO_RSVP;
	return ipv6_find_hdr(skb, &offset, IPPROTO_RSVP, NULL, NULL) ==
	       IPPROTO_RSVP;
}

/* A VRF device with a qdisc gets all that leaves, and the secret must not. */
static bool stays_here(const struct sk_buff *skb, const struct net_device *dev,
		       u8 family)
{
	if (dev->flags & IFF_LOOPBACK)
		return true;
	if (family == NFPROTO_IPV4)
		return rsvp_addr_type(dev, &ip_hdr(skb)->daddr, RSVP_ALEN4) ==
		       RTN_LOCAL;
	return rsvp_addr_type(dev, ipv6_hdr(skb)->daddr.s6_addr32,
			      RSVP_ALEN6) == RTN_LOCAL;
}

/*
 * Others' packets pass LOCAL_OUT too: those that MPLS hands to a VRF, which have
 * no socket, and those of an ipvlan container, whose socket is not of this node.
 */
unsigned int rsvp_origin_hook(void *rn, struct sk_buff *skb,
			      const struct nf_hook_state *state)
{
	const struct net_device *dev = skb_dst(skb)->dev;

	if (unlikely(dev->flags & IFF_LOOPBACK || netif_is_l3_master(dev)) &&
	    skb->sk && net_eq(sock_net(skb->sk), state->net) &&
	    is_rsvp(skb, state->pf) && stays_here(skb, dev, state->pf))
		rsvp_origin_mark(rn, skb);
	return NF_ACCEPT;
}
