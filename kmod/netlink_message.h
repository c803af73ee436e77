/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Reading attributes, and sending replies, refusals and notifications. */
#ifndef RSVP_NETLINK_MESSAGE_H
#define RSVP_NETLINK_MESSAGE_H

#include <net/genetlink.h>

#include "net.h"

#define RSVP_MONITOR_GROUP 0

/* Messages are those of @ours. After the second, no notification is sent. */
void rsvp_messages_open(const struct genl_family *ours);
void rsvp_messages_close(void);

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

#endif /* RSVP_NETLINK_MESSAGE_H */
