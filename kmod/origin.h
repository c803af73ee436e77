/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Tell the node's own messages from remote ones that MPLS has handed to the
 * loopback or a VRF device. At LOCAL_IN the two look the same, and a source address
 * can be forged. So our own get a secret flow hash at LOCAL_OUT, much as a
 * connected socket gives its packets a random one.
 */
#ifndef RSVP_ORIGIN_H
#define RSVP_ORIGIN_H

#include "net.h"

/* A hook for LOCAL_OUT, whose data is the &struct rsvp_net */
unsigned int rsvp_origin_hook(void *rn, struct sk_buff *skb,
			      const struct nf_hook_state *state);

static inline void rsvp_origin_mark(const struct rsvp_net *rn,
				    struct sk_buff *skb)
{
	__skb_set_sw_hash(skb, rn->origin_secret, true);
}

/* A network card's hash has no sw_hash, so a neighbour cannot steer it to ours. */
static inline bool rsvp_origin_is_local(const struct rsvp_net *rn,
					const struct sk_buff *skb)
{
	return skb->hash == rn->origin_secret && skb->sw_hash && skb->l4_hash;
}

#endif /* RSVP_ORIGIN_H */
