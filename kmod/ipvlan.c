// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * In l3s mode a container's packets pass the LOCAL_IN hooks of the namespace
 * that has the parent device, and never its own. So that namespace gets hooks
 * which hand them to the container's responder. It has them while such a
 * responder is on, whether its own is or not.
 */
#include <linux/ip.h>
#include <net/addrconf.h>
#include <net/rtnetlink.h>

#include "address.h"
#include "hook.h"
#include "ipvlan.h"
#include "packet/context.h"

static bool is_ipvlan(const struct net_device *dev)
{
	return dev->rtnl_link_ops &&
	       !strcmp(dev->rtnl_link_ops->kind, "ipvlan");
}

static bool has_destination(const struct net_device *dev,
			    const struct sk_buff *skb, u8 family)
{
	if (family == NFPROTO_IPV4)
		return rsvp_device_has4(dev, ip_hdr(skb)->daddr, RTN_LOCAL);
	return ipv6_chk_addr(dev_net(dev), &ipv6_hdr(skb)->daddr, dev, true);
}

/* The device of the container to which ipvlan is about to give the packet */
static struct net_device *find_slave(struct net *net, const struct sk_buff *skb,
				     const struct nf_hook_state *state)
{
	struct net_device *dev;

	for_each_netdev_rcu(net, dev) {
		if (is_ipvlan(dev) &&
		    dev_get_iflink(dev) == state->in->ifindex &&
		    has_destination(dev, skb, state->pf))
			return dev;
	}
	return NULL;
}

static unsigned int hook_for_container(void *priv, struct sk_buff *skb,
				       const struct nf_hook_state *state)
{
	struct net *net = rsvp_hook_addressee(skb, state);
	struct net_device *slave;
	unsigned int verdict;

	/* Once a namespace is dying, our part of it may be gone. */
	if (net_eq(net, state->net) || !check_net(net) ||
	    !rsvp_hook_wants(skb, state->pf))
		return NF_ACCEPT;
	slave = find_slave(net, skb, state);
	if (!slave)
		return NF_ACCEPT;
	skb->dev = slave;
	if (state->pf == NFPROTO_IPV4)
		verdict = rsvp_receive4(rsvp_net(net), skb, state->in);
	else
		verdict = rsvp_receive6(rsvp_net(net), skb, state->in);
	if (verdict == NF_ACCEPT)
		skb->dev = state->in;
	return verdict;
}

static const struct nf_hook_ops hooks[] = {
	RSVP_HOOK_OPS(NFPROTO_IPV4, NF_INET_LOCAL_IN, hook_for_container),
	RSVP_HOOK_OPS(NFPROTO_IPV6, NF_INET_LOCAL_IN, hook_for_container),
};

static HLIST_HEAD(responders);
static HLIST_HEAD(hosts);

/*
 * If this fails, the next event tries again. Unhooking empties the host's NFQUEUEs,
 * which a container of another user namespace must not be able to do at will.
 */
static void hook_host(struct net *net, const struct net *container)
{
	struct rsvp_ipvlan *ipvlan;

	if (!maybe_get_net(net))
		return;
	ipvlan = &rsvp_net(net)->ipvlan;
	ipvlan->needed = true;
	ipvlan->pinned |= container->user_ns != net->user_ns;
	if (hlist_unhashed(&ipvlan->host) &&
	    !nf_register_net_hooks(net, hooks, ARRAY_SIZE(hooks)))
		hlist_add_head(&ipvlan->host, &hosts);
	put_net(net);
}

/* A change of mode is not announced, so any ipvlan device counts. */
static void hook_hosts_of(struct net *container)
{
	struct net_device *dev;
	struct net *host;

	for_each_netdev(container, dev) {
		if (!is_ipvlan(dev))
			continue;
		host = dev->rtnl_link_ops->get_link_net(dev);
		if (!net_eq(host, container))
			hook_host(host, container);
	}
}

static void update_hooks(void)
{
	struct hlist_node *next;
	struct rsvp_net *rn;

	ASSERT_RTNL();
	hlist_for_each_entry(rn, &hosts, ipvlan.host)
		rn->ipvlan.needed = rn->ipvlan.pinned;
	hlist_for_each_entry(rn, &responders, ipvlan.responder)
		hook_hosts_of(rn->net);
	hlist_for_each_entry_safe(rn, next, &hosts, ipvlan.host) {
		if (rn->ipvlan.needed)
			continue;
		nf_unregister_net_hooks(rn->net, hooks, ARRAY_SIZE(hooks));
		hlist_del_init(&rn->ipvlan.host);
	}
}

void rsvp_ipvlan_follow(struct rsvp_net *rn, bool on)
{
	if (on != hlist_unhashed(&rn->ipvlan.responder))
		return;
	if (on)
		hlist_add_head(&rn->ipvlan.responder, &responders);
	else
		hlist_del_init(&rn->ipvlan.responder);
	update_hooks();
}

/* A dying namespace cannot become a host, so most need not wait for RTNL. */
void rsvp_ipvlan_stop(struct rsvp_net *rn)
{
	if (hlist_unhashed_lockless(&rn->ipvlan.responder) &&
	    hlist_unhashed_lockless(&rn->ipvlan.host))
		return;
	rtnl_lock();
	hlist_del_init(&rn->ipvlan.responder);
	rn->ipvlan.pinned = false;
	update_hooks();
	rtnl_unlock();
}

/*
 * Moving a device to another namespace unregisters it, and registers it again.
 * That may be the parent, which has a receive handler.
 */
static int device_event(struct notifier_block *block, unsigned long event,
			void *ptr)
{
	struct net_device *dev = netdev_notifier_info_to_dev(ptr);

	if (event != NETDEV_REGISTER && event != NETDEV_UNREGISTER &&
	    event != NETDEV_UP)
		return NOTIFY_DONE;
	if (is_ipvlan(dev) ||
	    (event == NETDEV_REGISTER && rcu_access_pointer(dev->rx_handler)))
		update_hooks();
	return NOTIFY_DONE;
}

static struct notifier_block device_notifier = {
	.notifier_call = device_event,
};

int rsvp_ipvlan_init(void)
{
	return register_netdevice_notifier(&device_notifier);
}

/* With no responder left, no host is hooked again once it has stopped. */
void rsvp_ipvlan_exit(void)
{
	unregister_netdevice_notifier(&device_notifier);
	rtnl_lock();
	while (!hlist_empty(&responders))
		hlist_del_init(responders.first);
	rtnl_unlock();
}
