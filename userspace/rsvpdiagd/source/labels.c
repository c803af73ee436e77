// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <libmnl/libmnl.h>
#include <linux/mpls.h>
#include <linux/rtnetlink.h>

#include "base/socket.h"
#include "labels.h"
#include "lib/span.h"
#include "return_route.h"
#include "rsvpdiagd/log.h"
#include "rtnl.h"

/* Room for about 2,500 changes. More cost a dump, but nothing is lost. */
#define QUEUE_BYTES (1 << 20)
#define MOST_CHANGES_AT_ONCE 8192
#define LONGEST_MESSAGE 16384
#define POLL_INTERVAL (SECOND / 2)
#define RETRY_INTERVAL SECOND

/* FRRouting's own numbers, from its zebra/rt_netlink.h */
#define RTPROT_FRR_LDP 193
#define RTPROT_FRR_STATIC 196

#define LABEL_LEN sizeof(struct mpls_label)

static bool is_foreign(uint8_t protocol)
{
	static const uint8_t others[] = {
		RTPROT_STATIC, RTPROT_BIRD,    RTPROT_BGP,	  RTPROT_ISIS,
		RTPROT_OSPF,   RTPROT_FRR_LDP, RTPROT_FRR_STATIC,
	};

	return memchr(others, protocol, sizeof(others));
}

static struct span value_of(const struct nlattr *attr)
{
	return (struct span){ mnl_attr_get_payload(attr),
			      mnl_attr_get_payload_len(attr) };
}

static uint32_t label_at(const u8 *entry)
{
	return get_be32(entry) >> MPLS_LS_LABEL_SHIFT;
}

static bool take_stack(struct span stack, struct label_hop *hop)
{
	if (!stack.len || stack.len % LABEL_LEN ||
	    stack.len / LABEL_LEN > UINT8_MAX)
		return false;
	hop->depth = stack.len / LABEL_LEN;
	hop->top = label_at(stack.data);
	hop->bottom = label_at(stack.data + stack.len - LABEL_LEN);
	return true;
}

static bool take_via(struct span value, struct label_hop *hop)
{
	const struct rtvia *via = (const void *)span_take(&value, sizeof(*via));

	if (!via)
		return false;
	hop->via_link_layer = via->rtvia_family != AF_INET &&
			      via->rtvia_family != AF_INET6;
	if (hop->via_link_layer)
		return true;
	if (value.len !=
	    (via->rtvia_family == AF_INET ? RSVP_ALEN4 : RSVP_ALEN6))
		return false;
	hop->via = addr_from(value.data, value.len);
	return true;
}

static int take_hop_attr(const struct nlattr *attr, void *arg)
{
	struct label_hop *hop = arg;
	bool is_good = true;

	if (mnl_attr_get_type(attr) == RTA_NEWDST)
		is_good = take_stack(value_of(attr), hop);
	else if (mnl_attr_get_type(attr) == RTA_VIA)
		is_good = take_via(value_of(attr), hop);
	else if (mnl_attr_get_type(attr) == RTA_OIF)
		is_good = rtnl_read_u32(attr, &hop->ifindex);
	return is_good ? MNL_CB_OK : MNL_CB_ERROR;
}

/* Returns how many there are, or 0 if they are malformed. */
static uint8_t take_hops(struct span list, struct label_hop *hops)
{
	uint8_t count = 0;

	while (list.len) {
		const struct rtnexthop *next =
			(const void *)span_take(&list, sizeof(*next));
		size_t len = next ? next->rtnh_len - sizeof(*next) : SIZE_MAX;
		const u8 *attrs = len % RTNH_ALIGNTO ? NULL :
						       span_take(&list, len);

		if (!attrs || count == UINT8_MAX)
			return 0;
		hops[count] =
			(struct label_hop){ .ifindex = next->rtnh_ifindex };
		if (mnl_attr_parse_payload(attrs, len, take_hop_attr,
					   &hops[count++]) != MNL_CB_OK)
			return 0;
	}
	return count;
}

