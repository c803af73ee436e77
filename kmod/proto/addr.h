/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Addresses of either family, as @alen octets in network order. */
#ifndef RSVP_PROTO_ADDR_H
#define RSVP_PROTO_ADDR_H

#include "wire.h"

#define RSVP_ADDR_WORDS (RSVP_ALEN6 / 4)

static inline bool rsvp_addr_equal(const __be32 *a, const __be32 *b,
				   unsigned int alen)
{
	u64 x[2], y[2];

	if (alen == RSVP_ALEN4)
		return *a == *b;
	/* GCC calls memcmp() wherever it guesses that the code is cold. */
	__builtin_memcpy(x, a, sizeof(x));
	__builtin_memcpy(y, b, sizeof(y));
	return !((x[0] ^ y[0]) | (x[1] ^ y[1]));
}

/* Of room for either family */
static inline void rsvp_addr_clear(__be32 *addr)
{
	__builtin_memset(addr, 0, RSVP_ALEN6);
}

static inline void rsvp_addr_copy(__be32 *to, const __be32 *from,
				  unsigned int alen)
{
	__builtin_memcpy(to, from, alen);
}

static inline bool rsvp_addr_is_zero(const __be32 *addr, unsigned int alen)
{
	if (alen == RSVP_ALEN4)
		return !addr[0];
	return !(addr[0] | addr[1] | addr[2] | addr[3]);
}

static inline bool rsvp_addr_is_loopback(const __be32 *addr, unsigned int alen)
{
	if (alen == RSVP_ALEN4)
		return *(const u8 *)addr == 127;
	return !(addr[0] | addr[1] | addr[2]) && addr[3] == htonl(1);
}

static inline bool rsvp_addr_is_link_local(const __be32 *addr,
					   unsigned int alen)
{
	if (alen == RSVP_ALEN4)
		return (addr[0] & htonl(0xffff0000)) == htonl(0xa9fe0000);
	return (addr[0] & htonl(0xffc00000)) == htonl(0xfe800000);
}

/*
 * Is this a unicast address other than loopback, as far as its bits tell?
 * ::/64 holds the unspecified, loopback and IPv4-mapped addresses.
 */
static inline bool rsvp_addr_is_remote(const __be32 *addr, unsigned int alen)
{
	u8 first = *(const u8 *)addr;

	if (alen == RSVP_ALEN6)
		return first != 0xff && (addr[0] || addr[1]);
	if (likely(first >= 1 && first < 224))
		return first != 127;
	return first >= 240 && addr[0] != htonl(0xffffffff);
}

static inline bool rsvp_addr_is_unicast(const __be32 *addr, unsigned int alen)
{
	return rsvp_addr_is_remote(addr, alen) ||
	       rsvp_addr_is_loopback(addr, alen);
}

static inline bool rsvp_addr_is_global(const __be32 *addr, unsigned int alen)
{
	return rsvp_addr_is_remote(addr, alen) &&
	       !rsvp_addr_is_link_local(addr, alen);
}

#endif /* RSVP_PROTO_ADDR_H */
