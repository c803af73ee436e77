/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Fields in the byte order of whichever machine made a capture. */
#ifndef CAPTURE_BYTE_ORDER_H
#define CAPTURE_BYTE_ORDER_H

#include <byteswap.h>

#include "lib/octets.h"

static inline u16 get_u16(const void *from, bool big_endian)
{
	return big_endian ? get_be16(from) : bswap_16(get_be16(from));
}

static inline u32 get_u32(const void *from, bool big_endian)
{
	return big_endian ? get_be32(from) : bswap_32(get_be32(from));
}

#endif /* CAPTURE_BYTE_ORDER_H */
