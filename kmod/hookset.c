// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/rtnetlink.h>

#include "alloc.h"
#include "hookset.h"

/* The hooks of one set on one device. They hold no reference to it. */
struct hooked_device {
	struct nf_hook_ops ops[2];
	struct hlist_node node;
	struct rcu_head rcu;
};

/* Not by namespace, whose first device comes before our part of it does */
static HLIST_HEAD(sets);

/* The lookup finds alternative names too. */
static bool is_named(const struct rsvp_names *names,
		     const struct net_device *dev)
{
	unsigned int i;

	for (i = 0; names && i < names->count; i++) {
		if (__dev_get_by_name(dev_net(dev), names->name[i]) == dev)
			return true;
	}
	return names && names->all;
}

static struct hooked_device *find(const struct rsvp_hookset *set,
				  const struct net_device *dev)
{
	struct hooked_device *hooked;

	hlist_for_each_entry(hooked, &set->hooked, node) {
		if (hooked->ops->dev == dev)
			return hooked;
	}
	return NULL;
}

static int hook(struct rsvp_hookset *set, struct net_device *dev)
{
	struct hooked_device *hooked;
	unsigned int i;
	int err;

	if (find(set, dev))
		return 0;
	hooked = kzalloc(sizeof(*hooked), RSVP_GFP);
	if (!hooked)
		return -ENOMEM;
	for (i = 0; i < set->count; i++) {
		hooked->ops[i] = set->model[i];
		hooked->ops[i].dev = dev;
	}
	err = nf_register_net_hooks(set->net, hooked->ops, set->count);
	if (err)
		kfree_rcu(hooked, rcu);
	else
		hlist_add_head(&hooked->node, &set->hooked);
	return err;
}

static void unhook(struct rsvp_hookset *set, struct hooked_device *hooked)
{
	nf_unregister_net_hooks(set->net, hooked->ops, set->count);
	hlist_del(&hooked->node);
	kfree_rcu(hooked, rcu);
}

int rsvp_hookset_prepare(struct rsvp_hookset *set,
			 const struct rsvp_names *names)
{
	struct net_device *dev;
	int err;

	ASSERT_RTNL();
	for_each_netdev(set->net, dev) {
		err = is_named(names, dev) ? hook(set, dev) : 0;
		if (err)
			return err;
	}
	return 0;
}

void rsvp_hookset_settle(struct rsvp_hookset *set,
			 const struct rsvp_names *names)
{
	struct hooked_device *hooked;
	struct hlist_node *next;

	ASSERT_RTNL();
	hlist_for_each_entry_safe(hooked, next, &set->hooked, node) {
		if (!is_named(names, hooked->ops->dev))
			unhook(set, hooked);
	}
	set->names = names;
	hlist_del_init(&set->node);
	if (names)
		hlist_add_head(&set->node, &sets);
}

/* A failure is ours alone: returning it would keep the event from other listeners. */
static void follow(struct rsvp_hookset *set, struct net_device *dev,
		   bool leaves)
{
	struct hooked_device *hooked;
	int err;

	if (leaves || !is_named(set->names, dev)) {
		hooked = find(set, dev);
		if (hooked)
			unhook(set, hooked);
		return;
	}
	err = hook(set, dev);
	if (!err)
		return;
	atomic_inc(&set->failures);
	net_warn_ratelimited("%s: cannot hook %s: error %d\n", KBUILD_MODNAME,
			     dev->name, err);
}

/*
 * Moving a device to another namespace unregisters it, and registers it again.
 * A change of alternative names is a NETDEV_CHANGE, but only if the device is up.
 */
static int device_event(struct notifier_block *block, unsigned long event,
			void *ptr)
{
	struct net_device *dev = netdev_notifier_info_to_dev(ptr);
	struct rsvp_hookset *set;

	if (event != NETDEV_REGISTER && event != NETDEV_UNREGISTER &&
	    event != NETDEV_CHANGENAME && event != NETDEV_CHANGE &&
	    event != NETDEV_UP)
		return NOTIFY_DONE;
	ASSERT_RTNL();
	hlist_for_each_entry(set, &sets, node) {
		if (net_eq(set->net, dev_net(dev)))
			follow(set, dev, event == NETDEV_UNREGISTER);
	}
	return NOTIFY_DONE;
}

static struct notifier_block device_notifier = {
	.notifier_call = device_event,
};

int rsvp_hookset_init(void)
{
	return register_netdevice_notifier(&device_notifier);
}

void rsvp_hookset_exit(void)
{
	unregister_netdevice_notifier(&device_notifier);
}
