// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "base/link_watch.h"

#include <errno.h>
#include <linux/rtnetlink.h>

#include "base/socket.h"

int link_watch_open(void)
{
	struct sockaddr_nl groups = {
		.nl_family = AF_NETLINK,
		.nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR |
			     RTMGRP_IPV6_IFADDR,
	};
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK,
			NETLINK_ROUTE);

	if (fd < 0 || !bind(fd, (struct sockaddr *)&groups, sizeof(groups)))
		return fd;
	return close_failed(fd);
}

void link_watch_drain(int fd)
{
	while (recv(fd, NULL, 0, 0) >= 0 || errno == ENOBUFS)
		;
}
