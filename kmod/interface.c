// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <net/l3mdev.h>

#include "interface.h"

/* The VRF device comes first, as the loopback device does outside VRFs. */
const __be32 *rsvp_borrowed_addr(const struct net_device *unnumbered,
				 const __be32 *neighbour, unsigned int alen)
{
	struct net_device *dev = l3mdev_master_dev_rcu(unnumbered);
	const __be32 *addr = NULL;
	int vrf = 0;

	/* A route whose device is going points here, into another namespace. */
	if (unnumbered == blackhole_netdev)
		return NULL;
	if (dev) {
		vrf = dev->ifindex;
		addr = rsvp_device_addr(dev, neighbour, neighbour, alen);
	}
	for_each_netdev_rcu(dev_net(unnumbered), dev) {
		if (addr)
			break;
		if (netif_running(dev) && l3mdev_master_ifindex_rcu(dev) == vrf)
			addr = rsvp_device_addr(dev, neighbour, neighbour,
						alen);
	}
	return addr;
}
