/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Looking upstream of the hop where a request ends (RFC 2745 section 5.6). */
#ifndef RSVPTRACE_BEYOND_H
#define RSVPTRACE_BEYOND_H

#include "exchange.h"
#include "rsvptrace/path/path.h"

/* Find the first node beyond the hops of @path that has path state. */
bool beyond_find(struct exchange *exchange, const struct query *query,
		 const struct path *path, struct rsvpdiag_addr *found);

/* For a @path that ends without path state, learn where the Path does stop. */
void beyond_find_stop(struct exchange *exchange, const struct query *query,
		      struct path *path);

#endif /* RSVPTRACE_BEYOND_H */
