/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The address that stands for an interface in a response or a ROUTE. */
#ifndef RSVP_INTERFACE_H
#define RSVP_INTERFACE_H

#include <linux/inetdevice.h>
#include <net/addrconf.h>

#include "proto/addr.h"

static __always_inline bool rsvp_addr_is_global(const __be32 *addr,
						unsigned int alen)
{
	return rsvp_addr_is_remote(addr, alen) &&
	       !rsvp_addr_is_link_local(addr, alen);
}

static __always_inline const __be32 *
rsvp_device_addr4(const struct net_device *dev, const __be32 *neighbour,
		  const __be32 *preferred)
{
	const struct in_device *in4 = __in_dev_get_rcu(dev);
	const struct in_ifaddr *ifa;
	const __be32 *best = NULL;

	if (unlikely(!in4))
		return NULL;
	in_dev_for_each_ifa_rcu(ifa, in4) {
		if (!rsvp_addr_is_global(&ifa->ifa_local, RSVP_ALEN4) ||
		    ifa->ifa_scope > RT_SCOPE_LINK)
			continue;
		if (inet_ifa_match(*neighbour, ifa))
			return &ifa->ifa_local;
		if (!best || ifa->ifa_local == *preferred)
			best = &ifa->ifa_local;
	}
	return best;
}

static __always_inline const __be32 *
rsvp_device_addr6(const struct net_device *dev, const __be32 *neighbour,
		  const __be32 *preferred)
{
	const struct inet6_dev *in6 = __in6_dev_get(dev);
	const struct inet6_ifaddr *ifa;
	const __be32 *best = NULL;

	if (unlikely(!in6))
		return NULL;
	list_for_each_entry_rcu(ifa, &in6->addr_list, if_list) {
		const __be32 *addr = ifa->addr.s6_addr32;

		if (!rsvp_addr_is_global(addr, RSVP_ALEN6) ||
		    ifa->flags & (IFA_F_TENTATIVE | IFA_F_DEPRECATED))
			continue;
		if (ipv6_prefix_equal(&ifa->addr,
				      (const struct in6_addr *)neighbour,
				      ifa->prefix_len))
			return addr;
		if (!best || rsvp_addr_equal(addr, preferred, RSVP_ALEN6))
			best = addr;
	}
	return best;
}

/*
 * The address of @dev that is in @neighbour's subnet, else @preferred if @dev
 * has that, else any, else NULL. Link-local addresses do not count, nor those
 * that the stack avoids as a source. Under RCU.
 */
static __always_inline const __be32 *
rsvp_device_addr(const struct net_device *dev, const __be32 *neighbour,
		 const __be32 *preferred, unsigned int alen)
{
	return alen == RSVP_ALEN4 ?
		       rsvp_device_addr4(dev, neighbour, preferred) :
		       rsvp_device_addr6(dev, neighbour, preferred);
}

/*
 * For a device that has none, set @addr to a global address of the VRF: @source
 * if that is one, which routing chose and may be NULL, or else the one that the
 * stack prefers. @addr is left alone if there is none. Under RCU.
 */
void rsvp_borrow_addr(__be32 *addr, struct net *net, int vrf,
		      const __be32 *source, unsigned int alen);

#endif /* RSVP_INTERFACE_H */
