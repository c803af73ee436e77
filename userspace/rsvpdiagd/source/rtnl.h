/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the kernel tells of the node. */
#ifndef RSVPDIAGD_SOURCE_RTNL_H
#define RSVPDIAGD_SOURCE_RTNL_H

#include <libmnl/libmnl.h>

#include "learn/node.h"

/* Make @node this network namespace. On failure it stays, and errno is set. */
bool node_load(struct node *node);

/* As link_watch_open(), for all that node_load() reads */
int node_watch_open(void);

/* The request's header is zero but for its @family. On failure errno is set. */
bool netlink_dump(int bus, uint16_t type, uint8_t family, size_t header_len,
		  mnl_cb_t take, void *arg);

/* Returns false, and leaves @value, if @attr has another length. */
bool rtnl_read_u32(const struct nlattr *attr, uint32_t *value);

/* The number in a file below /proc/sys/net, or @fallback if it cannot be read */
__attribute__((format(printf, 2, 3))) uint32_t
net_setting(uint32_t fallback, const char *format, ...);

/* How many raw RSVP sockets this namespace has; UINT_MAX if that is not known */
unsigned int count_rsvp_sockets(void);

#endif /* RSVPDIAGD_SOURCE_RTNL_H */
