/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A list of devices by name. They need not exist. */
#ifndef RSVP_NAMES_H
#define RSVP_NAMES_H

#include <linux/netdevice.h>
#include <net/netlink.h>

#include "rsvp_diag.h"

/* It never changes once it is parsed. Free it with kfree(). */
struct rsvp_names {
	bool all;
	unsigned int count;
	char name[][IFNAMSIZ];
};

extern const struct nla_policy rsvp_names_policy[RSVP_DIAG_A_DEVICES_MAX + 1];

/* From a checked nest of &enum rsvp_diag_devices_attr. Returns an ERR_PTR() too. */
struct rsvp_names *rsvp_names_parse(const struct nlattr *nest, unsigned int max,
				    struct netlink_ext_ack *extack);

/* For these, @names may be NULL, which is the empty list. */
bool rsvp_names_have(const struct rsvp_names *names,
		     const struct net_device *dev);
size_t rsvp_names_size(const struct rsvp_names *names);
/* Writes nothing for an empty list. Returns true if it did not fit. */
bool rsvp_names_put(struct sk_buff *skb, int type,
		    const struct rsvp_names *names);

#endif /* RSVP_NAMES_H */
