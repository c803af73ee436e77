// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/rtnetlink.h>

#include "netlink_config.h"
#include "hook.h"
#include "ipvlan.h"
#include "netlink_message.h"
#include "netlink_names.h"
#include "queue.h"

/* Enough for the attributes, with their headers */
#define SETTINGS_ATTRS_SIZE 72
#define RULE_ATTRS_SIZE 60

static const int ingress_attrs[RSVP_INGRESS_MODES] = {
	[RSVP_EARLY] = RSVP_DIAG_A_EARLY,
	[RSVP_PREFETCH] = RSVP_DIAG_A_PREFETCH,
};

static int parse_action(u8 *action, const struct nlattr *attr,
			struct netlink_ext_ack *extack)
{
	*action = nla_get_u8(attr);
	if (*action <= RSVP_DIAG_ACTION_DENY)
		return 0;
	return rsvp_refuse(extack, attr, -EINVAL,
			   "action: neither allow (0) nor deny (1)");
}

static bool has_host_bits(const struct rsvp_rule *rule)
{
	const u8 *octets = (const u8 *)rule->addr;
	unsigned int bit;

	for (bit = rule->prefix_len; bit < 8 * rule->alen; bit++) {
		if (octets[bit / 8] & 0x80 >> bit % 8)
			return true;
	}
	return false;
}

static int parse_prefix(struct rsvp_rule *rule, struct nlattr **attrs,
			struct netlink_ext_ack *extack)
{
	const struct nlattr *prefix_len = attrs[RSVP_DIAG_A_RULE_PREFIX_LEN];
	const struct nlattr *addr = attrs[RSVP_DIAG_A_RULE_ADDR];

	if (addr && !rsvp_is_alen(nla_len(addr)))
		return rsvp_refuse(extack, addr, -EINVAL,
				   "addr: neither 4 nor 16 octets");
	if (addr)
		rule->alen = nla_memcpy(rule->addr, addr, sizeof(rule->addr));
	rule->prefix_len = rsvp_u8_or(prefix_len, 8 * rule->alen);
	if (rule->prefix_len > 8 * rule->alen)
		return rsvp_refuse(extack, prefix_len, -EINVAL,
				   "prefix-len: longer than the address");
	if (has_host_bits(rule))
		return rsvp_refuse(extack, addr, -EINVAL,
				   "addr: has bits set past the prefix length");
	return 0;
}

static int parse_rule(struct rsvp_rule *rule, const struct nlattr *nest,
		      struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[RSVP_DIAG_A_RULE_MAX + 1];
	const struct nlattr *iifname;
	int err;

	/* The command's policy has checked the nest already. */
	err = nla_parse_nested(attrs, RSVP_DIAG_A_RULE_MAX, nest, NULL, extack);
	if (err)
		return err;
	if (NL_REQ_ATTR_CHECK(extack, nest, attrs, RSVP_DIAG_A_RULE_ACTION))
		return rsvp_refuse(extack, nest, -EINVAL, "action: missing");
	iifname = attrs[RSVP_DIAG_A_RULE_IIFNAME];
	if (iifname && (nla_strscpy(rule->iifname, iifname, IFNAMSIZ) < 0 ||
			!dev_valid_name(rule->iifname)))
		return rsvp_refuse(extack, iifname, -EINVAL,
				   "iifname: not a possible interface name");
	return parse_action(&rule->action, attrs[RSVP_DIAG_A_RULE_ACTION], extack) ?:
		       parse_prefix(rule, attrs, extack);
}

/* The next RULE of the request after @attr, or its first */
static const struct nlattr *next_rule(const struct genl_info *info,
				      const struct nlattr *attr)
{
	const void *start = genlmsg_data(info->genlhdr);
	const void *end = start + genlmsg_len(info->genlhdr);

	if (attr)
		start = (const void *)attr + nla_total_size(nla_len(attr));
	return nla_find(start, end - start, RSVP_DIAG_A_RULE);
}

/* Returns NULL if the request leaves the policy alone. */
static struct rsvp_policy *parse_policy(struct genl_info *info)
{
	const struct nlattr *action = info->attrs[RSVP_DIAG_A_DEFAULT_ACTION],
			    *attr = NULL;
	struct rsvp_policy *policy;
	unsigned int count = 0, i;
	u8 default_action;
	int err;

