/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The little that this directory needs from the kernel or from libc. */
#ifndef RSVP_PROTO_ENV_H
#define RSVP_PROTO_ENV_H

#include <asm/byteorder.h>
#include <linux/types.h>

/*
 * A file that includes this directory's .c files, to compile them for one
 * address family, defines this as static.
 */
#ifndef RSVP_LINKAGE
#define RSVP_LINKAGE
#endif

#ifdef __KERNEL__

#include <linux/bitops.h>
#include <linux/compiler.h>
#include <linux/string.h>
#include <net/checksum.h>

static inline u32 rsvp_sum(const void *data, unsigned int len)
{
	return (__force u32)csum_partial(data, len, 0);
}

#else /* !__KERNEL__ */

#include <arpa/inet.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;

#ifndef __force
#define __force
#endif
#define __uninitialized
#define __flatten __attribute__((__flatten__))
#define noinline __attribute__((__noinline__))
#define __aligned(n) __attribute__((__aligned__(n)))
#define likely(x) __builtin_expect(!!(x), 1)
#define unlikely(x) __builtin_expect(!!(x), 0)
#define READ_ONCE(x) __atomic_load_n(&(x), __ATOMIC_RELAXED)

/* The one's complement sum of @len octets, as 32 bits that are yet to fold. */
static inline u32 rsvp_sum(const void *data, unsigned int len)
{
	const u8 *next = data;
	u64 sum = 0;
	u32 word;

	for (; len >= sizeof(word); len -= sizeof(word), next += sizeof(word)) {
		memcpy(&word, next, sizeof(word));
		sum += word;
	}
	if (len) {
		word = 0;
		memcpy(&word, next, len);
		sum += word;
	}
	sum = (sum & 0xffffffff) + (sum >> 32);
	return (u32)(sum + (sum >> 32));
}

#endif /* __KERNEL__ */

#endif /* RSVP_PROTO_ENV_H */
