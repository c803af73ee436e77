/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The ends of TCP connections, and their text. */
#ifndef BGPDIAG_ADDRESS_H
#define BGPDIAG_ADDRESS_H

#include <net/if.h>

#include "base/socket.h"

#define ADDRESS_TEXT_SIZE (ADDR_TEXT_MAX + IF_NAMESIZE)

/*
 * A link-local address knows its device by name, because a link that is made
 * again has a new index. All zeroes is "not set".
 */
struct address {
	union endpoint at;
	char device[IF_NAMESIZE];
};

static inline int address_family(const struct address *address)
{
	return address->at.any.sa_family;
}

static inline bool address_is_set(const struct address *address)
{
	return address_family(address) != AF_UNSPEC;
}

/*
 * These read ADDR, where a link-local one is ADDR%DEVICE, and ADDR:PORT or
 * [ADDR]:PORT. They return NULL, or what is wrong.
 */
const char *address_parse_host(const char *text, struct address *address);
const char *address_parse(const char *text, struct address *address);

struct address address_of(const union endpoint *endpoint);

/* With its device's present index. Sets errno if there is no such device. */
bool address_resolve(const struct address *address, union endpoint *endpoint);

/* Format the address without its port, and return @text. */
const char *address_host(const struct address *address,
			 char text[ADDRESS_TEXT_SIZE]);
bool address_same_host(const struct address *a, const struct address *b);

#endif
