// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The kernel routes the packet as if it had arrived, so rules, VRFs, rp_filter and
 * IPv4's forwarding switch all count. A firewall cannot be asked, so any
 * that might see the packet is taken to drop it.
 */
#include "return_route.h"

#include <libmnl/libmnl.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <unistd.h>

#include "objects/lsp.h"
#include "rtnl.h"

#define MESSAGE_ROOM 4096

struct answer {
	const struct node *node;
	bool is_usable;
};

static bool is_set(const char *device, const char *name)
{
	return net_setting(0, "ipv4/conf/all/%s", name) ||
	       net_setting(0, "ipv4/conf/%s/%s", device, name);
}

/* With log_martians the kernel logs each refusal, so ask only if it will not refuse. */
static bool settings_allow(const struct node_link *link, uint32_t alen)
{
	if (alen == RSVP_ALEN6)
		return net_setting(0, "ipv6/conf/all/forwarding");
	return link && is_set(link->name, "accept_local") &&
	       !(is_set(link->name, "rp_filter") &&
		 is_set(link->name, "log_martians"));
}

static bool is_on_the_way(const struct nlattr *hook, uint8_t family)
{
	const struct nlattr *attr;
	uint32_t number = 0;

	mnl_attr_for_each_nested(attr, hook) {
		if (mnl_attr_get_type(attr) == NFTA_HOOK_HOOKNUM)
			rtnl_read_u32(attr, &number);
	}
	return family == NFPROTO_NETDEV || (ntohl(number) != NF_INET_LOCAL_IN &&
					    ntohl(number) != NF_INET_LOCAL_OUT);
}

static int refuse_chain(const struct nlmsghdr *nlh, void *unused)
{
	const struct nfgenmsg *header = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *attr;

	(void)unused;
	mnl_attr_for_each(attr, nlh, sizeof(*header)) {
		if (mnl_attr_get_type(attr) == NFTA_CHAIN_HOOK &&
		    is_on_the_way(attr, header->nfgen_family))
			return MNL_CB_ERROR;
	}
	return MNL_CB_OK;
}

/* Only root may read the list of tables, which also shows those that are built in. */
static bool has_legacy_table(const char *list, const char *module)
{
	FILE *names = fopen(list, "re");
	bool has_any;

	if (!names)
		return !access(module, F_OK);
	has_any = getc(names) != EOF;
	fclose(names);
	return has_any;
}

/* Asking may load nftables, but nothing else tells whether it is built in. */
static bool has_no_firewall(void)
{
	return !has_legacy_table("/proc/self/net/ip_tables_names",
				 "/sys/module/iptable_filter") &&
	       !has_legacy_table("/proc/self/net/ip6_tables_names",
				 "/sys/module/ip6table_filter") &&
	       netlink_dump(NETLINK_NETFILTER,
			    NFNL_SUBSYS_NFTABLES << 8 | NFT_MSG_GETCHAIN,
			    NFPROTO_UNSPEC, sizeof(struct nfgenmsg),
			    refuse_chain, NULL);
}

static void put_question(struct nlmsghdr *nlh, const struct probe_way *way)
{
	struct rtmsg *rtm = mnl_nlmsg_put_extra_header(nlh, sizeof(*rtm));

	nlh->nlmsg_type = RTM_GETROUTE;
	nlh->nlmsg_flags = NLM_F_REQUEST;
	rtm->rtm_family = way->head.len == RSVP_ALEN4 ? AF_INET : AF_INET6;
	rtm->rtm_src_len = 8 * way->tail.len;
	rtm->rtm_dst_len = 8 * way->head.len;
	mnl_attr_put(nlh, RTA_SRC, way->tail.len, way->tail.bytes);
	mnl_attr_put(nlh, RTA_DST, way->head.len, way->head.bytes);
	mnl_attr_put_u32(nlh, RTA_IIF, way->ifindex);
	mnl_attr_put_u8(nlh, RTA_IP_PROTO, IPPROTO_UDP);
	mnl_attr_put_u16(nlh, RTA_DPORT, htons(SELF_PING_PORT));
}

/* A way back through another LSP may be broken itself. */
static int take_answer(const struct nlmsghdr *nlh, void *arg)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(nlh);
	const struct node_link *link = NULL;
	struct answer *answer = arg;
	const struct nlattr *attr;
	uint32_t oif;

	if (mnl_nlmsg_get_payload_len(nlh) < sizeof(*rtm) ||
	    rtm->rtm_type != RTN_UNICAST)
		return MNL_CB_STOP;
	mnl_attr_for_each(attr, nlh, sizeof(*rtm)) {
		if (mnl_attr_get_type(attr) == RTA_ENCAP)
			return MNL_CB_STOP;
		if (mnl_attr_get_type(attr) == RTA_OIF &&
		    rtnl_read_u32(attr, &oif))
			link = node_link(answer->node, oif);
	}
	answer->is_usable = link && !link->down;
	return MNL_CB_STOP;
}

/* The kernel has answered by the time that the question is sent. */
static bool has_route(struct return_routes *routes, const struct probe_way *way)
{
	uint32_t buffer[MESSAGE_ROOM / 4];
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);
	struct answer answer = { routes->node, false };
	ssize_t len;

	if (!routes->has_begun && has_no_firewall())
		routes->nl = mnl_socket_open2(NETLINK_ROUTE,
					      SOCK_CLOEXEC | SOCK_NONBLOCK);
	routes->has_begun = true;
	put_question(nlh, way);
	if (!routes->nl ||
	    mnl_socket_sendto(routes->nl, nlh, nlh->nlmsg_len) < 0)
		return false;
	len = mnl_socket_recvfrom(routes->nl, buffer, sizeof(buffer));
	if (len > 0)
		mnl_cb_run(buffer, len, 0, 0, take_answer, &answer);
	return answer.is_usable;
}

bool return_route_exists(const struct probe_way *way, void *context)
{
	struct return_routes *routes = context;

	if (way->ifindex != routes->ifindex || way->head.len != routes->alen) {
		routes->ifindex = way->ifindex;
		routes->alen = way->head.len;
		routes->is_allowed = settings_allow(
			node_link(routes->node, way->ifindex), way->head.len);
	}
	return routes->is_allowed && address_is_unique(&way->tail) &&
	       address_is_unique(&way->head) && has_route(routes, way);
}

void return_routes_close(struct return_routes *routes)
{
	if (routes->nl)
		mnl_socket_close(routes->nl);
}
