// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "netlink_message.h"

static const struct genl_family *family;

/* Expiry outlives the family, whose group number may then go to another. */
static DECLARE_RWSEM(family_lock);
static bool family_gone;

void rsvp_messages_open(const struct genl_family *ours)
{
	family = ours;
}

void rsvp_messages_close(void)
{
	down_write(&family_lock);
	family_gone = true;
	up_write(&family_lock);
}

int rsvp_refuse(struct netlink_ext_ack *extack, const struct nlattr *attr,
		int err, const char *message)
{
	if (!extack)
		return err;
	/* NL_SET_ERR_MSG() takes only a literal. */
	extack->_msg = message;
	NL_SET_BAD_ATTR(extack, attr);
	return err;
}

int rsvp_put_message(struct sk_buff *skb, const struct rsvp_message *message,
		     u32 portid, u32 seq, int flags)
{
	void *header = genlmsg_put(skb, portid, seq, family, flags,
				   message->cmd);

	if (!header)
		return -EMSGSIZE;
	if (message->fill(skb, message->what)) {
		genlmsg_cancel(skb, header);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return 0;
}

static struct sk_buff *compose(const struct rsvp_message *message, u32 portid,
			       u32 seq)
{
	struct sk_buff *skb = genlmsg_new(message->size,
					  GFP_KERNEL | __GFP_NOWARN);

	if (skb &&
	    WARN_ON_ONCE(rsvp_put_message(skb, message, portid, seq, 0))) {
		nlmsg_free(skb);
		return NULL;
	}
	return skb;
}

int rsvp_reply(struct genl_info *info, const struct rsvp_message *message)
{
	struct sk_buff *skb = compose(message, info->snd_portid, info->snd_seq);

	return skb ? genlmsg_reply(skb, info) : -ENOMEM;
}

void rsvp_notify(struct rsvp_net *rn, const struct rsvp_message *message)
{
	struct sk_buff *skb;

	lockdep_assert_held(&rn->lock);
	if (!genl_has_listeners(family, rn->net, RSVP_MONITOR_GROUP))
		return;
	skb = compose(message, 0, 0);
	down_read(&family_lock);
	if (family_gone)
		nlmsg_free(skb);
	else if (skb)
		genlmsg_multicast_netns(family, rn->net, skb, 0,
					RSVP_MONITOR_GROUP, GFP_KERNEL);
	else
		genl_set_err(family, rn->net, 0, RSVP_MONITOR_GROUP, -ENOBUFS);
	up_read(&family_lock);
}
