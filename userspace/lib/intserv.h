/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Walking IntServ data (RFC 2210). The library does not export this. */
#ifndef LIB_INTSERV_H
#define LIB_INTSERV_H

#include "span.h"

/*
 * All three levels of IntServ data open with two octets and a length in
 * words. Returns that header, or NULL if what it announces is not there.
 */
const u8 *rsvp_intserv_take(struct span *rest, struct span *contents);

#endif /* LIB_INTSERV_H */
