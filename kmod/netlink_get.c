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
	/* The time comes first: a path that had expired by then would read as permanent. */
	struct rsvp_report report = { .with_resvs = true,
				      .now = get_jiffies_64() };
	struct rsvp_message message;

	report.entry = rsvp_find_entry(rn, info);
	if (IS_ERR(report.entry))
		return PTR_ERR(report.entry);
	message = rsvp_report_message(RSVP_DIAG_CMD_PATH_GET, &report);
	return rsvp_reply(info, &message);
}

int rsvp_nl_record_get(struct rsvp_net *rn, struct genl_info *info)
{
	struct rsvp_record_report report = { .now = get_jiffies_64() };
	struct rsvp_message message;

	report.record = rsvp_find_record(rn, info, report.now);
	if (IS_ERR(report.record))
		return PTR_ERR(report.record);
	message = rsvp_record_message(&report);
	return rsvp_reply(info, &message);
}

static bool put_node_objects(struct sk_buff *skb, const void *what)
{
	const struct rsvp_node_objects *objects;
	const struct rsvp_net *rn = what;
	bool full;

	rcu_read_lock();
	objects = rcu_dereference(rn->node_objects);
	full = objects &&
	       nla_put(skb, RSVP_DIAG_A_OBJECTS, objects->len, objects->data);
	rcu_read_unlock();
	return full;
}

int rsvp_nl_node_get(struct rsvp_net *rn, struct genl_info *info)
{
	const struct rsvp_message message = {
		.cmd = RSVP_DIAG_CMD_NODE_GET,
		.size = nla_total_size(RSVP_DIAG_MAX_NODE_LEN),
		.fill = put_node_objects,
		.what = rn,
	};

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

/* These return false if @skb is full. */
typedef bool dump_fn(struct sk_buff *skb, struct netlink_callback *cb,
		     const struct rsvp_filter *filter, const void *item);

static bool dump_message(struct sk_buff *skb, struct netlink_callback *cb,
			 struct rsvp_message message)
{
	u32 portid = NETLINK_CB(cb->skb).portid, seq = cb->nlh->nlmsg_seq;

	if (!rsvp_put_message(skb, &message, portid, seq, NLM_F_MULTI))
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

static bool dump_entry(struct sk_buff *skb, struct netlink_callback *cb,
		       const struct rsvp_filter *filter, const void *item)
{
	const struct rsvp_entry *entry = item;
	const struct rsvp_report report = {
		.entry = entry,
		.with_resvs = true,
		.now = get_jiffies_64(),
	};

	return !rsvp_path_is_live(&entry->path, report.now) ||
	       !rsvp_filter_has_key(filter, &entry->key) ||
	       !rsvp_filter_has_owner(filter, entry->path.owner) ||
	       dump_message(skb, cb,
			    rsvp_report_message(RSVP_DIAG_CMD_PATH_GET,
						&report));
}

static bool dump_record(struct sk_buff *skb, struct netlink_callback *cb,
			const struct rsvp_filter *filter, const void *item)
{
	const struct rsvp_record *record = item;
	const struct rsvp_record_report report = { record, get_jiffies_64() };

	return record->expires <= report.now ||
	       !rsvp_filter_has_session(filter, record->key.vrf,
					rsvp_record_session(record)) ||
	       dump_message(skb, cb, rsvp_record_message(&report));
}

static int dump_array(struct sk_buff *skb, struct netlink_callback *cb,
		      struct xarray *array, dump_fn *dump_item)
{
	struct dump *dump = (struct dump *)cb->args[0];
	const void *item;
	bool full;

	for (;; dump->next_id++) {
		rcu_read_lock();
		item = xa_find(array, &dump->next_id, ULONG_MAX, XA_PRESENT);
		full = item && !dump_item(skb, cb, &dump->filter, item);
		rcu_read_unlock();
		if (full)
			return skb->len;
		if (!item)
			return 0;
		cond_resched();
	}
}

int rsvp_nl_path_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct rsvp_net *rn = rsvp_net(sock_net(cb->skb->sk));

	return dump_array(skb, cb, &rn->table.array, dump_entry);
}

int rsvp_nl_record_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct rsvp_net *rn = rsvp_net(sock_net(cb->skb->sk));

	return dump_array(skb, cb, &rn->records.array, dump_record);
}

int rsvp_nl_dump_done(struct netlink_callback *cb)
{
	kfree((struct dump *)cb->args[0]);
	return 0;
}
