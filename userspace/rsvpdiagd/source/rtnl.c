// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <libmnl/libmnl.h>
#include <limits.h>
#include <linux/netconf.h>
#include <linux/rtnetlink.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/link_watch.h"
#include "base/socket.h"
#include "rtnl.h"

#define DUMP_BUFFER_SIZE 32768
#define DUMP_ATTEMPTS 5

bool rtnl_read_u32(const struct nlattr *attr, uint32_t *value)
{
	if (mnl_attr_validate(attr, MNL_TYPE_U32))
		return false;
	*value = mnl_attr_get_u32(attr);
	return true;
}

static void take_kind(const struct nlattr *linkinfo, struct node_link *link)
{
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, linkinfo) {
		if (mnl_attr_get_type(attr) != IFLA_INFO_KIND)
			continue;
		link->is_vrf = !strcmp(mnl_attr_get_str(attr), "vrf");
		link->is_ifb = !strcmp(mnl_attr_get_str(attr), "ifb");
	}
}

static bool take_altnames(const struct nlattr *list, struct node_link *link)
{
	const struct nlattr *attr;
	void *more;

	mnl_attr_for_each_nested(attr, list) {
		if (mnl_attr_get_type(attr) != IFLA_ALT_IFNAME ||
		    strlen(mnl_attr_get_str(attr)) >= IF_NAMESIZE)
			continue;
		more = reallocarray(link->altnames, link->n_altnames + 1,
				    IF_NAMESIZE);
		if (!more)
			return false;
		link->altnames = more;
		snprintf(link->altnames[link->n_altnames++], IF_NAMESIZE, "%s",
			 mnl_attr_get_str(attr));
	}
	return true;
}

static int take_link(const struct nlmsghdr *nlh, void *node)
{
	const struct ifinfomsg *info = mnl_nlmsg_get_payload(nlh);
	struct node_link link = { .ifindex = info->ifi_index,
				  .down = !(info->ifi_flags & IFF_RUNNING),
				  .set_down = !(info->ifi_flags & IFF_UP) };
	const struct nlattr *attr, *properties = NULL;

	link.needs_via = !(info->ifi_flags &
			   (IFF_NOARP | IFF_POINTOPOINT | IFF_LOOPBACK));
	mnl_attr_for_each(attr, nlh, sizeof(*info)) {
		if (mnl_attr_get_type(attr) == IFLA_IFNAME)
			snprintf(link.name, sizeof(link.name), "%s",
				 mnl_attr_get_str(attr));
		else if (mnl_attr_get_type(attr) == IFLA_MASTER)
			link.master = mnl_attr_get_u32(attr);
		else if (mnl_attr_get_type(attr) == IFLA_MTU)
			rtnl_read_u32(attr, &link.mtu);
		else if (mnl_attr_get_type(attr) == IFLA_LINKINFO)
			take_kind(attr, &link);
		else if (mnl_attr_get_type(attr) == IFLA_PROP_LIST)
			properties = attr;
	}
	if ((!properties || take_altnames(properties, &link)) &&
	    node_add_link(node, &link))
		return MNL_CB_OK;
	free(link.altnames);
	return MNL_CB_ERROR;
}

/* Where IFA_LOCAL is present, IFA_ADDRESS may be the peer's. */
static int take_address(const struct nlmsghdr *nlh, void *node)
{
	const struct ifaddrmsg *info = mnl_nlmsg_get_payload(nlh);
	struct node_address address = { .ifindex = info->ifa_index,
					.prefix_len = info->ifa_prefixlen };
	const struct nlattr *attr, *own = NULL;

	mnl_attr_for_each(attr, nlh, sizeof(*info)) {
		if (mnl_attr_get_type(attr) == IFA_LOCAL ||
		    (mnl_attr_get_type(attr) == IFA_ADDRESS && !own))
			own = attr;
	}
	if (!own ||
	    (info->ifa_family != AF_INET && info->ifa_family != AF_INET6))
		return MNL_CB_OK;
	address.addr = addr_from(mnl_attr_get_payload(own),
				 mnl_attr_get_payload_len(own));
	return node_add_address(node, &address) ? MNL_CB_OK : MNL_CB_ERROR;
}

