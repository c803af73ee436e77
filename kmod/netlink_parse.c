// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "netlink_parse.h"
#include "expiry.h"

#define DEFAULT_REFRESH 30
#define DEFAULT_K 3

const struct nla_policy rsvp_filter_policy[RSVP_DIAG_A_OWNER + 1] = {
	RSVP_FILTER_POLICY,
};

int rsvp_check_identity(const struct nlattr *attr,
			struct netlink_ext_ack *extack)
{
	const char *error;

	if (!attr)
		return 0;
	if (nla_type(attr) == RSVP_DIAG_A_SESSION)
		error = rsvp_session_error(nla_data(attr), nla_len(attr));
	else
		error = rsvp_sender_error(nla_data(attr), nla_len(attr));
	return error ? rsvp_refuse(extack, attr, -EINVAL, error) : 0;
}

static int copy_identity(__be32 *to, size_t size, const struct nlattr *attr,
			 struct netlink_ext_ack *extack)
{
	int err = rsvp_check_identity(attr, extack);

	to[0] = 0;
	if (err || !attr)
		return err;
	nla_memcpy(to, attr, size);
	rsvp_identity_mask((struct rsvp_object *)to);
	return 0;
}

int rsvp_parse_filter(struct rsvp_filter *filter, struct nlattr **attrs,
		      struct netlink_ext_ack *extack)
{
	filter->vrf = -1;
	if (attrs[RSVP_DIAG_A_VRF])
		filter->vrf = nla_get_u32(attrs[RSVP_DIAG_A_VRF]);
	filter->owner = -1;
	if (attrs[RSVP_DIAG_A_OWNER])
		filter->owner = nla_get_u8(attrs[RSVP_DIAG_A_OWNER]);
	return copy_identity(filter->session, sizeof(filter->session), attrs[RSVP_DIAG_A_SESSION], extack) ?:
		       copy_identity(filter->sender, sizeof(filter->sender),
				     attrs[RSVP_DIAG_A_SENDER], extack);
}

static bool identity_matches(const __be32 *wanted,
			     const struct rsvp_object *object)
{
	/* The header holds the length, so once it matches, both are that long. */
	return !wanted[0] || (!memcmp(wanted, object, sizeof(*object)) &&
			      !memcmp(wanted, object, rsvp_object_len(object)));
}

bool rsvp_filter_has_session(const struct rsvp_filter *filter, u32 vrf,
			     const struct rsvp_object *session)
{
	return (filter->vrf < 0 || filter->vrf == vrf) &&
	       identity_matches(filter->session, session);
}

bool rsvp_filter_has_key(const struct rsvp_filter *filter,
			 const struct rsvp_key *key)
{
	return rsvp_filter_has_session(filter, key->vrf,
				       rsvp_key_session(key)) &&
	       identity_matches(filter->sender, rsvp_key_sender(key));
}

static int need_session(struct genl_info *info)
{
	if (!GENL_REQ_ATTR_CHECK(info, RSVP_DIAG_A_SESSION))
		return 0;
	return rsvp_refuse(info->extack, NULL, -EINVAL, "session: missing");
}

int rsvp_parse_key(union rsvp_key_buffer *buffer, struct genl_info *info)
{
	const struct nlattr *session = info->attrs[RSVP_DIAG_A_SESSION];
	const struct nlattr *sender = info->attrs[RSVP_DIAG_A_SENDER];
	const struct rsvp_object *sender_object;
	const char *error;
	int err;

	err = need_session(info);
	if (err)
		return err;
	if (GENL_REQ_ATTR_CHECK(info, RSVP_DIAG_A_SENDER))
		return rsvp_refuse(info->extack, NULL, -EINVAL,
				   "sender: missing");
	err = rsvp_check_identity(session, info->extack) ?:
		      rsvp_check_identity(sender, info->extack);
	if (err)
		return err;
	sender_object = nla_data(sender);
	error = rsvp_pair_error(nla_data(session), sender_object);
	if (error)
		return rsvp_refuse(info->extack, sender, -EINVAL, error);

	rsvp_key_init(&buffer->key, rsvp_vrf_of(info), nla_data(session),
		      sender_object,
		      rsvp_sender_form(sender_object->ctype)->alen);
	return 0;
}

