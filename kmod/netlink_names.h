/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A list of device names, from and to netlink. */
#ifndef RSVP_NETLINK_NAMES_H
#define RSVP_NETLINK_NAMES_H

#include <net/netlink.h>

#include "hookset.h"
#include "rsvp_diag.h"

extern const struct nla_policy rsvp_names_policy[RSVP_DIAG_A_DEVICES_MAX + 1];

/* From a checked nest of &enum rsvp_diag_devices_attr. Returns an ERR_PTR() too. */
struct rsvp_names *rsvp_names_parse(const struct nlattr *nest, unsigned int max,
				    struct netlink_ext_ack *extack);

/* For these, @names may be NULL, which is the empty list. */
static inline unsigned int rsvp_names_count(const struct rsvp_names *names)
{
	return names ? names->count : 0;
}

size_t rsvp_names_size(const struct rsvp_names *names);
/* Writes nothing for an empty list. Returns true if it did not fit. */
bool rsvp_names_put(struct sk_buff *skb, int type,
		    const struct rsvp_names *names);

#endif /* RSVP_NETLINK_NAMES_H */
