// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "neighbour.h"

#include <linux/neighbour.h>
#include <linux/rtnetlink.h>
#include <net/if_arp.h>
#include <unistd.h>

#include "base/rtnl.h"
#include "rsvptrace/search/task.h"

#define DISCARD_PORT 9
/* The kernel asks again each second. */
#define LONGEST_PAUSE_MS 1024

/* @is_tunnel: packets get a label, or another header, on their way to @gateway. */
struct route {
	u32 oif;
	struct rsvpdiag_addr gateway;
	bool is_tunnel;
};

static struct rsvpdiag_addr address_in(const struct nlattr *attr, size_t skip)
{
	size_t len = mnl_attr_get_payload_len(attr) - skip;

	return rsvp_is_alen(len) ?
		       addr_from((u8 *)mnl_attr_get_payload(attr) + skip, len) :
		       (struct rsvpdiag_addr){};
}

static int take_route(const struct nlmsghdr *nlh, void *arg)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(nlh);
	struct route *route = arg;
	const struct nlattr *attr;

	if (header->rtm_type != RTN_UNICAST)
		return MNL_CB_STOP;
	mnl_attr_for_each(attr, nlh, sizeof(*header)) {
		u16 type = mnl_attr_get_type(attr);

		if (type == RTA_OIF)
			route->oif = mnl_attr_get_u32(attr);
		else if (type == RTA_GATEWAY)
			route->gateway = address_in(attr, 0);
		else if (type == RTA_VIA)
			route->gateway = address_in(attr, sizeof(struct rtvia));
		route->is_tunnel |= type == RTA_ENCAP;
	}
	return MNL_CB_STOP;
}

static struct route route_to(const struct rsvpdiag_addr *address, u32 oif)
{
	struct route route = {};

	rtnl_ask_route(address, oif, take_route, &route);
	return route;
}

u32 neighbour_link(const struct rsvpdiag_addr *address, u32 vrf)
{
	struct route route = route_to(address, vrf);

	return route.gateway.len ? 0 : route.oif;
}

static int take_link(const struct nlmsghdr *nlh, void *link)
{
	memcpy(link, mnl_nlmsg_get_payload(nlh), sizeof(struct ifinfomsg));
	return MNL_CB_STOP;
}

static struct ifinfomsg link_of(u32 index)
{
	u32 request[RTNL_REQUEST_WORDS];
	struct ifinfomsg *header = rtnl_begin(request, RTM_GETLINK,
					      sizeof(*header));
	struct ifinfomsg link = {};

	header->ifi_index = index;
	rtnl_ask(request, take_link, &link);
	return link;
}

/* The kernel tells the address only of an entry that it would use itself. */
static int take_entry(const struct nlmsghdr *nlh, void *arg)
{
	const size_t start = offsetof(struct sockaddr_ll, sll_addr);
	union link_address *found = arg;
	const struct nlattr *attr;

	mnl_attr_for_each(attr, nlh, sizeof(struct ndmsg)) {
		size_t len = mnl_attr_get_payload_len(attr);

		if (mnl_attr_get_type(attr) != NDA_LLADDR ||
		    len > sizeof(*found) - start)
			continue;
		memcpy((u8 *)found + start, mnl_attr_get_payload(attr), len);
		found->ll.sll_halen = len;
	}
	return MNL_CB_STOP;
}

static bool look_up(const struct rsvpdiag_addr *address,
		    union link_address *found)
{
	u32 request[RTNL_REQUEST_WORDS];
	struct ndmsg *header = rtnl_begin(request, RTM_GETNEIGH,
					  sizeof(*header));

	header->ndm_family = addr_family(address);
	header->ndm_ifindex = found->ll.sll_ifindex;
	mnl_attr_put((void *)request, NDA_DST, address->len, address->bytes);
	rtnl_ask(request, take_entry, found);
	return found->ll.sll_halen;
}

/* An empty datagram makes the kernel resolve the address, and needs no privilege. */
static void solicit(const struct rsvpdiag_addr *address, u32 oif)
{
	union endpoint peer = endpoint_of(address, address->len, DISCARD_PORT);
	int fd = socket(peer.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return;
	if (!socket_set(fd, SOL_SOCKET, SO_BINDTOIFINDEX, oif))
		sendto(fd, "", 0, MSG_DONTWAIT, &peer.any, sizeof(peer));
	close(fd);
}

static bool resolve_entry(struct host *host,
			  const struct rsvpdiag_addr *address,
			  union link_address *found)
{
	solicit(address, found->ll.sll_ifindex);
	for (msec_t pause = 2; !look_up(address, found); pause *= 2) {
		if (pause > LONGEST_PAUSE_MS)
			return false;
		task_sleep(host, host_now(host) + pause);
	}
	return true;
}

static bool needs_no_address(const struct ifinfomsg *link)
{
	return link->ifi_type == ARPHRD_NONE ||
	       link->ifi_type == ARPHRD_RAWIP ||
	       (link->ifi_type != ARPHRD_ETHER &&
		link->ifi_flags & IFF_POINTOPOINT);
}

const char *neighbour_find(struct host *host, struct rsvpdiag_addr address,
			   u32 oif, union link_address *found)
{
	struct route route = route_to(&address, oif);
	struct ifinfomsg link = link_of(oif);

	memset(found, 0, sizeof(*found));
	found->ll.sll_family = AF_PACKET;
	found->ll.sll_ifindex = oif;
	if (!(link.ifi_flags & IFF_RUNNING))
		return "the link to the next hop is down";
	if (route.oif == oif && route.is_tunnel)
		return "the next hop is at the end of a tunnel";
	if (route.oif == oif && route.gateway.len)
		address = route.gateway;
	if (needs_no_address(&link) || look_up(&address, found) ||
	    resolve_entry(host, &address, found))
		return NULL;
	return "the next hop does not answer on its link";
}
