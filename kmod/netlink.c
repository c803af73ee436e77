// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The family's commands, and what all of them share. */
#include "netlink_parse.h"

#define MONITOR_GROUP 0

/* Values are checked by the handlers, whose messages name the field. */
static const struct nla_policy resv_policy[] = {
	[RSVP_DIAG_A_RESV_OIF] = { .type = NLA_U32 },
	[RSVP_DIAG_A_RESV_LIH] = { .type = NLA_U32 },
	[RSVP_DIAG_A_RESV_MERGED] = { .type = NLA_FLAG },
	[RSVP_DIAG_A_RESV_LIFETIME] = { .type = NLA_U32 },
	[RSVP_DIAG_A_RESV_OBJECTS] = { .type = NLA_BINARY },
	[RSVP_DIAG_A_RESV_OWNER] = { .type = NLA_U8 },
};

static const struct nla_policy rule_policy[] = {
	[RSVP_DIAG_A_RULE_ACTION] = { .type = NLA_U8 },
	[RSVP_DIAG_A_RULE_ADDR] = { .type = NLA_BINARY },
	[RSVP_DIAG_A_RULE_PREFIX_LEN] = { .type = NLA_U8 },
	[RSVP_DIAG_A_RULE_IIFNAME] = { .type = NLA_NUL_STRING },
};

/* The policy checks these, as Linux 6.1 gives a dump's start no extended ack. */
#define IDENTITY_POLICY NLA_POLICY_VALIDATE_FN(NLA_BINARY, rsvp_check_identity)

/* clang-format off */
#define FILTER_POLICY \
	[RSVP_DIAG_A_SESSION] = IDENTITY_POLICY, \
	[RSVP_DIAG_A_SENDER] = IDENTITY_POLICY, \
	[RSVP_DIAG_A_VRF] = { .type = NLA_U32 }, \
	[RSVP_DIAG_A_OWNER] = { .type = NLA_U8 }
/* clang-format on */

const struct nla_policy rsvp_filter_policy[RSVP_DIAG_A_OWNER + 1] = {
	FILTER_POLICY,
};

static const struct nla_policy path_set_policy[] = {
	FILTER_POLICY,
	[RSVP_DIAG_A_PHOP] = { .type = NLA_BINARY },
	[RSVP_DIAG_A_LIH] = { .type = NLA_U32 },
	[RSVP_DIAG_A_IIF] = { .type = NLA_U32 },
	[RSVP_DIAG_A_REFRESH] = { .type = NLA_U16 },
	[RSVP_DIAG_A_K] = { .type = NLA_U8 },
	[RSVP_DIAG_A_LIFETIME] = { .type = NLA_U32 },
	[RSVP_DIAG_A_OBJECTS] = { .type = NLA_BINARY },
	[RSVP_DIAG_A_SAME_OWNER] = { .type = NLA_FLAG },
};

static const struct nla_policy path_del_policy[] = {
	FILTER_POLICY,
	[RSVP_DIAG_A_SAME_OWNER] = { .type = NLA_FLAG },
};

static const struct nla_policy resv_change_policy[] = {
	[RSVP_DIAG_A_SESSION] = { .type = NLA_BINARY },
	[RSVP_DIAG_A_SENDER] = { .type = NLA_BINARY },
	[RSVP_DIAG_A_VRF] = { .type = NLA_U32 },
	[RSVP_DIAG_A_SAME_OWNER] = { .type = NLA_FLAG },
	[RSVP_DIAG_A_RESV] = NLA_POLICY_NESTED(resv_policy),
};

static const struct nla_policy resv_flush_policy[] = {
	FILTER_POLICY,
	[RSVP_DIAG_A_RESV] = NLA_POLICY_NESTED(resv_policy),
};

static const struct nla_policy config_policy[] = {
	[RSVP_DIAG_A_ENABLE] = { .type = NLA_U8 },
	[RSVP_DIAG_A_RATE] = { .type = NLA_U32 },
	[RSVP_DIAG_A_BURST] = { .type = NLA_U32 },
	[RSVP_DIAG_A_TOTAL_RATE] = { .type = NLA_U32 },
	[RSVP_DIAG_A_MAX_PATHS] = { .type = NLA_U32 },
	[RSVP_DIAG_A_DEFAULT_ACTION] = { .type = NLA_U8 },
	[RSVP_DIAG_A_RULE] = NLA_POLICY_NESTED(rule_policy),
	[RSVP_DIAG_A_GENERATION] = { .type = NLA_U32 },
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
};

/* Every command runs under its namespace's lock. Dumps need only RCU. */
static int run_locked(struct sk_buff *skb, struct genl_info *info)
{
	struct rsvp_net *rn = rsvp_net(genl_info_net(info));
	int err;

	mutex_lock(&rn->lock);
	err = handlers[info->genlhdr->cmd](rn, info);
	mutex_unlock(&rn->lock);
	if (err == -ENOMEM)
		GENL_SET_ERR_MSG(
			info,
			"out of memory, or over the memory cgroup's limit");
	return err;
}

