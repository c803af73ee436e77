/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The node's own addresses. */
#ifndef RSVP_ADDRESS_H
#define RSVP_ADDRESS_H

#include <linux/bitops.h>
#include <linux/hash.h>
#include <linux/netdevice.h>
#include <linux/rtnetlink.h>
#include <net/l3mdev.h>

#include "proto/addr.h"

#define RSVP_LOCALS_BITS 12

/**
 * struct rsvp_locals - spares most addresses a lookup in the routing table
 * @seen: the hash of every local or broadcast address that the namespace has
 *	had. Bits are only ever set, so a stale one costs just that lookup.
 */
struct rsvp_locals {
	DECLARE_BITMAP(seen, 1 << RSVP_LOCALS_BITS);
};

static __always_inline u32 rsvp_addr_fold(const __be32 *addr, unsigned int alen)
{
	u64 half[2];

	if (alen == RSVP_ALEN4)
		return (__force u32)addr[0];
	memcpy(half, addr, sizeof(half));
	return hash_64(half[0] * GOLDEN_RATIO_64 + half[1], 32);
}

static __always_inline unsigned int rsvp_locals_bit(const __be32 *addr,
						    unsigned int alen)
{
	return hash_32(rsvp_addr_fold(addr, alen), RSVP_LOCALS_BITS);
}

/* @vrf is the index of a VRF device, or 0 for the default VRF. */
static __always_inline bool rsvp_device_in_vrf(const struct net_device *dev,
					       int vrf)
{
	return l3mdev_master_ifindex_rcu(dev) == vrf;
}

/*
 * RTN_LOCAL for an address that is assigned in the VRF of @dev, RTN_BROADCAST
 * for the broadcast address of such a one, and otherwise RTN_UNICAST
 */
unsigned int rsvp_addr_lookup_type(const struct net_device *dev,
				   const __be32 *addr, unsigned int alen);

/* As RTN_LOCAL above, but an IPv4 local route such as 127/8 counts too. */
bool rsvp_addr_is_routed_here(const struct net_device *dev, const __be32 *addr,
			      unsigned int alen);

/* rsvp_addr_lookup_type(), but quick for most addresses */
static __always_inline unsigned int
rsvp_addr_type(const struct rsvp_locals *locals, const struct net_device *dev,
	       const __be32 *addr, unsigned int alen)
{
	if (likely(!test_bit(rsvp_locals_bit(addr, alen), locals->seen)))
		return RTN_UNICAST;
	return rsvp_addr_lookup_type(dev, addr, alen);
}

/* Add the addresses that were there before the module was. */
void rsvp_locals_fill(struct rsvp_locals *locals, struct net *net);

int rsvp_address_init(void);
void rsvp_address_exit(void);

#endif /* RSVP_ADDRESS_H */
