// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * libpcap could read a group too, but it makes NFLOG the namespace's default logger
 * for IPv4, for good. A rule that names a group never consults that default, so
 * binding the group is all that is needed.
 */
#include "tap_nflog.h"

#include <errno.h>
#include <libmnl/libmnl.h>
#include <linux/netfilter/nfnetlink.h>
#include <linux/netfilter/nfnetlink_log.h>
#include <sys/time.h>

#include "base/socket.h"

#define NFLOG_TYPE(message) (NFNL_SUBSYS_ULOG << 8 | (message))
/* The kernel sends a page of small packets, or one of up to 64 KiB with its notes. */
#define MAX_DATAGRAM (128 * 1024)

static bool request_group(int fd, uint16_t group)
{
	struct nfulnl_msg_config_mode mode = { .copy_mode =
						       NFULNL_COPY_PACKET };
	uint32_t buffer[16] = {};
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct nfgenmsg *header;

	request->nlmsg_type = NFLOG_TYPE(NFULNL_MSG_CONFIG);
	request->nlmsg_flags = NLM_F_REQUEST;
	header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	header->res_id = htons(group);
	mnl_attr_put_u8(request, NFULA_CFG_CMD, NFULNL_CFG_CMD_BIND);
	mnl_attr_put(request, NFULA_CFG_MODE, sizeof(mode), &mode);
	return send(fd, request, request->nlmsg_len, 0) >= 0;
}

/* A refusal is queued before send() returns. Anything else is already a packet. */
static bool was_refused(int fd)
{
	struct {
		struct nlmsghdr header;
		struct nlmsgerr result;
	} reply;

	if (recv(fd, &reply, sizeof(reply), MSG_PEEK) != sizeof(reply) ||
	    reply.header.nlmsg_type != NLMSG_ERROR)
		return false;
	errno = -reply.result.error;
	return true;
}

/* Without NETLINK_NO_ENOBUFS, one overflow would drop all until we had caught up. */
int nflog_open(uint16_t group)
{
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK,
			NETLINK_NETFILTER);

	if (fd < 0)
		return -1;
	if (socket_set(fd, SOL_NETLINK, NETLINK_NO_ENOBUFS, 1) ||
	    !request_group(fd, group) || was_refused(fd))
		return close_failed(fd);
	return fd;
}

void nflog_read(int fd, struct packet_reader *reader)
{
	static uint32_t datagram[MAX_DATAGRAM / 4];
	const struct nlmsghdr *msg = (void *)datagram;
	int len = recv(fd, datagram, sizeof(datagram), 0);
	struct timeval now;

	gettimeofday(&now, NULL);
	for (; mnl_nlmsg_ok(msg, len); msg = mnl_nlmsg_next(msg, &len)) {
		if (msg->nlmsg_type == NFLOG_TYPE(NFULNL_MSG_PACKET))
			packet_reader_feed(reader, &now,
					   mnl_nlmsg_get_payload(msg),
					   mnl_nlmsg_get_payload_len(msg));
	}
}