	while ((attr = next_rule(info, attr))) {
		if (++count > RSVP_DIAG_MAX_RULES)
			return ERR_PTR(rsvp_refuse(info->extack, attr, -E2BIG,
						   "rule: more than 1024"));
		if (GENL_REQ_ATTR_CHECK(info, RSVP_DIAG_A_DEFAULT_ACTION))
			return ERR_PTR(rsvp_refuse(
				info->extack, attr, -EINVAL,
				"default-action: missing, and rules need it"));
	}
	if (!action)
		return NULL;
	err = parse_action(&default_action, action, info->extack);
	if (err)
		return ERR_PTR(err);

	policy = rsvp_policy_alloc(count, default_action);
	if (!policy)
		return ERR_PTR(-ENOMEM);
	for (i = 0; i < count; i++) {
		attr = next_rule(info, attr);
		err = parse_rule(&policy->rules[i], attr, info->extack);
		if (err) {
			kvfree(policy);
			return ERR_PTR(err);
		}
	}
	rsvp_policy_compile(policy);
	return policy;
}

static void parse_settings(struct rsvp_settings *settings,
			   struct nlattr **attrs)
{
	settings->enable = rsvp_u8_or(attrs[RSVP_DIAG_A_ENABLE],
				      settings->enable);
	settings->rate = rsvp_u32_or(attrs[RSVP_DIAG_A_RATE], settings->rate);
	settings->burst = rsvp_u32_or(attrs[RSVP_DIAG_A_BURST],
				      settings->burst);
	settings->total_rate = rsvp_u32_or(attrs[RSVP_DIAG_A_TOTAL_RATE],
					   settings->total_rate);
	settings->max_paths = rsvp_u32_or(attrs[RSVP_DIAG_A_MAX_PATHS],
					  settings->max_paths);
	settings->max_records = rsvp_u32_or(attrs[RSVP_DIAG_A_MAX_RECORDS],
					    settings->max_records);
}

static bool put_rule(struct sk_buff *skb, const struct rsvp_rule *rule)
{
	struct nlattr *nest = nla_nest_start(skb, RSVP_DIAG_A_RULE);

	if (!nest || nla_put_u8(skb, RSVP_DIAG_A_RULE_ACTION, rule->action))
		return true;
	if (rule->alen &&
	    (nla_put(skb, RSVP_DIAG_A_RULE_ADDR, rule->alen, rule->addr) ||
	     nla_put_u8(skb, RSVP_DIAG_A_RULE_PREFIX_LEN, rule->prefix_len)))
		return true;
	if (rule->iifname[0] &&
	    nla_put_string(skb, RSVP_DIAG_A_RULE_IIFNAME, rule->iifname))
		return true;
	nla_nest_end(skb, nest);
	return false;
}

static bool put_config(struct sk_buff *skb, const void *what)
{
	const struct rsvp_net *rn = what;
	const struct rsvp_config *config = rsvp_config_locked(rn);
	const struct rsvp_settings *settings = &config->settings;
	unsigned int i;

	if (nla_put_u8(skb, RSVP_DIAG_A_ENABLE, settings->enable) ||
	    nla_put_u32(skb, RSVP_DIAG_A_RATE, settings->rate) ||
	    nla_put_u32(skb, RSVP_DIAG_A_BURST, settings->burst) ||
	    nla_put_u32(skb, RSVP_DIAG_A_TOTAL_RATE, settings->total_rate) ||
	    nla_put_u32(skb, RSVP_DIAG_A_MAX_PATHS, settings->max_paths) ||
	    nla_put_u32(skb, RSVP_DIAG_A_MAX_RECORDS, settings->max_records) ||
	    nla_put_u32(skb, RSVP_DIAG_A_GENERATION, config->generation) ||
	    nla_put_u8(skb, RSVP_DIAG_A_DEFAULT_ACTION,
		       config->policy->default_action))
		return true;
	for (i = 0; i < RSVP_INGRESS_MODES; i++) {
		if (rsvp_names_put(skb, ingress_attrs[i], rn->ingress_names[i]))
			return true;
	}
	for (i = 0; i < config->policy->count; i++) {
		if (put_rule(skb, &config->policy->rules[i]))
			return true;
	}
	return false;
}

