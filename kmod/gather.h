/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Collect the facts for a DREQ from the state table, devices and routes. */
#ifndef RSVP_GATHER_H
#define RSVP_GATHER_H

#include <linux/ktime.h>
#include <net/addrconf.h>

#include "interface.h"
#include "packet.h"
#include "proto/parse.h"

static __always_inline const struct rsvp_entry *
rsvp_find_path(const struct rsvp_packet *packet, const struct rsvp_msg *msg,
	       unsigned int alen)
{
	union rsvp_key_buffer buffer __uninitialized;
	const struct rsvp_entry *entry;
	const struct rsvp_key *key;

	key = rsvp_key_init(&buffer, packet->vrf, msg->session, msg->sender,
			    alen);
	if (unlikely(!key))
		return NULL;
	entry = rsvp_table_lookup(&packet->rn->table, key);
	return entry && rsvp_path_is_live(&entry->path, packet->now) ? entry :
								       NULL;
}

/*
 * The reservation that the request's LIH names, else the one on the ingress
 * interface. The LAST-HOP is asked from anywhere, so there any other will do.
 */
static __always_inline const struct rsvp_resv *
rsvp_find_resv(const struct rsvp_packet *packet, const struct rsvp_entry *entry,
	       __be32 lih, bool at_last_hop)
{
	const struct rsvp_resv *resv, *best = NULL;

	rsvp_for_each_resv(resv, entry) {
		if (!rsvp_resv_is_live(resv, packet->now))
			continue;
		if (lih && resv->lih == lih)
			return resv;
		if (resv->oif == packet->ingress->ifindex ||
		    (at_last_hop && !best))
			best = resv;
	}
	return best;
}

static __always_inline struct net_device *
rsvp_device(const struct rsvp_packet *packet, int ifindex)
{
	if (likely(ifindex == packet->ingress->ifindex))
		return packet->ingress;
	return dev_get_by_index_rcu(packet->rn->net, ifindex);
}

/* A route to the neighbour may name the source that the operator wants. */
static noinline void rsvp_gather_borrowed(__be32 *addr,
					  const struct rsvp_packet *packet,
					  const struct net_device *dev,
					  const __be32 *neighbour,
					  unsigned int alen)
{
	struct rsvp_egress egress;
	bool routed;

	routed = rsvp_addr_is_remote(neighbour, alen) &&
		 rsvp_route_to(&egress, packet, neighbour, dev->ifindex, 0,
			       alen) &&
		 egress.dst->dev == dev;
	rsvp_borrow_addr(addr, packet->rn->net, packet->vrf,
			 routed ? egress.saddr : NULL, alen);
}

/* Set @addr to the address that stands for @dev, if there is one. */
static __always_inline void
rsvp_gather_addr(__be32 *addr, const struct rsvp_packet *packet,
		 const struct net_device *dev, const __be32 *neighbour,
		 const __be32 *preferred, unsigned int alen)
{
	const __be32 *own = NULL;

	if (likely(dev == packet->ingress) ||
	    rsvp_device_in_vrf(dev, packet->vrf))
		own = rsvp_device_addr(dev, neighbour, preferred, alen);
	if (likely(own))
		rsvp_addr_copy(addr, own, alen);
	else
		rsvp_gather_borrowed(addr, packet, dev, neighbour, alen);
}

/* The session's address if it is unicast, else NULL */
static __always_inline const __be32 *rsvp_receiver(const struct rsvp_msg *msg,
						   unsigned int alen)
{
	const __be32 *addr = rsvp_object_body(msg->session);

	if (!rsvp_session_form(msg->session->ctype)->alen)
		return NULL;
	return rsvp_addr_is_unicast(addr, alen) ? addr : NULL;
}

/* At a LAST-HOP that has no reservation */
static __always_inline void
rsvp_gather_towards(struct rsvp_facts *facts, const struct rsvp_packet *packet,
		    const __be32 *receiver, unsigned int alen)
{
	struct rsvp_egress egress __uninitialized;

	if (rsvp_is_local(packet, receiver, alen))
		rsvp_addr_copy(facts->outgoing, receiver, alen);
	else if (rsvp_route_back(&egress, packet, receiver, 0, alen))
		rsvp_addr_copy(facts->outgoing, egress.ifaddr, alen);
}

