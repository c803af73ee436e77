/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Which tails have returned a probe, in this run or an earlier one. The records of
 * the head end remember that, and its black holes.
 */
#ifndef RSVPTRACE_RETURNS_H
#define RSVPTRACE_RETURNS_H

#include "rsvptrace/path/path.h"

/* With no @table, only this run is remembered. @tails starts as NULL. */
struct returns {
	struct rsvpdiag *table;
	void *tails;
};

void returns_load(struct returns *returns);
void returns_free(struct returns *returns);

/* Each takes the trace of an LSP that was probed, and the datagrams' source. */
bool returns_seen(const struct returns *returns, const struct path *path,
		  const struct rsvpdiag_addr *source);
void returns_note(struct returns *returns, const struct path *path,
		  const struct rsvpdiag_addr *source);
void returns_note_black_hole(struct returns *returns, const struct path *path,
			     const struct rsvpdiag_addr *source);

#endif /* RSVPTRACE_RETURNS_H */
