// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/inetdevice.h>
#include <net/addrconf.h>
#include <net/route.h>

#include "address.h"

static __be32 all_ones(const struct in_ifaddr *ifa)
{
	return ifa->ifa_address | ~ifa->ifa_mask;
}

bool rsvp_device_has4(const struct net_device *dev, __be32 addr,
		      unsigned int type)
{
	const struct in_device *in4 = __in_dev_get_rcu(dev);
	const struct in_ifaddr *ifa;

	if (!in4)
		return false;
	in_dev_for_each_ifa_rcu(ifa, in4) {
		if (type == RTN_LOCAL ?
			    addr == ifa->ifa_local :
			    addr == ifa->ifa_broadcast || addr == all_ones(ifa))
			return true;
	}
	return false;
}

/*
 * A local route alone must not count. The address filter holds only assigned
 * addresses, so the answer would depend on a collision in its hash.
 */
static unsigned int lookup_type4(const struct net_device *dev, __be32 addr)
{
	struct net *net = dev_net(dev);
	unsigned int type = inet_addr_type_dev_table(net, dev, addr);
	int vrf = l3mdev_master_ifindex_rcu(dev);
	struct net_device *holder;

	if (type != RTN_LOCAL && type != RTN_BROADCAST)
		return RTN_UNICAST;
	/* This finds a local address at once, unless several VRFs have it. */
	holder = __ip_dev_find(net, addr, false);
	if (holder && rsvp_device_in_vrf(holder, vrf) &&
	    rsvp_device_has4(holder, addr, type))
		return type;
	for_each_netdev_rcu(net, holder) {
		if (rsvp_device_in_vrf(holder, vrf) &&
		    rsvp_device_has4(holder, addr, type))
			return type;
	}
	return RTN_UNICAST;
}

unsigned int rsvp_addr_type(const struct net_device *dev, const __be32 *addr,
			    unsigned int alen)
{
	if (alen == RSVP_ALEN4)
		return lookup_type4(dev, *addr);
	if (ipv6_chk_addr_and_flags(dev_net(dev), (const struct in6_addr *)addr,
				    dev, true, false, IFA_F_TENTATIVE))
		return RTN_LOCAL;
	return RTN_UNICAST;
}

bool rsvp_addr_is_routed_here(const struct net_device *dev, const __be32 *addr,
			      unsigned int alen)
{
	if (alen == RSVP_ALEN6)
		return rsvp_addr_type(dev, addr, alen) == RTN_LOCAL;
	return inet_addr_type_dev_table(dev_net(dev), dev, *addr) == RTN_LOCAL;
}

static void filter_add(struct rsvp_net *rn, const __be32 *addr,
		       unsigned int alen)
{
	set_bit(rsvp_addr_filter_bit(addr, alen), rn->addr_filter);
}

static void filter_add4(struct rsvp_net *rn, const struct in_ifaddr *ifa)
{
	__be32 subnet_broadcast = all_ones(ifa);

	filter_add(rn, &ifa->ifa_local, RSVP_ALEN4);
	filter_add(rn, &ifa->ifa_broadcast, RSVP_ALEN4);
	filter_add(rn, &subnet_broadcast, RSVP_ALEN4);
}

static void filter_add_device(struct rsvp_net *rn, struct net_device *dev)
{
	const struct in_device *in4 = __in_dev_get_rcu(dev);
	const struct inet6_dev *in6 = __in6_dev_get(dev);
	const struct inet6_ifaddr *ifa6;
	const struct in_ifaddr *ifa4;

	if (in4) {
		in_dev_for_each_ifa_rcu(ifa4, in4)
			filter_add4(rn, ifa4);
	}
	if (in6) {
		list_for_each_entry_rcu(ifa6, &in6->addr_list, if_list)
			filter_add(rn, ifa6->addr.s6_addr32, RSVP_ALEN6);
	}
}

void rsvp_addr_filter_fill(struct rsvp_net *rn)
{
	struct net_device *dev;

	rcu_read_lock();
	for_each_netdev_rcu(rn->net, dev)
		filter_add_device(rn, dev);
	rcu_read_unlock();
}

static int address4_event(struct notifier_block *block, unsigned long event,
			  void *ptr)
{
	const struct in_ifaddr *ifa = ptr;
	struct rsvp_net *rn = rsvp_net(dev_net(ifa->ifa_dev->dev));

	if (event == NETDEV_UP)
		filter_add4(rn, ifa);
	atomic_inc(&rn->addr_generation);
	return NOTIFY_DONE;
}

static int address6_event(struct notifier_block *block, unsigned long event,
			  void *ptr)
{
	const struct inet6_ifaddr *ifa = ptr;
	struct rsvp_net *rn = rsvp_net(dev_net(ifa->idev->dev));

	if (event == NETDEV_UP)
		filter_add(rn, ifa->addr.s6_addr32, RSVP_ALEN6);
	atomic_inc(&rn->addr_generation);
	return NOTIFY_DONE;
}

static struct notifier_block address4_notifier = {
	.notifier_call = address4_event,
};

static struct notifier_block address6_notifier = {
	.notifier_call = address6_event,
};

int rsvp_address_init(void)
{
	int err = register_inetaddr_notifier(&address4_notifier);

	if (err)
		return err;
	err = register_inet6addr_notifier(&address6_notifier);
	if (err)
		unregister_inetaddr_notifier(&address4_notifier);
	return err;
}

void rsvp_address_exit(void)
{
	unregister_inet6addr_notifier(&address6_notifier);
	unregister_inetaddr_notifier(&address4_notifier);
}
