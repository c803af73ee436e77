// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "netlink_report.h"

/* Enough for all but the objects and the key, attribute headers included */
#define PATH_ATTRS_SIZE 128
#define RESV_ATTRS_SIZE 48
#define RECORD_ATTRS_SIZE 24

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
	const struct rsvp_report *report = what;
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

struct rsvp_message rsvp_report_message(u8 cmd,
					const struct rsvp_report *report)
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

static bool put_record(struct sk_buff *skb, const void *what)
{
	const struct rsvp_record_report *report = what;
	const struct rsvp_record *record = report->record;
	u32 vrf = record->key.vrf;

	return put_object(skb, RSVP_DIAG_A_SESSION,
			  rsvp_record_session(record)) ||
	       (vrf && nla_put_u32(skb, RSVP_DIAG_A_VRF, vrf)) ||
	       put_lifetime(skb, RSVP_DIAG_A_LIFETIME, record->expires,
			    report->now) ||
	       put_object(skb, RSVP_DIAG_A_OBJECTS, rsvp_record_object(record));
}

struct rsvp_message rsvp_record_message(const struct rsvp_record_report *report)
{
	size_t size = RECORD_ATTRS_SIZE + report->record->key.len +
		      rsvp_object_len(rsvp_record_object(report->record));

	return (struct rsvp_message){ RSVP_DIAG_CMD_RECORD_GET, size,
				      put_record, report };
}

void rsvp_notify_state(struct rsvp_net *rn, u8 cmd,
		       const struct rsvp_entry *entry,
		       const struct rsvp_resv *resv, bool expired)
{
	const struct rsvp_report report = {
		.entry = entry,
		.only_resv = resv,
		.expired = expired,
		.now = get_jiffies_64(),
	};
	const struct rsvp_message message = rsvp_report_message(cmd, &report);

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
