// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Sockets, acknowledgements and attributes. */
#include <string.h>

#include "netlink.h"

int rsvpnl_open(struct rsvpnl_socket *sock)
{
	int on = 1, err;

	sock->mnl = mnl_socket_open2(NETLINK_GENERIC, SOCK_CLOEXEC);
	if (!sock->mnl)
		return -errno;
	if (!mnl_socket_bind(sock->mnl, 0, MNL_SOCKET_AUTOPID) &&
	    !mnl_socket_setsockopt(sock->mnl, NETLINK_EXT_ACK, &on,
				   sizeof(on)) &&
	    !mnl_socket_setsockopt(sock->mnl, NETLINK_CAP_ACK, &on, sizeof(on)))
		return 0;
	err = -errno;
	mnl_socket_close(sock->mnl);
	return err;
}

/* libmnl's own function takes no flags and does not check the sender. */
int rsvpnl_receive(struct rsvpnl_socket *sock, int flags)
{
	struct sockaddr_nl from = {};
	socklen_t from_len;
	ssize_t len;

	do {
		from_len = sizeof(from);
		len = recvfrom(mnl_socket_get_fd(sock->mnl), sock->buf,
			       sizeof(sock->buf), flags | MSG_TRUNC,
			       (struct sockaddr *)&from, &from_len);
	} while (len < 0 ? errno == EINTR : from.nl_pid != 0);
	if (len < 0)
		return -errno;
	return (size_t)len > sizeof(sock->buf) ? -EMSGSIZE : len;
}

int rsvpnl_result(const struct nlmsghdr *msg, const char **why)
{
	size_t len = msg->nlmsg_type == NLMSG_DONE ? sizeof(int) :
						     sizeof(struct nlmsgerr);
	const struct nlattr *attr;

	*why = NULL;
	if (mnl_nlmsg_get_payload_len(msg) < len)
		return -EBADMSG;
	/* NETLINK_CAP_ACK leaves nothing between the header and these. */
	if (msg->nlmsg_flags & NLM_F_ACK_TLVS)
		mnl_attr_for_each(attr, msg, len)
			if (mnl_attr_get_type(attr) == NLMSGERR_ATTR_MSG &&
			    !mnl_attr_validate(attr, MNL_TYPE_NUL_STRING))
				*why = mnl_attr_get_str(attr);
	return *(const int *)mnl_nlmsg_get_payload(msg);
}

uint8_t rsvpnl_command(const struct nlmsghdr *msg)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(msg);

	return mnl_nlmsg_get_payload_len(msg) < GENL_HDRLEN ? 0 : header->cmd;
}

uint64_t rsvpnl_uint(const struct nlattr *attr)
{
	switch (mnl_attr_get_payload_len(attr)) {
	case sizeof(uint8_t):
		return mnl_attr_get_u8(attr);
	case sizeof(uint16_t):
		return mnl_attr_get_u16(attr);
	case sizeof(uint32_t):
		return mnl_attr_get_u32(attr);
	case sizeof(uint64_t):
		return mnl_attr_get_u64(attr);
	default:
		return 0;
	}
}

bool rsvpnl_addr(const struct nlattr *attr, struct rsvpdiag_addr *addr)
{
	size_t len = mnl_attr_get_payload_len(attr);

	if (len != sizeof(uint32_t) && len != sizeof(addr->bytes))
		return false;
	addr->len = len;
	memcpy(addr->bytes, mnl_attr_get_payload(attr), len);
	return true;
}

void rsvpnl_put_devices(struct nlmsghdr *request, uint16_t type,
			const struct rsvpdiag_device *devices, size_t count)
{
	struct nlattr *nest = mnl_attr_nest_start(request, type);

	for (size_t i = 0; i < count; i++)
		mnl_attr_put_strz(request, RSVP_DIAG_A_DEVICES_NAME,
				  devices[i].name);
	mnl_attr_nest_end(request, nest);
}

static bool is_string(const struct nlattr *attr, const char *string)
{
	return !mnl_attr_validate(attr, MNL_TYPE_NUL_STRING) &&
	       !strcmp(mnl_attr_get_str(attr), string);
}

static void read_group(const struct nlattr *group, struct rsvpnl_family *family)
{
	const struct nlattr *attr;
	bool wanted = false;
	uint32_t id = 0;

	mnl_attr_for_each_nested(attr, group) {
		if (mnl_attr_get_type(attr) == CTRL_ATTR_MCAST_GRP_ID)
			id = rsvpnl_uint(attr);
		else if (mnl_attr_get_type(attr) == CTRL_ATTR_MCAST_GRP_NAME)
			wanted = is_string(attr, RSVP_DIAG_MCGRP_MONITOR);
	}
	if (wanted)
		family->monitor_group = id;
}

bool rsvpnl_read_family(const struct nlmsghdr *msg,
			struct rsvpnl_family *family)
{
	const struct nlattr *attr, *group;
	struct rsvpnl_family found = {};
	bool ours = false;

	mnl_attr_for_each(attr, msg, GENL_HDRLEN) {
		switch (mnl_attr_get_type(attr)) {
		case CTRL_ATTR_FAMILY_NAME:
			ours = is_string(attr, RSVP_DIAG_FAMILY_NAME);
			break;
		case CTRL_ATTR_FAMILY_ID:
			found.id = rsvpnl_uint(attr);
			break;
		case CTRL_ATTR_MAXATTR:
			found.last_attr = rsvpnl_uint(attr);
			break;
		case CTRL_ATTR_MCAST_GROUPS:
			mnl_attr_for_each_nested(group, attr)
				read_group(group, &found);
			break;
		}
	}
	if (ours)
		*family = found;
	return ours;
}
