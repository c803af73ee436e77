/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The node's own addresses. */
#ifndef RSVP_ADDRESS_H
#define RSVP_ADDRESS_H

#include <linux/hash.h>
#include <linux/netdevice.h>
#include <linux/rtnetlink.h>
#include <net/l3mdev.h>

#include "net.h"

static inline u32 rsvp_addr_fold(const __be32 *addr, unsigned int alen)
{
	u64 half[2];

	if (alen == RSVP_ALEN4)
		return (__force u32)addr[0];
	__builtin_memcpy(half, addr, sizeof(half));
	return hash_64(half[0] * GOLDEN_RATIO_64 + half[1], 32);
}

static inline unsigned int rsvp_addr_filter_bit(const __be32 *addr,
						unsigned int alen)
{
	return hash_32(rsvp_addr_fold(addr, alen), RSVP_ADDR_FILTER_BITS);
}

/* @vrf is the index of a VRF device, or 0 for the default VRF. */
static inline bool rsvp_device_in_vrf(const struct net_device *dev, int vrf)
{
	return l3mdev_master_ifindex_rcu(dev) == vrf;
}

/* Is @addr an address of @dev, for RTN_LOCAL, or else a broadcast address? */
bool rsvp_device_has4(const struct net_device *dev, __be32 addr,
		      unsigned int type);

/*
 * RTN_LOCAL for an address that is assigned in the VRF of @dev, RTN_BROADCAST
 * for the broadcast address of such a one, and otherwise RTN_UNICAST
 */
unsigned int rsvp_addr_type(const struct net_device *dev, const __be32 *addr,
			    unsigned int alen);

/* As RTN_LOCAL above, but an IPv4 local route such as 127/8 counts too. */
bool rsvp_addr_is_routed_here(const struct net_device *dev, const __be32 *addr,
			      unsigned int alen);

/* Add the addresses that were there before the module was. */
void rsvp_addr_filter_fill(struct rsvp_net *rn);

int rsvp_address_init(void);
void rsvp_address_exit(void);

#endif /* RSVP_ADDRESS_H */
