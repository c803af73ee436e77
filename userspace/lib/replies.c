// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Reading what the module sends. Attributes that we do not know are skipped. */
#include <string.h>
#include <sys/param.h>

#include "netlink.h"
#include "proto/identity.h"

static bool read_objects(const struct nlattr *attr, const void **objects,
			 uint32_t *len)
{
	*objects = mnl_attr_get_payload(attr);
	*len = mnl_attr_get_payload_len(attr);
	return rsvp_objects_ok(*objects, (const u8 *)*objects + *len);
}

/* Any one object will do: a later module may know more C-Types. */
static bool read_object(const struct nlattr *attr, const void **object)
{
	uint32_t len;

	return read_objects(attr, object, &len) && len &&
	       rsvp_object_len(*object) == len;
}

static bool read_resv(const struct nlattr *nest, struct rsvpdiag_resv *resv)
{
	const struct nlattr *attr;

	*resv = (struct rsvpdiag_resv){};
	mnl_attr_for_each_nested(attr, nest) {
		switch (mnl_attr_get_type(attr)) {
		case RSVP_DIAG_A_RESV_OIF:
			resv->oif = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_RESV_LIH:
			resv->lih = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_RESV_MERGED:
			resv->merged = true;
			break;
		case RSVP_DIAG_A_RESV_LIFETIME:
			resv->lifetime = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_RESV_OWNER:
			resv->owner = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_RESV_OBJECTS:
			if (!read_objects(attr, &resv->objects,
					  &resv->objects_len))
				return false;
			break;
		}
	}
	return true;
}

static bool read_state_attr(const struct nlattr *attr,
			    struct rsvpdiag_resv *resvs,
			    struct rsvpnl_state *state)
{
	struct rsvpdiag_path *path = &state->entry.path;

	switch (mnl_attr_get_type(attr)) {
	case RSVP_DIAG_A_SESSION:
		return read_object(attr, &path->key.session);
	case RSVP_DIAG_A_SENDER:
		return read_object(attr, &path->key.sender);
	case RSVP_DIAG_A_PHOP:
		return rsvpnl_addr(attr, &path->phop);
	case RSVP_DIAG_A_OBJECTS:
		return read_objects(attr, &path->objects, &path->objects_len);
	case RSVP_DIAG_A_RESV:
		return state->entry.n_resvs < RSVP_DIAG_MAX_RESVS &&
		       read_resv(attr, &resvs[state->entry.n_resvs++]);
	case RSVP_DIAG_A_VRF:
		path->key.vrf = rsvpnl_uint(attr);
		state->filter.match |= RSVPDIAG_MATCH_VRF;
		break;
	case RSVP_DIAG_A_OWNER:
		path->owner = rsvpnl_uint(attr);
		state->filter.match |= RSVPDIAG_MATCH_OWNER;
		break;
	case RSVP_DIAG_A_LIH:
		path->lih = rsvpnl_uint(attr);
		break;
	case RSVP_DIAG_A_IIF:
		path->iif = rsvpnl_uint(attr);
		break;
	case RSVP_DIAG_A_REFRESH:
		path->refresh = rsvpnl_uint(attr);
		break;
	case RSVP_DIAG_A_K:
		path->k = rsvpnl_uint(attr);
		break;
	case RSVP_DIAG_A_LIFETIME:
		path->lifetime = rsvpnl_uint(attr);
		break;
	case RSVP_DIAG_A_EXPIRED:
		state->expired = true;
		break;
	}
	return true;
}

int rsvpnl_read_state(const struct nlmsghdr *msg, bool needs_key,
		      struct rsvpdiag_resv *resvs, struct rsvpnl_state *state)
{
	const struct rsvpdiag_path *path = &state->entry.path;
	const struct nlattr *attr;

	*state = (struct rsvpnl_state){
		.entry = { .path = RSVPDIAG_PATH_INIT, .resvs = resvs },
	};
	mnl_attr_for_each(attr, msg, GENL_HDRLEN)
		if (!read_state_attr(attr, resvs, state))
			return -EBADMSG;
	if (needs_key && !(path->key.session && path->key.sender))
		return -EBADMSG;
	state->filter.key = path->key;
	state->filter.owner = path->owner;
	state->filter.oif = state->entry.n_resvs ? resvs->oif : 0;
	return 0;
}

