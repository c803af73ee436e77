// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <netinet/ip.h>
#include <string.h>
#include <unistd.h>

#include "base/socket.h"

union endpoint endpoint_of(const struct rsvpdiag_addr *addr, unsigned int alen,
			   uint16_t port)
{
	union endpoint endpoint = { .v6.sin6_port = htons(port) };

	if (alen == sizeof(struct in_addr)) {
		endpoint.v4.sin_family = AF_INET;
		memcpy(&endpoint.v4.sin_addr, addr->bytes, alen);
	} else {
		endpoint.v6.sin6_family = AF_INET6;
		memcpy(&endpoint.v6.sin6_addr, addr->bytes, alen);
	}
	return endpoint;
}

struct rsvpdiag_addr endpoint_addr(const void *sockaddr)
{
	const struct sockaddr_in6 *v6 = sockaddr;
	const struct sockaddr_in *v4 = sockaddr;

	if (v4->sin_family == AF_INET)
		return addr_from(&v4->sin_addr, sizeof(v4->sin_addr));
	return addr_from(&v6->sin6_addr, sizeof(v6->sin6_addr));
}

int socket_set(int fd, int level, int name, int value)
{
	return setsockopt(fd, level, name, &value, sizeof(value));
}

int socket_set_ip(int fd, unsigned int alen, int name4, int name6, int value)
{
	if (alen == sizeof(struct in_addr))
		return socket_set(fd, IPPROTO_IP, name4, value);
	return socket_set(fd, IPPROTO_IPV6, name6, value);
}

int socket_set_control(int fd, unsigned int alen, int ttl)
{
	return socket_set_ip(fd, alen, IP_TTL, IPV6_UNICAST_HOPS, ttl) ?:
		       socket_set_ip(fd, alen, IP_TOS, IPV6_TCLASS,
				     IPTOS_CLASS_CS6);
}

int close_failed(int fd)
{
	int error = errno;

	close(fd);
	errno = error;
	return -1;
}
