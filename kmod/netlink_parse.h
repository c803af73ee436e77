/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Turn the attributes of a request into checked state. */
#ifndef RSVP_NETLINK_PARSE_H
#define RSVP_NETLINK_PARSE_H

#include "netlink_message.h"

/* The policy checks these, as Linux 6.1 gives a dump's start no extended ack. */
#define RSVP_IDENTITY_POLICY \
	NLA_POLICY_VALIDATE_FN(NLA_BINARY, rsvp_check_identity)

/* clang-format off */
#define RSVP_FILTER_POLICY \
	[RSVP_DIAG_A_SESSION] = RSVP_IDENTITY_POLICY, \
	[RSVP_DIAG_A_SENDER] = RSVP_IDENTITY_POLICY, \
	[RSVP_DIAG_A_VRF] = { .type = NLA_U32 }, \
	[RSVP_DIAG_A_OWNER] = { .type = NLA_U8 }
/* clang-format on */

extern const struct nla_policy rsvp_filter_policy[RSVP_DIAG_A_OWNER + 1];

/**
 * struct rsvp_filter - which entries a dump or flush is about
 * @session: a masked SESSION, or zero length for any
 * @sender: likewise a SENDER_TEMPLATE
 * @vrf: or -1 for any
 * @owner: or -1 for any
 */
struct rsvp_filter {
	__be32 session[RSVP_DIAG_MAX_SESSION_LEN / 4];
	__be32 sender[RSVP_MAX_SENDER_LEN / 4];
	s64 vrf;
	int owner;
};

/* Each returns 0, or an error for which it has set the extended ack. */
int rsvp_check_identity(const struct nlattr *attr,
			struct netlink_ext_ack *extack);
int rsvp_parse_filter(struct rsvp_filter *filter, struct nlattr **attrs,
		      struct netlink_ext_ack *extack);
int rsvp_parse_key(union rsvp_key_buffer *buffer, struct genl_info *info);
int rsvp_parse_objects(struct rsvp_objects *objects, enum rsvp_state_kind kind,
		       const struct nlattr *attr, struct genl_info *info);
int rsvp_parse_path(struct rsvp_path *path, struct rsvp_objects *objects,
		    const struct rsvp_key *key, struct genl_info *info);
int rsvp_parse_record(struct rsvp_objects *object, struct genl_info *info);

/* Unless @must_exist, the interface may be one that has gone. */
int rsvp_parse_resv(struct rsvp_resv *resv, struct rsvp_objects *objects,
		    bool must_exist, struct genl_info *info);

/* The entry for the request's key, less what has expired, or an error pointer */
struct rsvp_entry *rsvp_find_entry(struct rsvp_net *rn, struct genl_info *info);

/* Likewise the record for its SESSION and VRF, if that lasts beyond @now */
struct rsvp_record *rsvp_find_record(struct rsvp_net *rn,
				     struct genl_info *info, u64 now);

/* When a @lifetime that begins now ends. It may be NULL. */
u64 rsvp_expiry_of(const struct nlattr *lifetime);

static inline u32 rsvp_vrf_of(const struct genl_info *info)
{
	return rsvp_u32_or(info->attrs[RSVP_DIAG_A_VRF], 0);
}

bool rsvp_filter_has_session(const struct rsvp_filter *filter, u32 vrf,
			     const struct rsvp_object *session);
bool rsvp_filter_has_key(const struct rsvp_filter *filter,
			 const struct rsvp_key *key);

static inline bool rsvp_filter_has_owner(const struct rsvp_filter *filter,
					 u8 owner)
{
	return filter->owner < 0 || filter->owner == owner;
}

static inline bool rsvp_filter_is_empty(const struct rsvp_filter *filter)
{
	return !filter->session[0] && !filter->sender[0] && filter->vrf < 0 &&
	       filter->owner < 0;
}

#endif /* RSVP_NETLINK_PARSE_H */
