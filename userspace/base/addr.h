/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* IPv4 and IPv6 addresses and prefixes as text. */
#ifndef BASE_ADDR_H
#define BASE_ADDR_H

#include <netinet/in.h>
#include <rsvpdiag.h>
#include <string.h>

#define ADDR_TEXT_MAX INET6_ADDRSTRLEN

/* The address of @len octets, 4 or 16, at @bytes */
static inline struct rsvpdiag_addr addr_from(const void *bytes,
					     unsigned int len)
{
	struct rsvpdiag_addr addr = { .len = len };

	/* A constant length needs no call. */
	if (len == sizeof(struct in_addr))
		memcpy(addr.bytes, bytes, sizeof(struct in_addr));
	else
		memcpy(addr.bytes, bytes, len);
	return addr;
}

static inline int addr_family(const struct rsvpdiag_addr *addr)
{
	return addr->len == sizeof(struct in_addr) ? AF_INET : AF_INET6;
}

bool addr_is_multicast(const struct rsvpdiag_addr *addr);

/* One that is absent counts as zero. */
bool address_is_zero(const struct rsvpdiag_addr *address);

/* Can other nodes send to it, and to it alone, from anywhere? */
bool address_is_routable(const struct rsvpdiag_addr *address);

/* Can it stand for one router? */
bool address_is_unique(const struct rsvpdiag_addr *address);

/* The length of their common prefix; -1 if their families differ */
int addr_shared_bits(const struct rsvpdiag_addr *a,
		     const struct rsvpdiag_addr *b);

/* Without prefix lengths, addresses that share this many bits count as on one link. */
static inline int addr_link_bits(const struct rsvpdiag_addr *addr)
{
	return addr->len == sizeof(struct in_addr) ? 24 : 64;
}

static inline bool addr_on_one_link(const struct rsvpdiag_addr *a,
				    const struct rsvpdiag_addr *b)
{
	return addr_shared_bits(a, b) >= addr_link_bits(a);
}

bool addr_parse(const char *text, struct rsvpdiag_addr *addr);

/* ADDR or ADDR/LEN. Returns NULL, or what is wrong with it. */
const char *prefix_parse(const char *text, struct rsvpdiag_addr *addr,
			 uint8_t *prefix_len);

/* Format the address of @len octets at @bytes, and return @text. */
const char *addr_format(const void *bytes, unsigned int len,
			char text[ADDR_TEXT_MAX]);

/* Addresses are compared whole, so unused octets must be zero. */
static inline bool same_addr(const struct rsvpdiag_addr *a,
			     const struct rsvpdiag_addr *b)
{
	return !memcmp(a, b, sizeof(*a));
}

#endif /* BASE_ADDR_H */
