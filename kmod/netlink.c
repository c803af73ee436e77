// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The family's commands, and the policy for the attributes of each. */
#include "netlink.h"
#include "netlink_change.h"
#include "netlink_config.h"
#include "netlink_get.h"
#include "netlink_names.h"
#include "netlink_parse.h"
#include "tap.h"

/* Not const, which Linux 6.1 would refuse */
static struct netlink_range_validation lifetimes = {
	.max = RSVP_DIAG_MAX_LIFETIME
};
static struct netlink_range_validation rates = { .max = RSVP_DIAG_MAX_RATE };

/*
 * A range in a policy fails with ERANGE. A wrong action or prefix length must
 * fail with EINVAL, so the handlers check those.
 */
static const struct nla_policy resv_policy[] = {
	[RSVP_DIAG_A_RESV_OIF] = { .type = NLA_U32 },
	[RSVP_DIAG_A_RESV_LIH] = { .type = NLA_U32 },
	[RSVP_DIAG_A_RESV_MERGED] = { .type = NLA_FLAG },
	[RSVP_DIAG_A_RESV_LIFETIME] = NLA_POLICY_FULL_RANGE(NLA_U32,
							    &lifetimes),
	[RSVP_DIAG_A_RESV_OBJECTS] = { .type = NLA_BINARY },
	[RSVP_DIAG_A_RESV_OWNER] = { .type = NLA_U8 },
};

static const struct nla_policy rule_policy[] = {
	[RSVP_DIAG_A_RULE_ACTION] = { .type = NLA_U8 },
	[RSVP_DIAG_A_RULE_ADDR] = { .type = NLA_BINARY },
	[RSVP_DIAG_A_RULE_PREFIX_LEN] = { .type = NLA_U8 },
	[RSVP_DIAG_A_RULE_IIFNAME] = { .type = NLA_NUL_STRING },
};

static const struct nla_policy path_set_policy[] = {
	RSVP_FILTER_POLICY,
	[RSVP_DIAG_A_PHOP] = { .type = NLA_BINARY },
	[RSVP_DIAG_A_LIH] = { .type = NLA_U32 },
	[RSVP_DIAG_A_IIF] = { .type = NLA_U32 },
	[RSVP_DIAG_A_REFRESH] = { .type = NLA_U16 },
	[RSVP_DIAG_A_K] = NLA_POLICY_MAX(NLA_U8, RSVP_STATUS_K_MASK),
	[RSVP_DIAG_A_LIFETIME] = NLA_POLICY_FULL_RANGE(NLA_U32, &lifetimes),
	[RSVP_DIAG_A_OBJECTS] = { .type = NLA_BINARY },
	[RSVP_DIAG_A_SAME_OWNER] = { .type = NLA_FLAG },
	[RSVP_DIAG_A_CHAINED] = { .type = NLA_FLAG },
};

static const struct nla_policy path_del_policy[] = {
	RSVP_FILTER_POLICY,
	[RSVP_DIAG_A_SAME_OWNER] = { .type = NLA_FLAG },
};

/* clang-format off */
#define RESV_CHANGE_POLICY \
	[RSVP_DIAG_A_SESSION] = { .type = NLA_BINARY }, \
	[RSVP_DIAG_A_SENDER] = { .type = NLA_BINARY }, \
	[RSVP_DIAG_A_VRF] = { .type = NLA_U32 }, \
	[RSVP_DIAG_A_SAME_OWNER] = { .type = NLA_FLAG }, \
	[RSVP_DIAG_A_RESV] = NLA_POLICY_NESTED(resv_policy)
/* clang-format on */

static const struct nla_policy resv_del_policy[] = { RESV_CHANGE_POLICY };

static const struct nla_policy resv_add_policy[] = {
	RESV_CHANGE_POLICY,
	[RSVP_DIAG_A_CHAINED] = { .type = NLA_FLAG },
};

static const struct nla_policy resv_replace_policy[] = {
	RESV_CHANGE_POLICY,
	[RSVP_DIAG_A_WHOLE_LIST] = { .type = NLA_FLAG },
	[RSVP_DIAG_A_CHAINED] = { .type = NLA_FLAG },
};

static const struct nla_policy resv_flush_policy[] = {
	RSVP_FILTER_POLICY,
	[RSVP_DIAG_A_RESV] = NLA_POLICY_NESTED(resv_policy),
};

