// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "local.h"

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>

#define ROUTE_BUFFER_SIZE 4096

static int take_type(const struct nlmsghdr *nlh, void *type)
{
	const struct rtmsg *route = mnl_nlmsg_get_payload(nlh);

	*(int *)type = route->rtm_type;
	return MNL_CB_STOP;
}

static struct nlmsghdr *route_request(void *buffer, const struct net *net,
				      const struct rsvpdiag_addr *address)
{
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);
	struct rtmsg *route = mnl_nlmsg_put_extra_header(nlh, sizeof(*route));

	nlh->nlmsg_type = RTM_GETROUTE;
	nlh->nlmsg_flags = NLM_F_REQUEST;
	route->rtm_family = net->alen == RSVP_ALEN4 ? AF_INET : AF_INET6;
	route->rtm_dst_len = 8 * net->alen;
	mnl_attr_put(nlh, RTA_DST, net->alen, address->bytes);
	if (net->vrf)
		mnl_attr_put_u32(nlh, RTA_OIF, if_nametoindex(net->vrf));
	return nlh;
}

bool net_is_local(const struct net *net, const struct rsvpdiag_addr *address)
{
	struct mnl_socket *nl = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC);
	uint32_t buffer[ROUTE_BUFFER_SIZE / 4] = {};
	struct nlmsghdr *nlh = route_request(buffer, net, address);
	int type = RTN_UNSPEC;
	ssize_t len = -1;

	if (!nl)
		return false;
	if (mnl_socket_sendto(nl, nlh, nlh->nlmsg_len) > 0)
		len = mnl_socket_recvfrom(nl, buffer, sizeof(buffer));
	if (len > 0)
		mnl_cb_run(buffer, len, 0, 0, take_type, &type);
	mnl_socket_close(nl);
	return type == RTN_LOCAL && !address_is_zero(address);
}
