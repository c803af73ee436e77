// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "local.h"

#include <linux/rtnetlink.h>

#include "base/rtnl.h"

static int take_type(const struct nlmsghdr *nlh, void *type)
{
	const struct rtmsg *route = mnl_nlmsg_get_payload(nlh);

	*(int *)type = route->rtm_type;
	return MNL_CB_STOP;
}

bool net_is_local(const struct net *net, const struct rsvpdiag_addr *address)
{
	struct rsvpdiag_addr ours = addr_from(address->bytes, net->alen);
	int type = RTN_UNSPEC;

	rtnl_ask_route(&ours, net->vrf ? if_nametoindex(net->vrf) : 0,
		       take_type, &type);
	return type == RTN_LOCAL && !address_is_zero(address);
}
