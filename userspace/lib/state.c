// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Commands on paths, reservations, node objects and records.
 *
 * The put_ functions return NULL, or what is wrong with their argument. They
 * check objects after copying them, since the copy is aligned.
 */
#include <sys/param.h>

#include "netlink.h"
#include "proto/identity.h"
#include "proto/stored.h"

static const void *put_octets(struct nlmsghdr *request, uint16_t type,
			      const void *data, size_t len)
{
	const struct nlattr *attr = mnl_nlmsg_get_payload_tail(request);

	mnl_attr_put(request, type, len, data);
	return mnl_attr_get_payload(attr);
}

/* Most attributes mean zero when absent, and are cheaper so. */
static void put_nonzero(struct nlmsghdr *request, uint16_t type, uint32_t value)
{
	if (value)
		mnl_attr_put_u32(request, type, value);
}

static void put_flag(struct nlmsghdr *request, uint16_t type, bool set)
{
	if (set)
		mnl_attr_put(request, type, 0, "");
}

/* Either half may be absent. */
static const char *put_flow(struct nlmsghdr *request,
			    const struct rsvpdiag_key *key)
{
	const void *session = NULL, *sender = NULL;
	const char *error = NULL;
	size_t len;

	if (key->session) {
		len = rsvpdiag_object_len(key->session);
		if (len > RSVP_DIAG_MAX_SESSION_LEN)
			return "session: longer than 256 octets";
		session = put_octets(request, RSVP_DIAG_A_SESSION, key->session,
				     len);
		error = rsvp_session_error(session, len);
	}
	if (key->sender && !error) {
		len = rsvpdiag_object_len(key->sender);
		if (len > RSVPDIAG_BUILD_MAX)
			return "sender: longer than any known C-Type";
		sender = put_octets(request, RSVP_DIAG_A_SENDER, key->sender,
				    len);
		error = rsvp_sender_error(sender, len);
	}
	if (session && sender && !error)
		error = rsvp_pair_error(session, sender);
	return error;
}

static const char *put_key(struct nlmsghdr *request,
			   const struct rsvpdiag_key *key)
{
	if (!key->session || !key->sender)
		return "key: needs a session and a sender";
	put_nonzero(request, RSVP_DIAG_A_VRF, key->vrf);
	return put_flow(request, key);
}

static const char *put_flags(struct nlmsghdr *request, unsigned int flags)
{
	if (flags & ~(RSVPDIAG_REPLACE | RSVPDIAG_SAME_OWNER))
		return "flags: not known to this library";
	put_flag(request, RSVP_DIAG_A_SAME_OWNER, flags & RSVPDIAG_SAME_OWNER);
	return NULL;
}

static const char *put_objects(struct nlmsghdr *request, uint16_t type,
			       enum rsvp_state_kind kind, const void *objects,
			       size_t len)
{
	/* Too many are refused on their length, without being read. */
	if (len && len <= rsvp_stored_limit(kind))
		objects = put_octets(request, type, objects, len);
	return rsvp_stored_error(kind, objects, MIN(len, UINT32_MAX));
}

static const char *put_lifetime(struct nlmsghdr *request, uint16_t type,
				uint32_t lifetime)
{
	put_nonzero(request, type, lifetime);
	return lifetime > RSVP_DIAG_MAX_LIFETIME ?
		       "lifetime: more than 100 days" :
		       NULL;
}

static const char *put_path(struct nlmsghdr *request,
			    const struct rsvpdiag_path *path)
{
	if (path->k > RSVP_STATUS_K_MASK)
		return "k: more than 15";
	if (rsvp_is_alen(path->phop.len))
		mnl_attr_put(request, RSVP_DIAG_A_PHOP, path->phop.len,
			     path->phop.bytes);
	else if (path->phop.len)
		return "phop: not 4 or 16 octets long";
	put_nonzero(request, RSVP_DIAG_A_LIH, path->lih);
	put_nonzero(request, RSVP_DIAG_A_IIF, path->iif);
	if (path->refresh != RSVPDIAG_DEFAULT_REFRESH)
		mnl_attr_put_u16(request, RSVP_DIAG_A_REFRESH, path->refresh);
	if (path->k != RSVPDIAG_DEFAULT_K)
		mnl_attr_put_u8(request, RSVP_DIAG_A_K, path->k);
	if (path->owner)
		mnl_attr_put_u8(request, RSVP_DIAG_A_OWNER, path->owner);
	return put_lifetime(request, RSVP_DIAG_A_LIFETIME, path->lifetime) ?:
		       put_objects(request, RSVP_DIAG_A_OBJECTS,
				   RSVP_PATH_STATE, path->objects,
				   path->objects_len);
}