/* clang-format off */
#define COMMAND(name, attrs) \
	.cmd = RSVP_DIAG_CMD_##name, .doit = run_locked, .policy = attrs, \
	.maxattr = ARRAY_SIZE(attrs) - 1, .flags = GENL_UNS_ADMIN_PERM
/* clang-format on */

static const struct genl_ops ops[] = {
	{ COMMAND(PATH_ADD, path_set_policy) },
	{ COMMAND(PATH_REPLACE, path_set_policy) },
	{ COMMAND(PATH_DEL, path_del_policy) },
	{
		COMMAND(PATH_GET, rsvp_filter_policy),
		.start = rsvp_nl_dump_start,
		.dumpit = rsvp_nl_dump,
		.done = rsvp_nl_dump_done,
	},
	{ COMMAND(PATH_FLUSH, rsvp_filter_policy) },
	{ COMMAND(RESV_ADD, resv_change_policy) },
	{ COMMAND(RESV_REPLACE, resv_change_policy) },
	{ COMMAND(RESV_DEL, resv_change_policy) },
	{ COMMAND(RESV_FLUSH, resv_flush_policy) },
	{ COMMAND(CONFIG_SET, config_policy) },
	{ COMMAND(CONFIG_GET, empty_policy) },
	{ COMMAND(STATS_GET, empty_policy) },
};

static const struct genl_multicast_group groups[] = {
	[MONITOR_GROUP] = {
		.name = RSVP_DIAG_MCGRP_MONITOR,
		.flags = GENL_MCAST_CAP_NET_ADMIN,
	},
};

static struct genl_family rsvp_family __ro_after_init = {
	.name = RSVP_DIAG_FAMILY_NAME,
	.version = RSVP_DIAG_FAMILY_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

/* Expiry outlives the family, whose group number may then go to another. */
static DECLARE_RWSEM(family_lock);
static bool family_gone;

/*
 * Anyone may join a group number that no family has yet, and stays a member
 * when one takes it. Only unregistering that family evicts them.
 */
int __init rsvp_netlink_init(void)
{
	int err = genl_register_family(&rsvp_family);

	if (err || !genl_has_listeners(&rsvp_family, &init_net, MONITOR_GROUP))
		return err;
	genl_unregister_family(&rsvp_family);
	return genl_register_family(&rsvp_family);
}

void rsvp_netlink_exit(void)
{
	down_write(&family_lock);
	family_gone = true;
	up_write(&family_lock);
	genl_unregister_family(&rsvp_family);
}

int rsvp_refuse(struct netlink_ext_ack *extack, const struct nlattr *attr,
		int err, const char *message)
{
	if (!extack)
		return err;
	/* NL_SET_ERR_MSG() takes only a literal. */
	extack->_msg = message;
	NL_SET_BAD_ATTR(extack, attr);
	return err;
}

int rsvp_put_message(struct sk_buff *skb, const struct rsvp_message *message,
		     u32 portid, u32 seq, int flags)
{
	void *header = genlmsg_put(skb, portid, seq, &rsvp_family, flags,
				   message->cmd);

	if (!header)
		return -EMSGSIZE;
	if (message->fill(skb, message->what)) {
		genlmsg_cancel(skb, header);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return 0;
}

static struct sk_buff *compose(const struct rsvp_message *message, u32 portid,
			       u32 seq)
{
	struct sk_buff *skb = genlmsg_new(message->size,
					  GFP_KERNEL | __GFP_NOWARN);

	if (skb &&
	    WARN_ON_ONCE(rsvp_put_message(skb, message, portid, seq, 0))) {
		nlmsg_free(skb);
		return NULL;
	}
	return skb;
}

int rsvp_reply(struct genl_info *info, const struct rsvp_message *message)
{
	struct sk_buff *skb = compose(message, info->snd_portid, info->snd_seq);

	return skb ? genlmsg_reply(skb, info) : -ENOMEM;
}

void rsvp_notify(struct rsvp_net *rn, const struct rsvp_message *message)
{
	struct sk_buff *skb;

	if (!genl_has_listeners(&rsvp_family, rn->net, MONITOR_GROUP))
		return;
	skb = compose(message, 0, 0);
	down_read(&family_lock);
	if (family_gone)
		nlmsg_free(skb);
	else if (skb)
		genlmsg_multicast_netns(&rsvp_family, rn->net, skb, 0,
					MONITOR_GROUP, GFP_KERNEL);
	else
		genl_set_err(&rsvp_family, rn->net, 0, MONITOR_GROUP, -ENOBUFS);
	up_read(&family_lock);
}
