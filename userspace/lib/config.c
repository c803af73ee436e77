// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Settings and policy. */
#include <string.h>

#include "netlink.h"

static const char *put_rule(struct nlmsghdr *request,
			    const struct rsvpdiag_rule *rule)
{
	struct nlattr *nest;

	if (rule->addr.len > sizeof(rule->addr.bytes))
		return "rule: the address is not 4 or 16 octets long";
	if (!memchr(rule->iifname, '\0', sizeof(rule->iifname)))
		return "rule: the interface's name is too long";
	nest = mnl_attr_nest_start(request, RSVP_DIAG_A_RULE);
	mnl_attr_put_u8(request, RSVP_DIAG_A_RULE_ACTION, rule->action);
	if (rule->addr.len) {
		mnl_attr_put(request, RSVP_DIAG_A_RULE_ADDR, rule->addr.len,
			     rule->addr.bytes);
		mnl_attr_put_u8(request, RSVP_DIAG_A_RULE_PREFIX_LEN,
				rule->prefix_len);
	}
	if (rule->iifname[0])
		mnl_attr_put_strz(request, RSVP_DIAG_A_RULE_IIFNAME,
				  rule->iifname);
	mnl_attr_nest_end(request, nest);
	return NULL;
}

static const char *put_policy(struct nlmsghdr *request,
			      const struct rsvpdiag_config *config)
{
	const char *error = NULL;
	size_t i;

	if (config->n_rules > RSVP_DIAG_MAX_RULES)
		return "policy: more than 1024 rules";
	mnl_attr_put_u8(request, RSVP_DIAG_A_DEFAULT_ACTION,
			config->default_action);
	for (i = 0; i < config->n_rules && !error; i++)
		error = put_rule(request, &config->rules[i]);
	return error;
}

static const char *put_list(struct nlmsghdr *request, uint16_t type,
			    const struct rsvpdiag_device *devices, size_t count,
			    size_t *room)
{
	if (count > *room)
		return "early and prefetch: more than 128 devices together";
	*room -= count;
	for (size_t i = 0; i < count; i++)
		if (!memchr(devices[i].name, '\0', IF_NAMESIZE))
			return "early or prefetch: a device's name is too long";
	rsvpnl_put_devices(request, type, devices, count);
	return NULL;
}

/* The kernel's refusal of a range would not name the field. */
static const char *rate_error(const struct rsvpdiag_config *config)
{
	uint32_t fields = config->fields;

	if (fields & RSVPDIAG_CONFIG_RATE && config->rate > RSVP_DIAG_MAX_RATE)
		return "rate: more than 1000000000";
	if (fields & RSVPDIAG_CONFIG_BURST &&
	    config->burst > RSVP_DIAG_MAX_RATE)
		return "burst: more than 1000000000";
	if (fields & RSVPDIAG_CONFIG_TOTAL_RATE &&
	    config->total_rate > RSVP_DIAG_MAX_RATE)
		return "total-rate: more than 1000000000";
	return NULL;
}

static const char *put_config(struct nlmsghdr *request,
			      const struct rsvpdiag_config *config,
			      uint32_t fields)
{
	size_t room = RSVP_DIAG_MAX_EARLY;
	const char *error = NULL;

	if (fields & ~RSVPNL_CONFIG_FIELDS)
		return "fields: not known to this library";
	if (fields & RSVPDIAG_CONFIG_ENABLE)
		mnl_attr_put_u8(request, RSVP_DIAG_A_ENABLE, config->enable);
	if (fields & RSVPDIAG_CONFIG_RATE)
		mnl_attr_put_u32(request, RSVP_DIAG_A_RATE, config->rate);
	if (fields & RSVPDIAG_CONFIG_BURST)
		mnl_attr_put_u32(request, RSVP_DIAG_A_BURST, config->burst);
	if (fields & RSVPDIAG_CONFIG_TOTAL_RATE)
		mnl_attr_put_u32(request, RSVP_DIAG_A_TOTAL_RATE,
				 config->total_rate);
	if (fields & RSVPDIAG_CONFIG_MAX_PATHS)
		mnl_attr_put_u32(request, RSVP_DIAG_A_MAX_PATHS,
				 config->max_paths);
	if (fields & RSVPDIAG_CONFIG_MAX_RECORDS)
		mnl_attr_put_u32(request, RSVP_DIAG_A_MAX_RECORDS,
				 config->max_records);
	if (fields & RSVPDIAG_CONFIG_GENERATION)
		mnl_attr_put_u32(request, RSVP_DIAG_A_GENERATION,
				 config->generation);
	if (fields & RSVPDIAG_CONFIG_POLICY)
		error = put_policy(request, config);
	if (fields & RSVPDIAG_CONFIG_EARLY && !error)
		error = put_list(request, RSVP_DIAG_A_EARLY, config->early,
				 config->n_early, &room);
	if (fields & RSVPDIAG_CONFIG_PREFETCH && !error)
		error = put_list(request, RSVP_DIAG_A_PREFETCH,
				 config->prefetch, config->n_prefetch, &room);
	return error;
}

int rsvpdiag_config_set(struct rsvpdiag *handle,
			const struct rsvpdiag_config *config)
{
	struct nlmsghdr *request = rsvpnl_request(handle,
						  RSVP_DIAG_CMD_CONFIG_SET);
	const char *error = rate_error(config);
	uint32_t fields = config->fields;

	if (error)
		return rsvpnl_fail(handle, -ERANGE, error);
	/* An older module would refuse the attribute, even to turn it off. */
	if (fields & RSVPDIAG_CONFIG_PREFETCH &&
	    handle->family.last_attr < RSVP_DIAG_A_PREFETCH) {
		if (config->n_prefetch)
			return rsvpnl_fail(handle, -EOPNOTSUPP,
					   "prefetch: not known to this module");
		fields &= ~RSVPDIAG_CONFIG_PREFETCH;
	}
	error = put_config(request, config, fields);
	if (error)
		return rsvpnl_fail(handle, -EINVAL, error);
	return rsvpnl_query(handle, request, NULL, NULL);
}

struct reading {
	struct rsvpdiag *handle;
	struct rsvpdiag_config *config;
};

static int read_config(const struct nlmsghdr *reply, void *arg)
{
	const struct reading *reading = arg;

	return rsvpnl_read_config(reply, &reading->handle->lists,
				  reading->config);
}

int rsvpdiag_config_get(struct rsvpdiag *handle, struct rsvpdiag_config *config)
{
	struct reading reading = { handle, config };

	*config = (struct rsvpdiag_config){ .rules = handle->lists.rules };
	return rsvpnl_query(handle,
			    rsvpnl_request(handle, RSVP_DIAG_CMD_CONFIG_GET),
			    read_config, &reading);
}