static const struct nla_policy config_policy[] = {
	[RSVP_DIAG_A_ENABLE] = NLA_POLICY_MAX(NLA_U8, 1),
	[RSVP_DIAG_A_RATE] = NLA_POLICY_FULL_RANGE(NLA_U32, &rates),
	[RSVP_DIAG_A_BURST] = NLA_POLICY_FULL_RANGE(NLA_U32, &rates),
	[RSVP_DIAG_A_TOTAL_RATE] = NLA_POLICY_FULL_RANGE(NLA_U32, &rates),
	[RSVP_DIAG_A_MAX_PATHS] = { .type = NLA_U32 },
	[RSVP_DIAG_A_DEFAULT_ACTION] = { .type = NLA_U8 },
	[RSVP_DIAG_A_RULE] = NLA_POLICY_NESTED(rule_policy),
	[RSVP_DIAG_A_GENERATION] = { .type = NLA_U32 },
	[RSVP_DIAG_A_EARLY] = NLA_POLICY_NESTED(rsvp_names_policy),
	[RSVP_DIAG_A_MAX_RECORDS] = { .type = NLA_U32 },
	[RSVP_DIAG_A_PREFETCH] = NLA_POLICY_NESTED(rsvp_names_policy),
};

static const struct nla_policy tap_policy[] = {
	[RSVP_DIAG_A_DEVICES] = NLA_POLICY_NESTED(rsvp_names_policy),
};

static const struct nla_policy node_policy[] = {
	[RSVP_DIAG_A_OBJECTS] = { .type = NLA_BINARY },
};

static const struct nla_policy record_set_policy[] = {
	[RSVP_DIAG_A_SESSION] = RSVP_IDENTITY_POLICY,
	[RSVP_DIAG_A_VRF] = { .type = NLA_U32 },
	[RSVP_DIAG_A_LIFETIME] = NLA_POLICY_FULL_RANGE(NLA_U32, &lifetimes),
	[RSVP_DIAG_A_OBJECTS] = { .type = NLA_BINARY },
};

static const struct nla_policy record_key_policy[] = {
	[RSVP_DIAG_A_SESSION] = RSVP_IDENTITY_POLICY,
	[RSVP_DIAG_A_VRF] = { .type = NLA_U32 },
};

static const struct nla_policy empty_policy[RSVP_DIAG_A_SESSION + 1];

static int (*const handlers[])(struct rsvp_net *rn, struct genl_info *info) = {
	[RSVP_DIAG_CMD_PATH_ADD] = rsvp_nl_path_set,
	[RSVP_DIAG_CMD_PATH_REPLACE] = rsvp_nl_path_set,
	[RSVP_DIAG_CMD_PATH_DEL] = rsvp_nl_path_del,
	[RSVP_DIAG_CMD_PATH_GET] = rsvp_nl_path_get,
	[RSVP_DIAG_CMD_PATH_FLUSH] = rsvp_nl_path_flush,
	[RSVP_DIAG_CMD_RESV_ADD] = rsvp_nl_resv_set,
	[RSVP_DIAG_CMD_RESV_REPLACE] = rsvp_nl_resv_set,
	[RSVP_DIAG_CMD_RESV_DEL] = rsvp_nl_resv_del,
	[RSVP_DIAG_CMD_RESV_FLUSH] = rsvp_nl_resv_flush,
	[RSVP_DIAG_CMD_CONFIG_SET] = rsvp_nl_config_set,
	[RSVP_DIAG_CMD_CONFIG_GET] = rsvp_nl_config_get,
	[RSVP_DIAG_CMD_STATS_GET] = rsvp_nl_stats_get,
	[RSVP_DIAG_CMD_NODE_GET] = rsvp_nl_node_get,
	[RSVP_DIAG_CMD_RECORD_SET] = rsvp_nl_record_set,
	[RSVP_DIAG_CMD_RECORD_DEL] = rsvp_nl_record_del,
	[RSVP_DIAG_CMD_RECORD_GET] = rsvp_nl_record_get,
};

static int explain(struct genl_info *info, int err)
{
	if (err == -ENOMEM)
		GENL_SET_ERR_MSG(
			info,
			"out of memory, or over the memory cgroup's limit");
	return err;
}

/* These commands run under their namespace's lock. Dumps need only RCU. */
static int run_locked(struct sk_buff *skb, struct genl_info *info)
{
	struct rsvp_net *rn = rsvp_net(genl_info_net(info));
	int err;

	mutex_lock(&rn->lock);
	err = handlers[info->genlhdr->cmd](rn, info);
	mutex_unlock(&rn->lock);
	return explain(info, err);
}

