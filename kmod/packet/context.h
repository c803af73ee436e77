/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the packet path keeps for one packet, and for each CPU. */
#ifndef RSVP_PACKET_CONTEXT_H
#define RSVP_PACKET_CONTEXT_H

#include <linux/local_lock.h>
#include <linux/skbuff.h>

#include "net.h"
#include "proto/responder.h"

#define RSVP_ROUTE_CACHE_BITS 7
#define RSVP_FLOW_CACHE_BITS 4
/* The SESSION and sender of an IPv6 P2MP LSP */
#define RSVP_SHORT_KEY_OBJECTS (28 + RSVP_MAX_SENDER_LEN)

/* Room for a key of any known form, but not for every opaque SESSION */
union rsvp_short_key {
	struct rsvp_key key;
	u8 room[RSVP_KEY_ROOM(RSVP_SHORT_KEY_OBJECTS)];
};

/**
 * struct rsvp_context - a protocol 46 packet on its way through the responder
 * @packet: what the protocol needs to know of it
 * @dsfield: its DSCP, and zeros for ECN
 * @early: it was taken at an ingress hook, so it has no route
 * @link_is_lost: it is from the wire, but @ingress is not where it came in
 * @rn: its namespace
 * @config: the configuration that applies to it
 * @skb: the packet from its IP header on; NULL once it is no longer ours
 * @fragment: a reply fragment that is about to be sent
 * @ingress: where it came in: in a VRF the enslaved device, not the master
 * @link: the same, but for an ipvlan device in l3s mode its parent, and if
 *	@link_is_lost the loopback or VRF device
 * @now: jiffies
 * @offset: of the RSVP message in @skb
 * @vrf: index of the VRF device, or 0
 * @mark: for what is sent in answer
 * @search: for a DREQ's path. Its key is NULL for a DREP, or if it would not fit.
 * @short_key: where that key is
 */
struct rsvp_context {
	struct rsvp_packet packet;
	u8 dsfield;
	bool early;
	bool link_is_lost;
	struct rsvp_net *rn;
	const struct rsvp_config *config;
	struct sk_buff *skb;
	struct sk_buff *fragment;
	struct net_device *ingress;
	struct net_device *link;
	u64 now;
	unsigned int offset;
	int vrf;
	u32 mark;
	struct rsvp_search search;
	union rsvp_short_key short_key;
};

#define rsvp_context_of(ptr) container_of(ptr, struct rsvp_context, packet)

/*
 * Messages are read in place. Where that needs alignment, drivers align the IP
 * header, but a tunnel with an inner Ethernet header undoes it.
 */
static inline bool rsvp_is_misaligned(const void *message)
{
	return (NET_IP_ALIGN ||
		!IS_ENABLED(CONFIG_HAVE_EFFICIENT_UNALIGNED_ACCESS)) &&
	       !rsvp_is_aligned(message);
}

/**
 * struct rsvp_cached_route - the way for one destination, port, VRF, scope, mark
 *	and DSCP
 * @way: the result. Its route holds a reference, but keeps no device alive:
 *	when one goes, the stack moves its routes to the blackhole device.
 * @tick: jiffies at the lookup. A gateway can fail, or an address be
 *	deprecated, without dst_check() noticing, so the next tick looks again.
 * @cookie: for dst_check()
 * @vrf: index of the VRF device, or 0
 * @scope: the interface of a link-local destination, or 0
 * @mark: the firewall mark
 * @dsfield: the DSCP
 * @ids_left: of the reserved block of IPv4 identifiers
 */
struct rsvp_cached_route {
	struct rsvp_way way;
	u64 tick;
	u32 cookie;
	int vrf;
	int scope;
	u32 mark;
	u8 dsfield;
	u8 ids_left;
};

/**
 * struct rsvp_local_flow - packets that the stack would deliver to this node
 * @saddr: from there
 * @daddr: to there
 * @tick: jiffies when that was found; as a cached route, it lasts no longer
 * @generation: of the namespace's addresses then
 * @ifindex: on this device
 * @mark: with this mark
 * @dsfield: and this DSCP
 */
struct rsvp_local_flow {
	__be32 saddr[RSVP_ADDR_WORDS];
	__be32 daddr[RSVP_ADDR_WORDS];
	u64 tick;
	int generation;
	int ifindex;
	u32 mark;
	u8 dsfield;
};

/**
 * struct rsvp_reading - when the clock was last read, as clock.c tells that
 * @tick: jiffies
 * @time: what it said; see rsvp_ntp_time()
 * @softirqs: how many this CPU had begun
 * @packets: how many its stack had received
 */
struct rsvp_reading {
	u64 tick;
	__be32 time;
	unsigned int softirqs;
	unsigned int packets;
};

/**
 * struct rsvp_coming - requests that prefetch.c has seen on their way in
 * @count: how many
 * @sums: of their keys
 */
struct rsvp_coming {
	unsigned int count;
	u64 sums[64];
};

/**
 * struct rsvp_cpu - what one CPU needs to answer
 * @lock: on RT, one packet can preempt another although bottom halves are off.
 *	It is never held while sending, which may lead back into the hook.
 * @credit: its share of the total rate
 * @reading: its last of the clock
 * @coming: requests that it is about to deliver
 * @routes: its cached routes, for IPv4 and then for IPv6
 * @flows: for early mode, likewise
 */
struct rsvp_cpu {
	local_lock_t lock;
	struct rsvp_credit credit;
	struct rsvp_reading reading;
	struct rsvp_coming coming;
	struct rsvp_cached_route routes[2 << RSVP_ROUTE_CACHE_BITS];
	struct rsvp_local_flow flows[2][1 << RSVP_FLOW_CACHE_BITS];
};

/*
 * The packet path of ipv4.c and of ipv6.c, for a packet that came in on @in,
 * or is at an ingress hook if that is NULL. Under RCU.
 * Each returns a netfilter verdict.
 */
unsigned int rsvp_receive4(struct rsvp_net *rn, struct sk_buff *skb,
			   struct net_device *in);
unsigned int rsvp_receive6(struct rsvp_net *rn, struct sk_buff *skb,
			   struct net_device *in);

/* Its second half, for a message that has waited. That is dropped if it has no device. */
void rsvp_resume4(struct rsvp_context *ctx, struct rsvp_msg *msg);
void rsvp_resume6(struct rsvp_context *ctx, struct rsvp_msg *msg);

/* Start the lookup for a packet at an ingress hook, which is left as it is. */
void rsvp_foresee4(struct rsvp_net *rn, const struct sk_buff *skb);
void rsvp_foresee6(struct rsvp_net *rn, const struct sk_buff *skb);

#endif /* RSVP_PACKET_CONTEXT_H */
