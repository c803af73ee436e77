/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The commands for settings, policy and counters. */
#ifndef RSVP_NETLINK_CONFIG_H
#define RSVP_NETLINK_CONFIG_H

#include <net/genetlink.h>

#include "net.h"

int rsvp_nl_config_set(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_config_get(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_stats_get(struct rsvp_net *rn, struct genl_info *info);

#endif /* RSVP_NETLINK_CONFIG_H */