static __always_inline void
rsvp_gather_outgoing(struct rsvp_facts *facts, const struct rsvp_packet *packet,
		     const struct rsvp_msg *msg, const struct rsvp_entry *entry,
		     bool at_last_hop, unsigned int alen)
{
	const __be32 *neighbour = rsvp_object_body(msg->hop);
	const struct net_device *dev = packet->ingress;
	const struct rsvp_resv *resv = NULL;

	if (likely(entry))
		resv = rsvp_find_resv(packet, entry, neighbour[alen / 4],
				      at_last_hop);
	facts->resv = resv ? &resv->state : NULL;
	if (resv)
		dev = rsvp_device(packet, resv->oif);

	if (at_last_hop) {
		const __be32 *receiver = rsvp_receiver(msg, alen);

		if (!resv) {
			if (receiver)
				rsvp_gather_towards(facts, packet, receiver,
						    alen);
			return;
		}
		neighbour = receiver ?: neighbour;
	}
	if (likely(dev))
		rsvp_gather_addr(facts->outgoing, packet, dev, neighbour,
				 packet->daddr, alen);
}

static __always_inline unsigned int
rsvp_device_mtu(const struct net_device *dev, unsigned int alen)
{
	const struct inet6_dev *in6 = alen == RSVP_ALEN6 ? __in6_dev_get(dev) :
							   NULL;

	return in6 ? READ_ONCE(in6->cnf.mtu6) : READ_ONCE(dev->mtu);
}

/* Returns whether there is a route to the previous hop, which is @onward. */
static __always_inline bool
rsvp_gather_incoming(struct rsvp_facts *facts, struct rsvp_egress *onward,
		     const struct rsvp_packet *packet,
		     const struct rsvp_path *path, unsigned int alen)
{
	const struct net_device *routed = NULL, *dev = NULL;
	const __be32 *phop = path->state.phop;

	if (!rsvp_addr_is_zero(phop, alen) &&
	    rsvp_route_to(onward, packet, phop, path->iif, 0, alen))
		routed = onward->dst->dev;
	if (path->iif && !(routed && routed->ifindex == path->iif))
		dev = rsvp_device(packet, path->iif);
	if (unlikely(dev)) {
		rsvp_gather_addr(facts->incoming, packet, dev, phop, phop,
				 alen);
		facts->mtu = rsvp_device_mtu(dev, alen);
	} else if (likely(routed)) {
		rsvp_addr_copy(facts->incoming, onward->ifaddr, alen);
		facts->mtu = rsvp_device_mtu(routed, alen);
	}
	return routed;
}

/* If @facts->can_forward, @onward is set to the way to the previous hop. */
static __always_inline void rsvp_gather(struct rsvp_facts *facts,
					struct rsvp_egress *onward,
					const struct rsvp_packet *packet,
					const struct rsvp_msg *msg,
					bool at_last_hop, unsigned int alen)
{
	const struct rsvp_entry *entry = rsvp_find_path(packet, msg, alen);
	struct timespec64 time __uninitialized;

	ktime_get_real_ts64(&time);
	facts->arrival = rsvp_ntp_time(time.tv_sec, time.tv_nsec);
	facts->ip_ttl = packet->ttl;
	facts->path = NULL;
	facts->can_forward = false;
	memset(facts->incoming, 0, alen);
	memset(facts->outgoing, 0, alen);
	rsvp_gather_outgoing(facts, packet, msg, entry, at_last_hop, alen);
	if (unlikely(!entry))
		return;

	facts->path = &entry->path.state;
	facts->sender = rsvp_key_sender(&entry->key);
	facts->can_forward =
		rsvp_gather_incoming(facts, onward, packet, &entry->path,
				     alen) &&
		!rsvp_is_local(packet, rsvp_object_body(msg->sender), alen);
	/* A node with no global address cannot put itself in a ROUTE. */
	if (msg->route && rsvp_addr_is_zero(facts->incoming, alen))
		facts->can_forward = false;
}

#endif /* RSVP_GATHER_H */