struct rsvp_entry *rsvp_find_entry(struct rsvp_net *rn, struct genl_info *info)
{
	union rsvp_key_buffer buffer __uninitialized;
	int err = rsvp_parse_key(&buffer, info);
	struct rsvp_entry *entry;

	if (err)
		return ERR_PTR(err);
	entry = rsvp_expiry_reap(rn, rsvp_table_find(&rn->table, &buffer.key));
	if (entry)
		return entry;
	return ERR_PTR(rsvp_refuse(info->extack, NULL, -ENOENT,
				   "no path has this session and sender"));
}

/* The command's policy has checked the SESSION already. */
struct rsvp_record *rsvp_find_record(struct rsvp_net *rn,
				     struct genl_info *info, u64 now)
{
	struct rsvp_record *record;
	int err = need_session(info);

	if (err)
		return ERR_PTR(err);
	record = rsvp_records_find(&rn->records, rsvp_vrf_of(info),
				   nla_data(info->attrs[RSVP_DIAG_A_SESSION]),
				   now);
	if (record)
		return record;
	return ERR_PTR(rsvp_refuse(info->extack, NULL, -ENOENT,
				   "no record has this session"));
}

u64 rsvp_expiry_of(const struct nlattr *lifetime)
{
	u64 seconds = rsvp_u32_or(lifetime, 0);

	return seconds ? get_jiffies_64() + seconds * HZ : RSVP_PERMANENT;
}

int rsvp_parse_objects(struct rsvp_objects *objects, enum rsvp_state_kind kind,
		       const struct nlattr *attr, struct genl_info *info)
{
	unsigned int most = rsvp_stored_limit(kind);
	const char *error;

	objects->data = attr ? nla_data(attr) : NULL;
	objects->len = attr ? nla_len(attr) : 0;
	error = rsvp_stored_error(kind, objects->data, objects->len);
	if (!error)
		return 0;
	return rsvp_refuse(info->extack, attr,
			   objects->len > most ? -E2BIG : -EINVAL, error);
}

/* An absent or zero index names no device, and passes. */
static int check_device(const struct nlattr *attr, bool is_vrf,
			const char *error, struct genl_info *info)
{
	int ifindex = rsvp_u32_or(attr, 0);
	const struct net_device *dev;
	bool found;

	if (!ifindex)
		return 0;
	rcu_read_lock();
	dev = dev_get_by_index_rcu(genl_info_net(info), ifindex);
	found = dev && (!is_vrf || netif_is_l3_master(dev));
	rcu_read_unlock();
	return found ? 0 : rsvp_refuse(info->extack, attr, -ENODEV, error);
}

static int check_vrf(struct genl_info *info)
{
	return check_device(info->attrs[RSVP_DIAG_A_VRF], true,
			    "vrf: no such VRF device", info);
}

int rsvp_parse_record(struct rsvp_objects *object, struct genl_info *info)
{
	int err = need_session(info) ?: check_vrf(info);

	if (err)
		return err;
	return rsvp_parse_objects(object, RSVP_RECORD_STATE,
				  info->attrs[RSVP_DIAG_A_OBJECTS], info);
}

static int parse_phop(struct rsvp_path *path, unsigned int alen,
		      struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[RSVP_DIAG_A_PHOP];
	__be32 *phop = path->state.phop;

	if (!attr)
		return 0;
	if (nla_len(attr) != alen)
		return rsvp_refuse(
			info->extack, attr, -EINVAL,
			"phop: not an address of the sender's family");
	nla_memcpy(phop, attr, sizeof(path->state.phop));
	if (!rsvp_addr_is_zero(phop, alen) && !rsvp_addr_is_unicast(phop, alen))
		return rsvp_refuse(info->extack, attr, -EINVAL,
				   "phop: not a unicast address");
	return 0;
}

