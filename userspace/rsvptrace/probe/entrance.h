/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Where the head end puts packets into an LSP, and under which label. */
#ifndef RSVPTRACE_ENTRANCE_H
#define RSVPTRACE_ENTRANCE_H

#include "rsvptrace/path/path.h"

/* @label may be implicit null. Two can be compared with memcmp(). */
struct entrance {
	u32 label;
	u32 oif;
	struct rsvpdiag_addr next_hop;
};

/* The key of @path's LSP in this node's table */
struct rsvpdiag_key key_of(const struct path *path);

/*
 * Read it from this node's table as that is now, or from the trace if @table is
 * NULL. Returns NULL, or why there is none, as an obstacle of &struct self_ping.
 */
const char *entrance_find(struct rsvpdiag *table, const struct path *path,
			  struct entrance *entrance);

#endif /* RSVPTRACE_ENTRANCE_H */
