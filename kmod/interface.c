// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "address.h"
#include "interface.h"

static bool lend4(__be32 *addr, const struct net_device *dev)
{
	const struct in_device *in4 = __in_dev_get_rcu(dev);
	const struct in_ifaddr *ifa;

	if (!in4 || !netif_running(dev))
		return false;
	in_dev_for_each_ifa_rcu(ifa, in4) {
		if (ifa->ifa_scope < RT_SCOPE_LINK &&
		    rsvp_addr_is_global(&ifa->ifa_local, RSVP_ALEN4)) {
			*addr = ifa->ifa_local;
			return true;
		}
	}
	return false;
}

/*
 * This is the order of inet_select_addr(), which we cannot use: it takes an
 * address in 169.254/16 for a global one unless its scope says otherwise.
 */
static void borrow4(__be32 *addr, const struct net_device *master, int vrf)
{
	struct net_device *dev;

	if (lend4(addr, master))
		return;
	for_each_netdev_rcu(dev_net(master), dev) {
		if (rsvp_device_in_vrf(dev, vrf) && lend4(addr, dev))
			return;
	}
}

/* Ask the stack what it would use for some global destination. */
static void borrow6(__be32 *addr, const struct net_device *master, int vrf)
{
	static const struct in6_addr global = { .s6_addr = { 0x20 } };
	struct in6_addr source;

	if (!ipv6_dev_get_saddr(dev_net(master), vrf ? master : NULL, &global,
				0, &source) &&
	    rsvp_addr_is_global(source.s6_addr32, RSVP_ALEN6))
		rsvp_addr_copy(addr, source.s6_addr32, RSVP_ALEN6);
}

void rsvp_borrow_addr(__be32 *addr, struct net *net, int vrf,
		      const __be32 *source, unsigned int alen)
{
	const struct net_device *master = vrf ? dev_get_by_index_rcu(net, vrf) :
						net->loopback_dev;

	if (!master)
		return;
	if (source && rsvp_addr_is_global(source, alen) &&
	    rsvp_addr_lookup_type(master, source, alen) == RTN_LOCAL)
		rsvp_addr_copy(addr, source, alen);
	else if (alen == RSVP_ALEN4)
		borrow4(addr, master, vrf);
	else
		borrow6(addr, master, vrf);
}
