/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A protocol 46 packet on its way through the responder. */
#ifndef RSVP_PACKET_H
#define RSVP_PACKET_H

#include "net.h"

/**
 * struct rsvp_packet - what the hook found out, for the responder
 * @rn: its namespace
 * @cpu: this CPU's part of that
 * @config: the configuration that applies to it
 * @skb: the packet from its IP header on; NULL once it has been sent
 * @ingress: where it came in: in a VRF the enslaved device, not the master
 * @now: jiffies
 * @offset: of the RSVP message in @skb
 * @vrf: index of the VRF device, or 0
 * @mark: for what is sent in answer
 * @saddr: its IP source
 * @daddr: its IP destination
 * @ttl: its IP TTL
 */
struct rsvp_packet {
	struct rsvp_net *rn;
	struct rsvp_cpu *cpu;
	const struct rsvp_config *config;
	struct sk_buff *skb;
	struct net_device *ingress;
	u64 now;
	unsigned int offset;
	int vrf;
	u32 mark;
	__be32 saddr[RSVP_ADDR_WORDS];
	__be32 daddr[RSVP_ADDR_WORDS];
	u8 ttl;
};

static __always_inline unsigned int
rsvp_packet_addr_type(const struct rsvp_packet *packet, const __be32 *addr,
		      unsigned int alen)
{
	return rsvp_addr_type(&packet->rn->locals, packet->ingress, addr, alen);
}

static __always_inline bool rsvp_is_local(const struct rsvp_packet *packet,
					  const __be32 *addr, unsigned int alen)
{
	return rsvp_addr_equal(addr, packet->daddr, alen) ||
	       rsvp_packet_addr_type(packet, addr, alen) == RTN_LOCAL;
}

/* @link scopes a link-local @daddr. @port is 0 for protocol 46. */
static __always_inline struct rsvp_cached_route *
rsvp_route_to(const struct rsvp_packet *packet, const __be32 *daddr, int link,
	      __be16 port, unsigned int alen)
{
	const struct rsvp_flow flow = {
		.vrf = packet->vrf,
		.scope = rsvp_addr_is_link_local(daddr, alen) ? link : 0,
		.mark = packet->mark,
		.port = port,
	};

	return rsvp_route_get(&packet->cpu->routes, packet->rn->net, &flow,
			      daddr, alen);
}

#endif /* RSVP_PACKET_H */
