// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <net/sock.h>

#include "alloc.h"
#include "netlink_get.h"
#include "netlink_parse.h"
#include "netlink_report.h"

struct dump {
	struct rsvp_filter filter;
	unsigned long next_id;
};

int rsvp_nl_path_get(struct rsvp_net *rn, struct genl_info *info)
{
	const struct rsvp_report report = {
		.entry = rsvp_find_entry(rn, info),
		.with_resvs = true,
		.now = get_jiffies_64(),
	};
	struct rsvp_message message;

	if (IS_ERR(report.entry))
		return PTR_ERR(report.entry);
	message = rsvp_report_message(RSVP_DIAG_CMD_PATH_GET, &report);
	return rsvp_reply(info, &message);
}

/* The attributes are parsed here because kernels differ in where they keep them. */
int rsvp_nl_dump_start(struct netlink_callback *cb)
{
	struct nlattr *attrs[ARRAY_SIZE(rsvp_filter_policy)];
	struct dump *dump;
	int err;

	err = nlmsg_parse(cb->nlh, GENL_HDRLEN, attrs, ARRAY_SIZE(attrs) - 1,
			  rsvp_filter_policy, cb->extack);
	if (err)
		return err;
	dump = kzalloc(sizeof(*dump), RSVP_GFP);
	if (!dump)
		return rsvp_refuse(cb->extack, NULL, -ENOMEM, "out of memory");
	err = rsvp_parse_filter(&dump->filter, attrs, cb->extack);
	if (err) {
		kfree(dump);
		return err;
	}
	cb->args[0] = (long)dump;
	return 0;
}

/* Returns false if @skb is full. */
static bool dump_entry(struct sk_buff *skb, struct netlink_callback *cb,
		       const struct rsvp_filter *filter,
		       const struct rsvp_entry *entry)
{
	const struct rsvp_report report = {
		.entry = entry,
		.with_resvs = true,
		.now = get_jiffies_64(),
	};
	const struct rsvp_message message =
		rsvp_report_message(RSVP_DIAG_CMD_PATH_GET, &report);
	u32 portid = NETLINK_CB(cb->skb).portid, seq = cb->nlh->nlmsg_seq;

	if (!rsvp_path_is_live(&entry->path, report.now) ||
	    !rsvp_filter_has_key(filter, &entry->key) ||
	    !rsvp_filter_has_owner(filter, entry->path.owner) ||
	    !rsvp_put_message(skb, &message, portid, seq, NLM_F_MULTI))
		return true;

	/*
	 * Large buffers are hard to come by, so only an entry that needs one
	 * asks for it. An empty buffer would end the dump.
	 */
	cb->min_dump_alloc = nlmsg_total_size(genlmsg_total_size(message.size));
	if (!skb->len)
		nlmsg_put(skb, portid, seq, NLMSG_NOOP, 0, NLM_F_MULTI);
	return false;
}

int rsvp_nl_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct rsvp_table *table = &rsvp_net(sock_net(cb->skb->sk))->table;
	struct dump *dump = (struct dump *)cb->args[0];
	const struct rsvp_entry *entry;
	bool full;

	for (;; dump->next_id++) {
		rcu_read_lock();
		entry = xa_find(&table->array, &dump->next_id, ULONG_MAX,
				XA_PRESENT);
		full = entry && !dump_entry(skb, cb, &dump->filter, entry);
		rcu_read_unlock();
		if (full)
			return skb->len;
		if (!entry)
			return 0;
		cond_resched();
	}
}

int rsvp_nl_dump_done(struct netlink_callback *cb)
{
	kfree((struct dump *)cb->args[0]);
	return 0;
}
