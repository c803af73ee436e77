/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The generic netlink family; rsvp_diag.h documents its messages. */
#ifndef RSVP_NETLINK_H
#define RSVP_NETLINK_H

#include <net/genetlink.h>

#include "net.h"

/* netlink.c */
extern const struct nla_policy rsvp_filter_policy[RSVP_DIAG_A_OWNER + 1];

int rsvp_netlink_init(void);
void rsvp_netlink_exit(void);

/* Set the extended ack and return @err. @extack and @attr may be NULL. */
int rsvp_refuse(struct netlink_ext_ack *extack, const struct nlattr *attr,
		int err, const char *message);

/**
 * struct rsvp_message - a reply or notification to be written
 * @cmd: its command
 * @size: enough for its attributes
 * @fill: writes them from @what; returns true if they did not fit
 * @what: for @fill
 */
struct rsvp_message {
	u8 cmd;
	size_t size;
	bool (*fill)(struct sk_buff *skb, const void *what);
	const void *what;
};

int rsvp_put_message(struct sk_buff *skb, const struct rsvp_message *message,
		     u32 portid, u32 seq, int flags);
int rsvp_reply(struct genl_info *info, const struct rsvp_message *message);
void rsvp_notify(struct rsvp_net *rn, const struct rsvp_message *message);

static inline u32 rsvp_u32_or(const struct nlattr *attr, u32 absent)
{
	return attr ? nla_get_u32(attr) : absent;
}

static inline u8 rsvp_u8_or(const struct nlattr *attr, u8 absent)
{
	return attr ? nla_get_u8(attr) : absent;
}

/* netlink_config.c */
int rsvp_nl_config_set(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_config_get(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_stats_get(struct rsvp_net *rn, struct genl_info *info);

/* netlink_change.c */
int rsvp_nl_path_set(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_path_del(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_path_flush(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_resv_set(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_resv_del(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_resv_flush(struct rsvp_net *rn, struct genl_info *info);

/* netlink_report.c */
int rsvp_nl_path_get(struct rsvp_net *rn, struct genl_info *info);
int rsvp_nl_dump_start(struct netlink_callback *cb);
int rsvp_nl_dump(struct sk_buff *skb, struct netlink_callback *cb);
int rsvp_nl_dump_done(struct netlink_callback *cb);

/* Announce @entry's path, or @resv of it. */
void rsvp_notify_state(struct rsvp_net *rn, u8 cmd,
		       const struct rsvp_entry *entry,
		       const struct rsvp_resv *resv, bool expired);

/* Announce a flush by repeating its request. */
void rsvp_notify_flush(struct rsvp_net *rn, struct genl_info *info, u8 cmd);

#endif /* RSVP_NETLINK_H */