bool label_route_parse(const struct nlmsghdr *nlh, struct label_route *route,
		       struct label_hop *hops)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *attr;
	struct span label = {};

	if (mnl_nlmsg_get_payload_len(nlh) < sizeof(*rtm))
		return false;
	hops[0] = (struct label_hop){};
	*route = (struct label_route){ 0, is_foreign(rtm->rtm_protocol), 1,
				       hops };
	mnl_attr_for_each(attr, nlh, sizeof(*rtm)) {
		if (mnl_attr_get_type(attr) == RTA_DST)
			label = value_of(attr);
		else if (mnl_attr_get_type(attr) == RTA_MULTIPATH)
			route->n_hops = take_hops(value_of(attr), hops);
		else if (take_hop_attr(attr, hops) != MNL_CB_OK)
			return false;
	}
	if (label.len != LABEL_LEN)
		return false;
	route->label = label_at(label.data);
	if (nlh->nlmsg_type == RTM_NEWROUTE)
		return route->n_hops;
	route->n_hops = 0;
	return nlh->nlmsg_type == RTM_DELROUTE;
}

/* A kernel without mpls_router answers with the routes of every other family. */
static int take_route(const struct nlmsghdr *nlh, void *learner)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(nlh);
	struct label_hop hops[UINT8_MAX];
	struct label_route route;

	if (mnl_nlmsg_get_payload_len(nlh) && rtm->rtm_family != AF_MPLS)
		return MNL_CB_STOP;
	errno = EBADMSG;
	return label_route_parse(nlh, &route, hops) &&
			       learner_label_route(learner, &route) ?
		       MNL_CB_OK :
		       MNL_CB_ERROR;
}

/* The queue is emptied even after a loss, as it is older than the dump will be. */
static bool read_changes(const struct label_source *source, bool is_whole)
{
	uint32_t buffer[LONGEST_MESSAGE / 4];

	for (int i = 0; i < MOST_CHANGES_AT_ONCE; i++) {
		ssize_t len = mnl_socket_recvfrom(source->changes, buffer,
						  sizeof(buffer));

		if (len < 0 && errno == EAGAIN)
			break;
		is_whole = is_whole && len > 0 &&
			   mnl_cb_run(buffer, len, 0, 0, take_route,
				      source->learner) != MNL_CB_ERROR;
	}
	return is_whole;
}

static bool read_table(const struct label_source *source)
{
	bool is_whole;

	learner_labels_begin(source->learner);
	is_whole = netlink_dump(NETLINK_ROUTE, RTM_GETROUTE, AF_MPLS,
				sizeof(struct rtmsg), take_route,
				source->learner) ||
		   errno == EOPNOTSUPP;
	if (!is_whole && log_notice_admit())
		log_notice(LOG_ERR, "cannot read the label table: %m");
	learner_labels_end(source->learner, is_whole);
	if (is_whole)
		log_notice(LOG_DEBUG, "read the whole label table");
	return is_whole;
}

/* A size that cannot be read is no reason to say that an explicit null is lost. */
static void poll_settings(const struct label_source *source)
{
	struct return_routes routes = { .node = source->node };

	learner_follow_mpls(source->learner,
			    net_setting(UINT32_MAX, "mpls/platform_labels"));
	learner_follow_probes(source->learner, return_route_exists, &routes);
	return_routes_close(&routes);
}

void label_source_read(struct label_source *source, msec_t now)
{
	bool was_whole = source->next_dump == NEVER;

	if (!source->changes)
		return;
	if (!read_changes(source, was_whole) && was_whole)
		source->next_dump = now;
	if (now >= source->next_dump)
		source->next_dump = read_table(source) ? NEVER :
							 now + RETRY_INTERVAL;
	if (now < source->next_poll)
		return;
	poll_settings(source);
	source->next_poll = now + POLL_INTERVAL;
}

static void source_close(struct label_source *source)
{
	if (source->changes)
		mnl_socket_close(source->changes);
	source->changes = NULL;
	learner_labels_end(source->learner, false);
}

static void source_open(struct label_source *source)
{
	int fd;

	source->changes = mnl_socket_open2(NETLINK_ROUTE,
					   SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!source->changes ||
	    mnl_socket_bind(source->changes, 1U << (RTNLGRP_MPLS_ROUTE - 1),
			    MNL_SOCKET_AUTOPID)) {
		log_notice(LOG_ERR, "cannot follow the label table: %m");
		source_close(source);
		return;
	}
	fd = label_source_fd(source);
	if (socket_set(fd, SOL_SOCKET, SO_RCVBUFFORCE, QUEUE_BYTES))
		socket_set(fd, SOL_SOCKET, SO_RCVBUF, QUEUE_BYTES);
	source->next_dump = LONG_AGO;
	label_source_recheck(source);
}

void label_source_enable(struct label_source *source, bool enable)
{
	if (enable && !source->changes)
		source_open(source);
	else if (!enable && source->changes)
		source_close(source);
}

int label_source_fd(const struct label_source *source)
{
	return source->changes ? mnl_socket_get_fd(source->changes) : -1;
}