static const char *put_resv(struct nlmsghdr *request,
			    const struct rsvpdiag_resv *resv)
{
	struct nlattr *nest = mnl_attr_nest_start(request, RSVP_DIAG_A_RESV);
	const char *error;

	mnl_attr_put_u32(request, RSVP_DIAG_A_RESV_OIF, resv->oif);
	put_nonzero(request, RSVP_DIAG_A_RESV_LIH, resv->lih);
	put_flag(request, RSVP_DIAG_A_RESV_MERGED, resv->merged);
	if (resv->owner)
		mnl_attr_put_u8(request, RSVP_DIAG_A_RESV_OWNER, resv->owner);
	error = put_lifetime(request, RSVP_DIAG_A_RESV_LIFETIME,
			     resv->lifetime);
	if (!error)
		error = put_objects(request, RSVP_DIAG_A_RESV_OBJECTS,
				    RSVP_RESV_STATE, resv->objects,
				    resv->objects_len);
	mnl_attr_nest_end(request, nest);
	return resv->oif ? error : "oif: a reservation needs an interface";
}

static const char *put_filter(struct nlmsghdr *request,
			      const struct rsvpdiag_filter *filter)
{
	if (!filter)
		return NULL;
	if (filter->match & ~(RSVPDIAG_MATCH_VRF | RSVPDIAG_MATCH_OWNER))
		return "filter: a match flag is not known to this library";
	if (filter->match & RSVPDIAG_MATCH_VRF)
		mnl_attr_put_u32(request, RSVP_DIAG_A_VRF, filter->key.vrf);
	if (filter->match & RSVPDIAG_MATCH_OWNER)
		mnl_attr_put_u8(request, RSVP_DIAG_A_OWNER, filter->owner);
	return put_flow(request, &filter->key);
}

/* What every change to one entry has */
static const char *put_change(struct nlmsghdr *request,
			      const struct rsvpdiag_key *key,
			      unsigned int flags)
{
	return put_key(request, key) ?: put_flags(request, flags);
}

int rsvpdiag_path_push(struct rsvpdiag *handle,
		       const struct rsvpdiag_path *path, unsigned int flags)
{
	struct nlmsghdr *request =
		rsvpnl_request(handle, flags & RSVPDIAG_REPLACE ?
					       RSVP_DIAG_CMD_PATH_REPLACE :
					       RSVP_DIAG_CMD_PATH_ADD);
	const char *error = put_change(request, &path->key, flags);

	return rsvpnl_change(handle, request, error ?: put_path(request, path));
}

int rsvpdiag_resv_push(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		       const struct rsvpdiag_resv *resv, unsigned int flags)
{
	struct nlmsghdr *request =
		rsvpnl_request(handle, flags & RSVPDIAG_REPLACE ?
					       RSVP_DIAG_CMD_RESV_REPLACE :
					       RSVP_DIAG_CMD_RESV_ADD);
	const char *error = put_change(request, key, flags);

	return rsvpnl_change(handle, request, error ?: put_resv(request, resv));
}

int rsvpnl_push_whole_list(struct rsvpdiag *handle,
			   const struct rsvpdiag_key *key,
			   const struct rsvpdiag_resv *resv)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_RESV_REPLACE);
	const char *error = put_change(request, key, RSVPDIAG_SAME_OWNER);

	put_flag(request, RSVP_DIAG_A_WHOLE_LIST, true);
	return rsvpnl_change(handle, request, error ?: put_resv(request, resv));
}

int rsvpdiag_path_del(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		      uint8_t owner, unsigned int flags)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_PATH_DEL);

	if (flags & RSVPDIAG_SAME_OWNER)
		mnl_attr_put_u8(request, RSVP_DIAG_A_OWNER, owner);
	return rsvpnl_change(handle, request, put_change(request, key, flags));
}

int rsvpdiag_resv_del(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		      uint32_t oif, uint8_t owner, unsigned int flags)
{
	struct rsvpdiag_resv resv = {
		.oif = oif,
		.owner = flags & RSVPDIAG_SAME_OWNER ? owner : 0,
	};
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_RESV_DEL);
	const char *error = put_change(request, key, flags);

	return rsvpnl_change(handle, request,
			     error ?: put_resv(request, &resv));
}

int rsvpdiag_path_flush(struct rsvpdiag *handle,
			const struct rsvpdiag_filter *filter)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_PATH_FLUSH);

	/* Ignoring oif would delete more paths than the caller asked for. */
	if (filter && filter->oif)
		return rsvpnl_change(handle, request,
				     "filter: oif selects only reservations");
	return rsvpnl_change(handle, request, put_filter(request, filter));
}

int rsvpdiag_resv_flush(struct rsvpdiag *handle,
			const struct rsvpdiag_filter *filter)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_RESV_FLUSH);

	if (filter && filter->oif)
		put_resv(request,
			 &(struct rsvpdiag_resv){ .oif = filter->oif });
	return rsvpnl_change(handle, request, put_filter(request, filter));
}