/* A kernel without mpls_router answers for every other family. */
static int take_mpls_input(const struct nlmsghdr *nlh, void *arg)
{
	const struct netconfmsg *info = mnl_nlmsg_get_payload(nlh);
	const struct node_link *link;
	uint32_t ifindex = 0, input = 0;
	const struct nlattr *attr;
	struct node *node = arg;

	if (info->ncm_family != AF_MPLS)
		return MNL_CB_STOP;
	mnl_attr_for_each(attr, nlh, sizeof(*info)) {
		if (mnl_attr_get_type(attr) == NETCONFA_IFINDEX)
			rtnl_read_u32(attr, &ifindex);
		else if (mnl_attr_get_type(attr) == NETCONFA_INPUT)
			rtnl_read_u32(attr, &input);
	}
	link = node_link(node, ifindex);
	if (link)
		node->links[link - node->links].mpls_input = input;
	return MNL_CB_OK;
}

bool netlink_dump(int bus, uint16_t type, uint8_t family, size_t header_len,
		  mnl_cb_t take, void *arg)
{
	struct mnl_socket *nl = mnl_socket_open2(bus, SOCK_CLOEXEC);
	uint32_t buffer[DUMP_BUFFER_SIZE / 4];
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);
	ssize_t result;

	if (!nl)
		return false;
	nlh->nlmsg_type = type;
	nlh->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
	*(uint8_t *)mnl_nlmsg_put_extra_header(nlh, header_len) = family;
	result = mnl_socket_sendto(nl, nlh, nlh->nlmsg_len);
	while (result > 0) {
		result = mnl_socket_recvfrom(nl, buffer, sizeof(buffer));
		if (result > 0)
			result = mnl_cb_run(buffer, result, 0, 0, take, arg);
	}
	mnl_socket_close(nl);
	return !result;
}

static bool load_all(struct node *node)
{
	return netlink_dump(NETLINK_ROUTE, RTM_GETLINK, AF_UNSPEC,
			    sizeof(struct ifinfomsg), take_link, node) &&
	       netlink_dump(NETLINK_ROUTE, RTM_GETADDR, AF_UNSPEC,
			    sizeof(struct ifaddrmsg), take_address, node) &&
	       (netlink_dump(NETLINK_ROUTE, RTM_GETNETCONF, AF_MPLS,
			     sizeof(struct netconfmsg), take_mpls_input,
			     node) ||
		errno == EOPNOTSUPP);
}

bool node_load(struct node *node)
{
	struct node fresh = {};

	for (int i = 0; i < DUMP_ATTEMPTS; i++) {
		if (load_all(&fresh)) {
			node_clear(node);
			*node = fresh;
			return true;
		}
		node_clear(&fresh);
		/* libmnl's word for a table that changed during its dump */
		if (errno != EINTR)
			break;
	}
	return false;
}

int node_watch_open(void)
{
	int fd = link_watch_open();

	if (fd < 0 || !socket_set(fd, SOL_NETLINK, NETLINK_ADD_MEMBERSHIP,
				  RTNLGRP_MPLS_NETCONF))
		return fd;
	return close_failed(fd);
}

uint32_t net_setting(uint32_t fallback, const char *format, ...)
{
	char path[128] = "/proc/sys/net/", text[16];
	size_t len = strlen(path);
	va_list args;
	FILE *file;

	va_start(args, format);
	vsnprintf(path + len, sizeof(path) - len, format, args);
	va_end(args);
	file = fopen(path, "re");
	if (!file)
		return fallback;
	if (fgets(text, sizeof(text), file))
		fallback = strtoul(text, NULL, 10);
	fclose(file);
	return fallback;
}

/* A raw socket's protocol stands where another's local port would. */
static unsigned int count_in(FILE *table)
{
	unsigned int count = 0;
	char line[256];

	while (fgets(line, sizeof(line), table))
		count += !!strstr(line, ":002E ");
	fclose(table);
	return count;
}

unsigned int count_rsvp_sockets(void)
{
	FILE *ipv4 = fopen("/proc/self/net/raw", "re");
	FILE *ipv6 = ipv4 ? fopen("/proc/self/net/raw6", "re") : NULL;

	if (!ipv4)
		return UINT_MAX;
	return count_in(ipv4) + (ipv6 ? count_in(ipv6) : 0);
}