int rsvp_parse_path(struct rsvp_path *path, struct rsvp_objects *objects,
		    const struct rsvp_key *key, struct genl_info *info)
{
	struct nlattr **attrs = info->attrs;
	const struct nlattr *refresh = attrs[RSVP_DIAG_A_REFRESH];

	*path = (struct rsvp_path){
		.expires = rsvp_expiry_of(attrs[RSVP_DIAG_A_LIFETIME]),
		.state.lih = htonl(rsvp_u32_or(attrs[RSVP_DIAG_A_LIH], 0)),
		.state.refresh = htons(refresh ? nla_get_u16(refresh) :
						 DEFAULT_REFRESH),
		.state.k = rsvp_u8_or(attrs[RSVP_DIAG_A_K], DEFAULT_K),
		.owner = rsvp_u8_or(attrs[RSVP_DIAG_A_OWNER], 0),
		.iif = rsvp_u32_or(attrs[RSVP_DIAG_A_IIF], 0),
	};
	return check_vrf(info) ?:
		       check_device(attrs[RSVP_DIAG_A_IIF], false, "iif: no such device", info) ?:
		       parse_phop(path, rsvp_key_alen(key), info) ?:
		       rsvp_parse_objects(objects, RSVP_PATH_STATE,
					  attrs[RSVP_DIAG_A_OBJECTS], info);
}

int rsvp_parse_resv(struct rsvp_resv *resv, struct rsvp_objects *objects,
		    bool must_exist, struct genl_info *info)
{
	const struct nlattr *nest = info->attrs[RSVP_DIAG_A_RESV];
	struct nlattr *attrs[RSVP_DIAG_A_RESV_MAX + 1];
	int err;

	if (GENL_REQ_ATTR_CHECK(info, RSVP_DIAG_A_RESV))
		return rsvp_refuse(info->extack, NULL, -EINVAL,
				   "resv: missing");
	/* Of repeated attributes, info->attrs has the last. */
	if (nlmsg_find_attr(info->nlhdr, GENL_HDRLEN, RSVP_DIAG_A_RESV) != nest)
		return rsvp_refuse(info->extack, nest, -EINVAL,
				   "resv: more than one");
	/* The command's policy has checked the nest already. */
	err = nla_parse_nested(attrs, RSVP_DIAG_A_RESV_MAX, nest, NULL,
			       info->extack);
	if (err)
		return err;

	*resv = (struct rsvp_resv){
		.expires = rsvp_expiry_of(attrs[RSVP_DIAG_A_RESV_LIFETIME]),
		.oif = rsvp_u32_or(attrs[RSVP_DIAG_A_RESV_OIF], 0),
		.lih = htonl(rsvp_u32_or(attrs[RSVP_DIAG_A_RESV_LIH], 0)),
		.state.merged = nla_get_flag(attrs[RSVP_DIAG_A_RESV_MERGED]),
		.owner = rsvp_u8_or(attrs[RSVP_DIAG_A_RESV_OWNER], 0),
	};
	if (NL_REQ_ATTR_CHECK(info->extack, nest, attrs,
			      RSVP_DIAG_A_RESV_OIF) ||
	    !resv->oif)
		return rsvp_refuse(info->extack, attrs[RSVP_DIAG_A_RESV_OIF],
				   -EINVAL, "oif: missing or zero");
	if (must_exist)
		err = check_device(attrs[RSVP_DIAG_A_RESV_OIF], false,
				   "oif: no such device", info);
	return err   ?:
		       rsvp_parse_objects(objects, RSVP_RESV_STATE,
					  attrs[RSVP_DIAG_A_RESV_OBJECTS],
					  info);
}
