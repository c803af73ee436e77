/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Whom this node answers: addresses, IPsec, policy and rates. */
#ifndef RSVP_GUARD_H
#define RSVP_GUARD_H

#include <net/xfrm.h>

#include "packet.h"
#include "proto/admit.h"
#include "proto/reply.h"

static __always_inline bool rsvp_allowed(const struct rsvp_packet *packet,
					 const __be32 *addr, unsigned int alen)
{
	return rsvp_policy_allows(packet->config->policy, packet->ingress, addr,
				  alen);
}

/* Inside a VRF, the VRF device stands in for the loopback device. */
static __always_inline bool rsvp_is_loopback(const struct rsvp_packet *packet,
					     const struct net_device *dev)
{
	return dev->flags & IFF_LOOPBACK || dev->ifindex == packet->vrf;
}

/* MPLS and IPsec hand remote packets to those devices too. */
static __always_inline bool rsvp_from_wire(const struct rsvp_packet *packet,
					   unsigned int alen)
{
	return likely(!rsvp_is_loopback(packet, packet->ingress)) ||
	       !rsvp_addr_is_routed_here(packet->ingress, packet->saddr, alen);
}

static __always_inline bool rsvp_within_total(const struct rsvp_packet *packet)
{
	const struct rsvp_config *config = packet->config;
	struct rsvp_cpu __percpu *cpus = packet->rn->cpus;
	bool within;

	local_lock_nested_bh(&cpus->lock);
	within = rsvp_limit_total(packet->rn->limiter, &config->total_rate,
				  packet->now, &this_cpu_ptr(cpus)->credit,
				  config->generation);
	local_unlock_nested_bh(&cpus->lock);
	return within;
}

/* Prefix and ingress interface decide before a token is spent. */
static __always_inline enum rsvp_diag_counter
rsvp_guard_packet(const struct rsvp_packet *packet, const struct rsvp_msg *msg,
		  unsigned int alen)
{
	const __be32 *requester = rsvp_requester_addr(msg);
	const struct rsvp_config *config = packet->config;
	struct rsvp_limiter *limiter = packet->rn->limiter;
	enum rsvp_diag_counter refusal;

	refusal = rsvp_admit(msg, packet->daddr, rsvp_from_wire(packet, alen),
			     alen);
	if (unlikely(refusal))
		return refusal;
	if (alen == RSVP_ALEN4 &&
	    (skb_rtable(packet->skb)->rt_flags & RTCF_BROADCAST ||
	     rsvp_packet_addr_type(packet, requester, alen) == RTN_BROADCAST))
		return RSVP_DIAG_C_BAD_ADDRESS;

	/* The stack makes this check only after LOCAL_IN. */
	if (!xfrm_policy_check(NULL, XFRM_POLICY_IN, packet->skb,
			       alen == RSVP_ALEN4 ? AF_INET : AF_INET6))
		return RSVP_DIAG_C_IPSEC_DENIED;
	if (!rsvp_allowed(packet, requester, alen) ||
	    (!rsvp_addr_equal(packet->saddr, requester, alen) &&
	     !rsvp_allowed(packet, packet->saddr, alen)))
		return RSVP_DIAG_C_POLICY_DENIED;

	/* In this order, a noisy requester does not use up the total. */
	if (!rsvp_limit_requester(limiter, &config->requester_rate, packet->now,
				  requester, alen))
		return RSVP_DIAG_C_RATE_LIMITED;
	if (!rsvp_within_total(packet))
		return RSVP_DIAG_C_TOTAL_RATE_LIMITED;
	return RSVP_OK;
}

/*
 * A reply to one of our own addresses comes in again on the loopback device,
 * out of reach of the rules for this ingress. So apply them to the rest now.
 */
static inline bool rsvp_detour_allowed(const struct rsvp_packet *packet,
				       const struct rsvp_msg *msg,
				       const __be32 *node)
{
	unsigned int alen = msg->alen;
	struct rsvp_egress egress;

	if (!rsvp_route_back(&egress, packet, node, 0, alen) ||
	    !egress.is_local)
		return true;
	while (node != msg->route->nodes) {
		node -= alen / 4;
		if (!rsvp_allowed(packet, node, alen))
			return false;
	}
	return true;
}

/* The requester has passed policy already. */
static __always_inline enum rsvp_diag_counter
rsvp_guard_reply(const struct rsvp_packet *packet, const struct rsvp_msg *msg,
		 bool at_last_hop, unsigned int alen)
{
	const __be32 *node = rsvp_reply_node(msg, at_last_hop);

	if (!node)
		return RSVP_OK;
	if (alen == RSVP_ALEN4 &&
	    rsvp_packet_addr_type(packet, node, alen) == RTN_BROADCAST)
		return RSVP_DIAG_C_BAD_ADDRESS;
	if (!rsvp_allowed(packet, node, alen) ||
	    (packet->config->policy->names_interface &&
	     !rsvp_detour_allowed(packet, msg, node)))
		return RSVP_DIAG_C_POLICY_DENIED;
	return RSVP_OK;
}

#endif /* RSVP_GUARD_H */
