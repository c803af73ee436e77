// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "base/rtnl.h"

#include <linux/rtnetlink.h>

#define REPLY_WORDS 2048

void *rtnl_begin(uint32_t request[RTNL_REQUEST_WORDS], uint16_t type,
		 size_t header_len)
{
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(request);

	nlh->nlmsg_type = type;
	nlh->nlmsg_flags = NLM_F_REQUEST;
	return mnl_nlmsg_put_extra_header(nlh, header_len);
}

void rtnl_ask(const void *request, mnl_cb_t take, void *arg)
{
	struct mnl_socket *nl = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC);
	const struct nlmsghdr *nlh = request;
	uint32_t reply[REPLY_WORDS];
	ssize_t len = -1;

	if (!nl)
		return;
	if (mnl_socket_sendto(nl, nlh, nlh->nlmsg_len) > 0)
		len = mnl_socket_recvfrom(nl, reply, sizeof(reply));
	if (len > 0)
		mnl_cb_run(reply, len, 0, 0, take, arg);
	mnl_socket_close(nl);
}

void rtnl_ask_route(const struct rsvpdiag_addr *address, uint32_t oif,
		    mnl_cb_t take, void *arg)
{
	uint32_t request[RTNL_REQUEST_WORDS] = {};
	struct rtmsg *header = rtnl_begin(request, RTM_GETROUTE,
					  sizeof(*header));

	header->rtm_family = addr_family(address);
	header->rtm_dst_len = 8 * address->len;
	mnl_attr_put((void *)request, RTA_DST, address->len, address->bytes);
	if (oif)
		mnl_attr_put_u32((void *)request, RTA_OIF, oif);
	rtnl_ask(request, take, arg);
}