/*
 * netlink_rcv_skb() pulls each request off the datagram, whatever its result. So
 * the length that is left names the next one, and the mark keeps that for it.
 */
static int run_chained(struct sk_buff *skb, struct genl_info *info)
{
	int err;

	if (info->attrs[RSVP_DIAG_A_CHAINED] && skb->mark != skb->len)
		return rsvp_refuse(
			info->extack, NULL, -ECANCELED,
			"chained: the request before it did not succeed");
	err = run_locked(skb, info);
	if (!err)
		skb->mark = skb->len - NLMSG_ALIGN(info->nlhdr->nlmsg_len);
	return err;
}

static int run_tap_open(struct sk_buff *skb, struct genl_info *info)
{
	return explain(info, rsvp_nl_tap_open(skb, info));
}

/* This takes no lock, so that a walk of the table cannot hold it up. */
static int run_node_set(struct sk_buff *skb, struct genl_info *info)
{
	return explain(info,
		       rsvp_nl_node_set(rsvp_net(genl_info_net(info)), info));
}

/* clang-format off */
#define COMMAND_BY(run, name, attrs) \
	.cmd = RSVP_DIAG_CMD_##name, .doit = run, .policy = attrs, \
	.maxattr = ARRAY_SIZE(attrs) - 1, .flags = GENL_UNS_ADMIN_PERM
#define COMMAND(name, attrs) COMMAND_BY(run_locked, name, attrs)
/* clang-format on */

static const struct genl_ops ops[] = {
	{ COMMAND_BY(run_chained, PATH_ADD, path_set_policy) },
	{ COMMAND_BY(run_chained, PATH_REPLACE, path_set_policy) },
	{ COMMAND(PATH_DEL, path_del_policy) },
	{
		COMMAND(PATH_GET, rsvp_filter_policy),
		.start = rsvp_nl_dump_start,
		.dumpit = rsvp_nl_path_dump,
		.done = rsvp_nl_dump_done,
	},
	{ COMMAND(PATH_FLUSH, rsvp_filter_policy) },
	{ COMMAND_BY(run_chained, RESV_ADD, resv_add_policy) },
	{ COMMAND_BY(run_chained, RESV_REPLACE, resv_replace_policy) },
	{ COMMAND(RESV_DEL, resv_del_policy) },
	{ COMMAND(RESV_FLUSH, resv_flush_policy) },
	{ COMMAND(CONFIG_SET, config_policy) },
	{ COMMAND(CONFIG_GET, empty_policy) },
	{ COMMAND(STATS_GET, empty_policy) },
	{ COMMAND_BY(run_tap_open, TAP_OPEN, tap_policy) },
	{ COMMAND_BY(run_node_set, NODE_SET, node_policy) },
	{ COMMAND(NODE_GET, empty_policy) },
	{ COMMAND(RECORD_SET, record_set_policy) },
	{ COMMAND(RECORD_DEL, record_key_policy) },
	{
		COMMAND(RECORD_GET, record_key_policy),
		.start = rsvp_nl_dump_start,
		.dumpit = rsvp_nl_record_dump,
		.done = rsvp_nl_dump_done,
	},
};

static const struct genl_multicast_group groups[] = {
	[RSVP_MONITOR_GROUP] = {
		.name = RSVP_DIAG_MCGRP_MONITOR,
		.flags = GENL_MCAST_CAP_NET_ADMIN,
	},
};

static struct genl_family rsvp_family __ro_after_init = {
	.name = RSVP_DIAG_FAMILY_NAME,
	.version = RSVP_DIAG_FAMILY_VERSION,
	/* Only for programs to read: each command has its own. */
	.maxattr = RSVP_DIAG_A_MAX,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

/*
 * Anyone may join a group number that no family has yet, and stays a member
 * when one takes it. Only unregistering that family evicts them.
 */
int __init rsvp_netlink_init(void)
{
	int err;

	rsvp_messages_open(&rsvp_family);
	err = genl_register_family(&rsvp_family);
	if (err ||
	    !genl_has_listeners(&rsvp_family, &init_net, RSVP_MONITOR_GROUP))
		return err;
	genl_unregister_family(&rsvp_family);
	return genl_register_family(&rsvp_family);
}

void rsvp_netlink_exit(void)
{
	rsvp_messages_close();
	genl_unregister_family(&rsvp_family);
}