static struct rsvp_message config_message(struct rsvp_net *rn, u8 cmd)
{
	const struct rsvp_config *config = rsvp_config_locked(rn);
	size_t size = SETTINGS_ATTRS_SIZE +
		      rsvp_names_size(rn->ingress_names[RSVP_EARLY]) +
		      rsvp_names_size(rn->ingress_names[RSVP_PREFETCH]) +
		      config->policy->count * RULE_ATTRS_SIZE;

	return (struct rsvp_message){ cmd, size, put_config, rn };
}

static bool same_rates(const struct rsvp_settings *a,
		       const struct rsvp_settings *b)
{
	return a->rate == b->rate && a->burst == b->burst &&
	       a->total_rate == b->total_rate;
}

/*
 * On success this owns @policy; NULL keeps the current one.
 *
 * The hooks come first since only they can fail. Until the configuration that
 * enables them is published, they leave every packet alone.
 */
static int change_config(struct rsvp_net *rn,
			 const struct rsvp_settings *settings,
			 struct rsvp_policy *policy)
{
	struct rsvp_config *old = rsvp_config_locked(rn), *new;
	int err;

	new = rsvp_config_alloc(settings, policy ?: old->policy,
				old->generation + 1);
	if (!new)
		return -ENOMEM;
	if (settings->enable && !old->settings.enable) {
		err = rsvp_hook_start(rn);
		if (err) {
			kfree(new);
			return err;
		}
	}
	rcu_assign_pointer(rn->config, new);

	if (old->settings.enable && !settings->enable)
		rsvp_hook_stop(rn);
	/* What was used up at a low rate must not hold back a higher one. */
	if (settings->enable && !same_rates(settings, &old->settings))
		rsvp_limiter_reset(rn->limiter);
	if (policy)
		kvfree_rcu(old->policy, rcu);
	kfree_rcu(old, rcu);
	return 0;
}

/* As change_config(). The devices in @names have hooks only while the responder is on. */
static int change_with_devices(struct rsvp_net *rn,
			       const struct rsvp_settings *settings,
			       struct rsvp_policy *policy,
			       const struct rsvp_names *const *names)
{
	const struct rsvp_names *hooked[RSVP_INGRESS_MODES] = {};
	unsigned int mode;
	int err;

	if (settings->enable)
		memcpy(hooked, names, sizeof(hooked));
	err = rsvp_names_count(hooked[RSVP_EARLY]) ? rsvp_queues_start(rn) : 0;
	rtnl_lock();
	for (mode = 0; mode < RSVP_INGRESS_MODES && !err; mode++)
		err = rsvp_hookset_prepare(&rn->ingress[mode], hooked[mode]);
	err = err ?: change_config(rn, settings, policy);
	for (mode = 0; mode < RSVP_INGRESS_MODES; mode++)
		rsvp_hookset_settle(&rn->ingress[mode],
				    err ? rn->ingress[mode].names :
					  hooked[mode]);
	if (!err)
		rsvp_ipvlan_follow(rn, settings->enable);
	rtnl_unlock();
	return err;
}

/* Replace @names if the request has a list for that @mode. */
static int parse_devices(const struct rsvp_names **names, unsigned int mode,
			 struct genl_info *info)
{
	const struct nlattr *attr = info->attrs[ingress_attrs[mode]];
	const struct rsvp_names *parsed;

	if (!attr)
		return 0;
	if (!IS_ENABLED(CONFIG_NETFILTER_INGRESS) && nla_len(attr))
		return rsvp_refuse(
			info->extack, attr, -EOPNOTSUPP,
			"early and prefetch: the kernel has no ingress hook");
	parsed = rsvp_names_parse(attr, RSVP_DIAG_MAX_EARLY, info->extack);
	if (IS_ERR(parsed))
		return PTR_ERR(parsed);
	*names = parsed;
	return 0;
}

/* The same with any new lists of devices that the request has */
static int change_with_lists(struct rsvp_net *rn,
			     const struct rsvp_settings *settings,
			     struct rsvp_policy *policy, struct genl_info *info)
{
	const struct rsvp_names *names[RSVP_INGRESS_MODES];
	unsigned int mode;
	int err = 0;

