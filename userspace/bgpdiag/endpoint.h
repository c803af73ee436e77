/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* An address and port, in the form that sockets take. */
#ifndef BGPDIAG_ENDPOINT_H
#define BGPDIAG_ENDPOINT_H

#include <net/if.h>

#include "base/addr.h"

#define ENDPOINT_TEXT_SIZE (ADDR_TEXT_MAX + IF_NAMESIZE)

/* All zeroes is "not set". */
struct endpoint {
	union {
		struct sockaddr_in6 v6;
		struct sockaddr_in v4;
		struct sockaddr any;
	};
};

static inline bool endpoint_is_set(const struct endpoint *endpoint)
{
	return endpoint->any.sa_family != AF_UNSPEC;
}

/*
 * These read ADDR, where a link-local one is ADDR%DEVICE, and ADDR:PORT or
 * [ADDR]:PORT. They return NULL, or what is wrong.
 */
const char *endpoint_parse_host(const char *text, struct endpoint *endpoint);
const char *endpoint_parse(const char *text, struct endpoint *endpoint);

/* Format the address alone, and return @text. */
const char *endpoint_host(const struct endpoint *endpoint,
			  char text[ENDPOINT_TEXT_SIZE]);
bool endpoint_same_host(const struct endpoint *a, const struct endpoint *b);

uint16_t endpoint_port(const struct endpoint *endpoint);
void endpoint_set_port(struct endpoint *endpoint, uint16_t port);

#endif
