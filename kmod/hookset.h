/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Netdev hooks on whichever devices have certain names. They follow a name as
 * devices come, go, are renamed or change namespace. All of it needs RTNL.
 */
#ifndef RSVP_HOOKSET_H
#define RSVP_HOOKSET_H

#include <linux/netfilter.h>

/* Devices by name, which need not exist. It never changes; kfree() it. */
struct rsvp_names {
	bool all;
	unsigned int count;
	char name[][IFNAMSIZ];
};

/**
 * struct rsvp_hookset - the owner sets the first three, and zeroes the rest
 * @net: where the devices are
 * @model: the hooks that each is to get, but for the device
 * @count: how many, one or two
 * @names: which devices, or NULL for none
 * @failures: times that a device which came later could not be hooked. It is
 *	tried again when that comes up or changes.
 * @hooked: those that there are
 * @node: among all sets that have @names
 */
struct rsvp_hookset {
	struct net *net;
	struct nf_hook_ops model[2];
	unsigned int count;
	const struct rsvp_names *names;
	atomic_t failures;
	struct hlist_head hooked;
	struct hlist_node node;
};

/*
 * A change has two steps, of which only the first can fail. It hooks the devices
 * that @names adds. Whether it failed or not, the second must follow, with
 * @names, which must then last, or with @set->names to take it back. That
 * unhooks the rest; packets may be in the hooks until a grace period has passed.
 */
int rsvp_hookset_prepare(struct rsvp_hookset *set,
			 const struct rsvp_names *names);
void rsvp_hookset_settle(struct rsvp_hookset *set,
			 const struct rsvp_names *names);

int rsvp_hookset_init(void);
void rsvp_hookset_exit(void);

#endif /* RSVP_HOOKSET_H */
