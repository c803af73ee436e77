/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Socket addresses and options, alike for IPv4 and IPv6. */
#ifndef BASE_SOCKET_H
#define BASE_SOCKET_H

#include "base/addr.h"

/* An address and a port. All zeroes is "not set". */
union endpoint {
	struct sockaddr_in6 v6;
	struct sockaddr_in v4;
	struct sockaddr any;
};

/* @alen gives the family, since @addr may be absent, which stands for "any". */
union endpoint endpoint_of(const struct rsvpdiag_addr *addr, unsigned int alen,
			   uint16_t port);
struct rsvpdiag_addr endpoint_addr(const void *sockaddr);

/* The port is in the same place in both families. */
static inline uint16_t endpoint_port(const union endpoint *endpoint)
{
	return ntohs(endpoint->v4.sin_port);
}

/* These return as setsockopt() does. @alen chooses @name4 or @name6. */
int socket_set(int fd, int level, int name, int value);
int socket_set_ip(int fd, unsigned int alen, int name4, int name6, int value);
/* Set the TTL, and send as network control, which survives congestion. */
int socket_set_control(int fd, unsigned int alen, int ttl);

/* Close @fd and return -1, leaving errno as it was. */
int close_failed(int fd);

#endif /* BASE_SOCKET_H */
