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

/* What MPLS hands to a VRF can pass LOCAL_OUT too, but keeps its skb_iif. */
unsigned int rsvp_origin_mark(void *rn, struct sk_buff *skb,
			      const struct nf_hook_state *state)
{
	const struct net_device *dev = skb_dst(skb)->dev;

	if (unlikely(dev->flags & IFF_LOOPBACK || netif_is_l3_master(dev)) &&
	    !skb->skb_iif && is_rsvp(skb, state->pf) &&
	    stays_here(skb, dev, state->pf))
		__skb_set_sw_hash(skb, ((struct rsvp_net *)rn)->origin_secret,
				  true);
	return NF_ACCEPT;
}
