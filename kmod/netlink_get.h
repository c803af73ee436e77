/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The commands that read paths, reservations, node objects and records. */
#ifndef RSVP_NETLINK_GET_H
#define RSVP_NETLINK_GET_H

#include <net/genetlink.h>

#include "net.h"

int rsvp_nl_path_get(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_node_get(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_record_get(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_dump_start(struct netlink_callback *cb);
int rsvp_nl_path_dump(struct sk_buff *skb, struct netlink_callback *cb);
int rsvp_nl_record_dump(struct sk_buff *skb, struct netlink_callback *cb);
int rsvp_nl_dump_done(struct netlink_callback *cb);

#endif /* RSVP_NETLINK_GET_H */