/* A record has some of a path's attributes. */
int rsvpnl_read_record(const struct nlmsghdr *msg, struct rsvpdiag_resv *resvs,
		       struct rsvpdiag_record *record)
{
	struct rsvpnl_state state;
	const struct rsvpdiag_path *path = &state.entry.path;

	if (rsvpnl_read_state(msg, false, resvs, &state) ||
	    !path->key.session || !path->objects_len ||
	    rsvp_object_len(path->objects) != path->objects_len)
		return -EBADMSG;
	*record = (struct rsvpdiag_record){
		.session = path->key.session,
		.object = path->objects,
		.vrf = path->key.vrf,
		.lifetime = path->lifetime,
	};
	return 0;
}

static bool read_name(const struct nlattr *attr, char name[IF_NAMESIZE])
{
	return memccpy(name, mnl_attr_get_payload(attr), '\0',
		       MIN(mnl_attr_get_payload_len(attr), IF_NAMESIZE));
}

static bool read_list(const struct nlattr *nest,
		      struct rsvpdiag_device devices[RSVP_DIAG_MAX_EARLY],
		      size_t *count)
{
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, nest) {
		if (mnl_attr_get_type(attr) == RSVP_DIAG_A_DEVICES_NAME &&
		    (*count == RSVP_DIAG_MAX_EARLY ||
		     !read_name(attr, devices[(*count)++].name)))
			return false;
	}
	return true;
}

static bool read_rule(const struct nlattr *nest, struct rsvpdiag_rule *rule)
{
	const struct nlattr *attr, *prefix_len = NULL;

	*rule = (struct rsvpdiag_rule){};
	mnl_attr_for_each_nested(attr, nest) {
		switch (mnl_attr_get_type(attr)) {
		case RSVP_DIAG_A_RULE_ACTION:
			rule->action = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_RULE_ADDR:
			if (!rsvpnl_addr(attr, &rule->addr))
				return false;
			break;
		case RSVP_DIAG_A_RULE_PREFIX_LEN:
			prefix_len = attr;
			break;
		case RSVP_DIAG_A_RULE_IIFNAME:
			if (!read_name(attr, rule->iifname))
				return false;
			break;
		}
	}
	rule->prefix_len = prefix_len ? rsvpnl_uint(prefix_len) :
					rule->addr.len * 8;
	return true;
}

int rsvpnl_read_config(const struct nlmsghdr *msg, struct rsvpnl_lists *lists,
		       struct rsvpdiag_config *config)
{
	const struct nlattr *attr;

	*config = (struct rsvpdiag_config){
		.fields = RSVPNL_CONFIG_FIELDS &
			  ~(RSVPDIAG_CONFIG_EARLY | RSVPDIAG_CONFIG_PREFETCH |
			    RSVPDIAG_CONFIG_MAX_RECORDS),
		.rules = lists->rules,
	};
	mnl_attr_for_each(attr, msg, GENL_HDRLEN) {
		switch (mnl_attr_get_type(attr)) {
		case RSVP_DIAG_A_ENABLE:
			config->enable = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_RATE:
			config->rate = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_BURST:
			config->burst = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_TOTAL_RATE:
			config->total_rate = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_MAX_PATHS:
			config->max_paths = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_MAX_RECORDS:
			config->fields |= RSVPDIAG_CONFIG_MAX_RECORDS;
			config->max_records = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_GENERATION:
			config->generation = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_DEFAULT_ACTION:
			config->default_action = rsvpnl_uint(attr);
			break;
		case RSVP_DIAG_A_EARLY:
			config->fields |= RSVPDIAG_CONFIG_EARLY;
			config->early = lists->early;
			if (!read_list(attr, lists->early, &config->n_early))
				return -EBADMSG;
			break;
		case RSVP_DIAG_A_PREFETCH:
			config->fields |= RSVPDIAG_CONFIG_PREFETCH;
			config->prefetch = lists->prefetch;
			if (!read_list(attr, lists->prefetch,
				       &config->n_prefetch))
				return -EBADMSG;
			break;
		case RSVP_DIAG_A_RULE:
			if (config->n_rules == RSVP_DIAG_MAX_RULES ||
			    !read_rule(attr, &lists->rules[config->n_rules++]))
				return -EBADMSG;
			break;
		}
	}
	return 0;
}
