/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The ends of TCP connections, and their text. */
#ifndef BGPDIAG_ADDRESS_H
#define BGPDIAG_ADDRESS_H

#include "base/socket.h"
#include "link.h"

#define ADDRESS_TEXT_SIZE (ADDR_TEXT_MAX + IF_NAMESIZE)

/* All zeroes is "not set". */
struct address {
	union endpoint at;
	struct link *link; /* of a link-local one */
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

/* Format the address without its port, and return @text. */
const char *address_host(const struct address *address,
			 char text[ADDRESS_TEXT_SIZE]);
bool address_same_host(const struct address *a, const struct address *b);

#endif
