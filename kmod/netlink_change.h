/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The commands that change paths, reservations, node objects and records. */
#ifndef RSVP_NETLINK_CHANGE_H
#define RSVP_NETLINK_CHANGE_H

#include <net/genetlink.h>

#include "net.h"

int rsvp_nl_path_set(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_path_del(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_path_flush(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_resv_set(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_resv_del(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_resv_flush(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_node_set(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_record_set(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_record_del(struct rsvp_net *rn, struct genl_info *info);

#endif /* RSVP_NETLINK_CHANGE_H */
