// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "netlink_names.h"
#include "alloc.h"
#include "netlink_message.h"

const struct nla_policy rsvp_names_policy[RSVP_DIAG_A_DEVICES_MAX + 1] = {
	[RSVP_DIAG_A_DEVICES_NAME] = { .type = NLA_NUL_STRING },
};

static int add_name(struct rsvp_names *names, const struct nlattr *attr,
		    struct netlink_ext_ack *extack)
{
	char *name = names->name[names->count++];

	if (nla_strscpy(name, attr, IFNAMSIZ) < 0 || !dev_valid_name(name))
		return rsvp_refuse(extack, attr, -EINVAL,
				   "name: not a possible interface name");
	return 0;
}

struct rsvp_names *rsvp_names_parse(const struct nlattr *nest, unsigned int max,
				    struct netlink_ext_ack *extack)
{
	struct rsvp_names *names;
	const struct nlattr *attr;
	unsigned int count = 0;
	int left, err;

	nla_for_each_nested(attr, nest, left) {
		if (++count > max)
			return ERR_PTR(rsvp_refuse(extack, attr, -E2BIG,
						   "name: too many devices"));
	}
	names = kzalloc(struct_size(names, name, count), RSVP_GFP);
	if (!names)
		return ERR_PTR(-ENOMEM);
	nla_for_each_nested(attr, nest, left) {
		err = add_name(names, attr, extack);
		if (err) {
			kfree(names);
			return ERR_PTR(err);
		}
	}
	return names;
}

size_t rsvp_names_size(const struct rsvp_names *names)
{
	return names ? nla_total_size(names->count * nla_total_size(IFNAMSIZ)) :
		       0;
}

bool rsvp_names_put(struct sk_buff *skb, int type,
		    const struct rsvp_names *names)
{
	struct nlattr *nest;
	unsigned int i;

	if (!rsvp_names_count(names))
		return false;
	nest = nla_nest_start(skb, type);
	if (!nest)
		return true;
	for (i = 0; i < names->count; i++) {
		if (nla_put_string(skb, RSVP_DIAG_A_DEVICES_NAME,
				   names->name[i]))
			return true;
	}
	nla_nest_end(skb, nest);
	return false;
}
