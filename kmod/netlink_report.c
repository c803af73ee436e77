// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* State as netlink messages: get, dump and notifications. */
#include <net/sock.h>

#include "alloc.h"
#include "netlink_parse.h"

/* Enough for all but the objects and the key, attribute headers included */
#define PATH_ATTRS_SIZE 128
#define RESV_ATTRS_SIZE 48

/* What one message says of an entry */
struct report {
	const struct rsvp_entry *entry;
	const struct rsvp_resv *only_resv;
	bool with_resvs;
	bool expired;
	u64 now;
};

struct dump {
	struct rsvp_filter filter;
	unsigned long next_id;
};

static bool put_object(struct sk_buff *skb, int type,
		       const struct rsvp_object *object)
{
	return nla_put(skb, type, rsvp_object_len(object), object);
}

static bool put_objects(struct sk_buff *skb, int type,
			const struct rsvp_stored *stored)
{
	return stored->len &&
	       nla_put(skb, type, stored->len, rsvp_stored_data(stored));
}

static bool put_lifetime(struct sk_buff *skb, int type, u64 expires, u64 now)
{
	if (expires == RSVP_PERMANENT || expires <= now)
		return false;
	return nla_put_u32(skb, type, DIV_ROUND_UP_ULL(expires - now, HZ));
}

static bool put_key(struct sk_buff *skb, const struct rsvp_key *key)
{
	return put_object(skb, RSVP_DIAG_A_SESSION, rsvp_key_session(key)) ||
	       put_object(skb, RSVP_DIAG_A_SENDER, rsvp_key_sender(key)) ||
	       (key->vrf && nla_put_u32(skb, RSVP_DIAG_A_VRF, key->vrf));
}

static bool put_path(struct sk_buff *skb, const struct rsvp_entry *entry,
		     u64 now)
{
	unsigned int alen = rsvp_key_alen(&entry->key);
	const struct rsvp_path *path = &entry->path;

	return (!rsvp_addr_is_zero(path->state.phop, alen) &&
		nla_put(skb, RSVP_DIAG_A_PHOP, alen, path->state.phop)) ||
	       nla_put_u32(skb, RSVP_DIAG_A_LIH, ntohl(path->state.lih)) ||
	       (path->iif && nla_put_u32(skb, RSVP_DIAG_A_IIF, path->iif)) ||
	       nla_put_u16(skb, RSVP_DIAG_A_REFRESH,
			   ntohs(path->state.refresh)) ||
	       nla_put_u8(skb, RSVP_DIAG_A_K, path->state.k) ||
	       put_lifetime(skb, RSVP_DIAG_A_LIFETIME, path->expires, now) ||
	       put_objects(skb, RSVP_DIAG_A_OBJECTS, &path->state.objects) ||
	       nla_put_u8(skb, RSVP_DIAG_A_OWNER, path->owner);
}

static bool put_resv(struct sk_buff *skb, const struct rsvp_resv *resv, u64 now)
{
	struct nlattr *nest = nla_nest_start(skb, RSVP_DIAG_A_RESV);

	if (!nest || nla_put_u32(skb, RSVP_DIAG_A_RESV_OIF, resv->oif) ||
	    nla_put_u32(skb, RSVP_DIAG_A_RESV_LIH, ntohl(resv->lih)) ||
	    (resv->state.merged &&
	     nla_put_flag(skb, RSVP_DIAG_A_RESV_MERGED)) ||
	    put_lifetime(skb, RSVP_DIAG_A_RESV_LIFETIME, resv->expires, now) ||
	    put_objects(skb, RSVP_DIAG_A_RESV_OBJECTS, &resv->state.objects) ||
	    nla_put_u8(skb, RSVP_DIAG_A_RESV_OWNER, resv->owner))
		return true;
	nla_nest_end(skb, nest);
	return false;
}

static bool put_report(struct sk_buff *skb, const void *what)
{
	const struct report *report = what;
	const struct rsvp_resv *resv;

	if (put_key(skb, &report->entry->key) ||
	    (report->expired && nla_put_flag(skb, RSVP_DIAG_A_EXPIRED)))
		return true;
	if (report->only_resv)
		return put_resv(skb, report->only_resv, report->now);
	if (put_path(skb, report->entry, report->now))
		return true;
	if (!report->with_resvs)
		return false;
	rsvp_for_each_resv(resv, report->entry) {
		if (rsvp_resv_is_live(resv, report->now) &&
		    put_resv(skb, resv, report->now))
			return true;
	}
	return false;
}

static struct rsvp_message message_of(u8 cmd, const struct report *report)
{
	const struct rsvp_entry *entry = report->entry;
	size_t size = PATH_ATTRS_SIZE + entry->key.len;

	if (report->with_resvs)
		size += entry->objects_len +
			entry->resv_count * RESV_ATTRS_SIZE;
	else if (report->only_resv)
		size += report->only_resv->state.objects.len;
	else
		size += entry->path.state.objects.len;
	return (struct rsvp_message){ cmd, size, put_report, report };
}

void rsvp_notify_state(struct rsvp_net *rn, u8 cmd,
		       const struct rsvp_entry *entry,
		       const struct rsvp_resv *resv, bool expired)
{
	const struct report report = {
		.entry = entry,
		.only_resv = resv,
		.expired = expired,
		.now = get_jiffies_64(),
	};
	const struct rsvp_message message = message_of(cmd, &report);

	rsvp_notify(rn, &message);
}

static bool put_request(struct sk_buff *skb, const void *what)
{
	const struct nlmsghdr *request = what;

	return nla_append(skb, nlmsg_attrlen(request, GENL_HDRLEN),
			  nlmsg_attrdata(request, GENL_HDRLEN));
}

void rsvp_notify_flush(struct rsvp_net *rn, struct genl_info *info, u8 cmd)
{
	const struct rsvp_message message = { cmd, nlmsg_len(info->nlhdr),
					      put_request, info->nlhdr };

	rsvp_notify(rn, &message);
}

int rsvp_nl_path_get(struct rsvp_net *rn, struct genl_info *info)
{
	const struct report report = {
		.entry = rsvp_find_entry(rn, info),
		.with_resvs = true,
		.now = get_jiffies_64(),
	};
	struct rsvp_message message;

	if (IS_ERR(report.entry))
		return PTR_ERR(report.entry);
	message = message_of(RSVP_DIAG_CMD_PATH_GET, &report);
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
	const struct report report = {
		.entry = entry,
		.with_resvs = true,
		.now = get_jiffies_64(),
	};
	const struct rsvp_message message = message_of(RSVP_DIAG_CMD_PATH_GET,
						       &report);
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