int rsvpdiag_node_set(struct rsvpdiag *handle, const void *objects, size_t len)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_NODE_SET);

	return rsvpnl_change(handle, request,
			     put_objects(request, RSVP_DIAG_A_OBJECTS,
					 RSVP_NODE_STATE, objects, len));
}

struct node_reading {
	struct rsvpdiag *handle;
	void *objects;
	size_t size;
};

static int copy_node_objects(const struct nlmsghdr *reply, void *arg)
{
	const struct node_reading *to = arg;
	struct rsvpnl_state state;
	const struct rsvpdiag_path *from = &state.entry.path;

	if (rsvpnl_read_state(reply, false, to->handle->resvs, &state))
		return -EBADMSG;
	if (from->objects_len > to->size)
		return -ENOBUFS;
	if (from->objects_len)
		memcpy(to->objects, from->objects, from->objects_len);
	return from->objects_len;
}

int rsvpdiag_node_get(struct rsvpdiag *handle, void *objects, size_t size)
{
	struct node_reading reading = { handle, objects, size };

	return rsvpnl_query(handle,
			    rsvpnl_request(handle, RSVP_DIAG_CMD_NODE_GET),
			    copy_node_objects, &reading);
}

struct walk {
	struct rsvpdiag *handle;
	rsvpdiag_entry_fn *entry_fn;
	rsvpdiag_record_fn *record_fn;
	void *arg;
};

static int deliver_record(const struct nlmsghdr *reply, void *arg)
{
	const struct walk *walk = arg;
	struct rsvpdiag_record record;

	return rsvpnl_read_record(reply, walk->handle->resvs, &record) ?:
		       walk->record_fn(&record, walk->arg);
}

static int deliver_entry(const struct nlmsghdr *reply, void *arg)
{
	const struct walk *walk = arg;
	struct rsvpnl_state state;

	return rsvpnl_read_state(reply, true, walk->handle->resvs, &state) ?:
		       walk->entry_fn(&state.entry, walk->arg);
}

static int walk_replies(struct walk *walk, struct nlmsghdr *request,
			const char *invalid)
{
	if (invalid)
		return rsvpnl_fail(walk->handle, -EINVAL, invalid);
	return rsvpnl_query(walk->handle, request,
			    walk->record_fn ? deliver_record : deliver_entry,
			    walk);
}

int rsvpdiag_get(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		 rsvpdiag_entry_fn *fn, void *arg)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_PATH_GET);
	struct walk walk = { handle, .entry_fn = fn, .arg = arg };

	return walk_replies(&walk, request, put_key(request, key));
}

int rsvpdiag_dump(struct rsvpdiag *handle, const struct rsvpdiag_filter *filter,
		  rsvpdiag_entry_fn *fn, void *arg)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_PATH_GET);
	struct walk walk = { handle, .entry_fn = fn, .arg = arg };

	request->nlmsg_flags |= NLM_F_DUMP;
	return walk_replies(&walk, request, put_filter(request, filter));
}

static const char *put_session(struct nlmsghdr *request, const void *session,
			       uint32_t vrf)
{
	if (!session)
		return "key: needs a session";
	put_nonzero(request, RSVP_DIAG_A_VRF, vrf);
	return put_flow(request, &(struct rsvpdiag_key){ .session = session });
}

static const char *put_record(struct nlmsghdr *request,
			      const struct rsvpdiag_record *record)
{
	size_t len = record->object ? rsvpdiag_object_len(record->object) : 0;

	return put_lifetime(request, RSVP_DIAG_A_LIFETIME, record->lifetime) ?:
		       put_objects(request, RSVP_DIAG_A_OBJECTS,
				   RSVP_RECORD_STATE, record->object, len);
}

int rsvpdiag_record_push(struct rsvpdiag *handle,
			 const struct rsvpdiag_record *record)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_RECORD_SET);
	const char *error = put_session(request, record->session, record->vrf);

	return rsvpnl_change(handle, request,
			     error ?: put_record(request, record));
}

int rsvpdiag_record_del(struct rsvpdiag *handle, const struct rsvpdiag_key *key)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_RECORD_DEL);

	return rsvpnl_change(handle, request,
			     put_session(request, key->session, key->vrf));
}

int rsvpdiag_record_get(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
			rsvpdiag_record_fn *fn, void *arg)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_RECORD_GET);
	struct walk walk = { handle, .record_fn = fn, .arg = arg };

	return walk_replies(&walk, request,
			    put_session(request, key->session, key->vrf));
}

int rsvpdiag_record_dump(struct rsvpdiag *handle, rsvpdiag_record_fn *fn,
			 void *arg)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_RECORD_GET);
	struct walk walk = { handle, .record_fn = fn, .arg = arg };

	request->nlmsg_flags |= NLM_F_DUMP;
	return walk_replies(&walk, request, NULL);
}