	memcpy(names, rn->ingress_names, sizeof(names));
	for (mode = 0; mode < RSVP_INGRESS_MODES && !err; mode++)
		err = parse_devices(&names[mode], mode, info);
	/* With more, a reply could pass RSVP_DIAG_MAX_MSG_LEN. */
	if (!err && rsvp_names_count(names[RSVP_EARLY]) +
				    rsvp_names_count(names[RSVP_PREFETCH]) >
			    RSVP_DIAG_MAX_EARLY)
		err = rsvp_refuse(
			info->extack, NULL, -E2BIG,
			"early and prefetch: more than 128 devices together");
	err = err ?: change_with_devices(rn, settings, policy, names);
	for (mode = 0; mode < RSVP_INGRESS_MODES; mode++) {
		if (names[mode] == rn->ingress_names[mode])
			continue;
		if (!err)
			swap(rn->ingress_names[mode], names[mode]);
		kfree(names[mode]);
	}
	return err;
}

int rsvp_nl_config_set(struct rsvp_net *rn, struct genl_info *info)
{
	const struct nlattr *generation = info->attrs[RSVP_DIAG_A_GENERATION];
	const struct rsvp_config *config = rsvp_config_locked(rn);
	struct rsvp_settings settings = config->settings;
	struct rsvp_message message;
	struct rsvp_policy *policy;
	int err;

	if (generation && nla_get_u32(generation) != config->generation)
		return rsvp_refuse(
			info->extack, generation, -EAGAIN,
			"generation: the configuration changed meanwhile");
	parse_settings(&settings, info->attrs);
	policy = parse_policy(info);
	if (IS_ERR(policy))
		return PTR_ERR(policy);
	err = change_with_lists(rn, &settings, policy, info);
	if (err) {
		kvfree(policy);
		return err;
	}
	rsvp_records_trim(&rn->records, settings.max_records);
	message = config_message(rn, RSVP_DIAG_CMD_CONFIG_NTF);
	rsvp_notify(rn, &message);
	return 0;
}

int rsvp_nl_config_get(struct rsvp_net *rn, struct genl_info *info)
{
	const struct rsvp_message message =
		config_message(rn, RSVP_DIAG_CMD_CONFIG_GET);

	return rsvp_reply(info, &message);
}

static u64 read_counter(const struct rsvp_counters *counters, int counter)
{
	unsigned int start;
	u64 value;

	do {
		start = u64_stats_fetch_begin(&counters->sync);
		value = u64_stats_read(&counters->value[counter]);
	} while (u64_stats_fetch_retry(&counters->sync, start));
	return value;
}

static u64 counter_total(const struct rsvp_net *rn, int counter)
{
	u64 total = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		total += read_counter(per_cpu_ptr(rn->counters, cpu), counter);
	return total;
}

static bool put_stats(struct sk_buff *skb, const void *what)
{
	const struct rsvp_net *rn = what;
	struct nlattr *nest;
	int counter;

	if (nla_put_u32(skb, RSVP_DIAG_A_PATHS, rn->table.paths) ||
	    nla_put_u32(skb, RSVP_DIAG_A_RESVS, rn->table.resvs) ||
	    nla_put_u32(skb, RSVP_DIAG_A_RECORDS, rn->records.count) ||
	    nla_put(skb, RSVP_DIAG_A_RECORDS_EVICTED, sizeof(u64),
		    &rn->records.evicted) ||
	    nla_put_u32(skb, RSVP_DIAG_A_RECORDS_GENERATION,
			rn->records.generation))
		return true;
	nest = nla_nest_start(skb, RSVP_DIAG_A_COUNTERS);
	if (!nest)
		return true;
	for (counter = RSVP_DIAG_C_PAD + 1; counter <= RSVP_DIAG_C_MAX;
	     counter++) {
		if (nla_put_u64_64bit(skb, counter, counter_total(rn, counter),
				      RSVP_DIAG_C_PAD))
			return true;
	}
	nla_nest_end(skb, nest);
	return false;
}

int rsvp_nl_stats_get(struct rsvp_net *rn, struct genl_info *info)
{
	const struct rsvp_message message = {
		.cmd = RSVP_DIAG_CMD_STATS_GET,
		.size = 4 * nla_total_size(sizeof(u32)) +
			nla_total_size(sizeof(u64)) + nla_total_size(0) +
			RSVP_DIAG_C_MAX * nla_total_size_64bit(sizeof(u64)),
		.fill = put_stats,
		.what = rn,
	};

	return rsvp_reply(info, &message);
}
