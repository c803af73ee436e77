/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Endpoints as text. */
#ifndef BGPDIAG_ENDPOINT_H
#define BGPDIAG_ENDPOINT_H

#include <net/if.h>

#include "base/socket.h"

#define ENDPOINT_TEXT_SIZE (ADDR_TEXT_MAX + IF_NAMESIZE)

static inline bool endpoint_is_set(const union endpoint *endpoint)
{
	return endpoint->any.sa_family != AF_UNSPEC;
}

/*
 * These read ADDR, where a link-local one is ADDR%DEVICE, and ADDR:PORT or
 * [ADDR]:PORT. They return NULL, or what is wrong.
 */
const char *endpoint_parse_host(const char *text, union endpoint *endpoint);
const char *endpoint_parse(const char *text, union endpoint *endpoint);

/* Format the address alone, and return @text. */
const char *endpoint_host(const union endpoint *endpoint,
			  char text[ENDPOINT_TEXT_SIZE]);
bool endpoint_same_host(const union endpoint *a, const union endpoint *b);

#endif
