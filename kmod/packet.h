/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A protocol 46 packet on its way through the responder. */
#ifndef RSVP_PACKET_H
#define RSVP_PACKET_H

#include "net.h"

/**
 * struct rsvp_packet - what the hook found out, for the responder
 * @rn: its namespace
 * @config: the configuration that applies to it
 * @skb: the packet from its IP header on; NULL once it is no longer ours
 * @ingress: where it came in: in a VRF the enslaved device, not the master
 * @link: the same, but for an ipvlan device in l3s mode its parent
 * @now: jiffies
 * @offset: of the RSVP message in @skb
 * @vrf: index of the VRF device, or 0
 * @mark: for what is sent in answer
 * @saddr: its IP source
 * @daddr: its IP destination
 * @ttl: its IP TTL
 * @dsfield: its DSCP, and zeros for ECN
 */
struct rsvp_packet {
	struct rsvp_net *rn;
	const struct rsvp_config *config;
	struct sk_buff *skb;
	struct net_device *ingress;
	struct net_device *link;
	u64 now;
	unsigned int offset;
	int vrf;
	u32 mark;
	__be32 saddr[RSVP_ADDR_WORDS];
	__be32 daddr[RSVP_ADDR_WORDS];
	u8 ttl;
	u8 dsfield;
};

static __always_inline unsigned int
rsvp_packet_addr_type(const struct rsvp_packet *packet, const __be32 *addr,
		      unsigned int alen)
{
	return rsvp_addr_type(&packet->rn->locals, packet->ingress, addr, alen);
}

/* The address at which the packet reached us counts, assigned or not. */
static __always_inline bool rsvp_is_local(const struct rsvp_packet *packet,
					  const __be32 *addr, unsigned int alen)
{
	return rsvp_addr_equal(addr, packet->daddr, alen) ||
	       rsvp_packet_addr_type(packet, addr, alen) == RTN_LOCAL;
}

/* @scope is the device of a link-local @daddr. @port is 0 for protocol 46. */
static __always_inline bool rsvp_route_to(struct rsvp_egress *egress,
					  const struct rsvp_packet *packet,
					  const __be32 *daddr, int scope,
					  __be16 port, unsigned int alen)
{
	struct rsvp_cpu __percpu *cpus = packet->rn->cpus;
	const struct rsvp_flow flow = {
		.vrf = packet->vrf,
		.scope = rsvp_addr_is_link_local(daddr, alen) ? scope : 0,
		.mark = packet->mark,
		.port = port,
		.dsfield = packet->dsfield,
	};
	bool found;

	local_lock_nested_bh(&cpus->lock);
	found = rsvp_route_get(egress, &this_cpu_ptr(cpus)->routes,
			       packet->rn->net, &flow, daddr, packet->now,
			       alen);
	local_unlock_nested_bh(&cpus->lock);
	return found;
}

/* The same for an address in the packet: a link-local one is on its link. */
static __always_inline bool rsvp_route_back(struct rsvp_egress *egress,
					    const struct rsvp_packet *packet,
					    const __be32 *addr, __be16 port,
					    unsigned int alen)
{
	return rsvp_route_to(egress, packet, addr, packet->ingress->ifindex,
			     port, alen);
}

#endif /* RSVP_PACKET_H */
