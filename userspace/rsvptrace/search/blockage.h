/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A dead router makes every tail behind it silent. A sweep proves that of a few,
 * the scouts, and notes where their Paths end. Another tail that fails a knock, and
 * whose Path ends in just the same way, needs no calm and no traceroute of its own.
 */
#ifndef RSVPTRACE_BLOCKAGE_H
#define RSVPTRACE_BLOCKAGE_H

#include "tracer.h"

/* Is there reason to knock at the trace's LAST-HOP before asking it in earnest? */
bool blockage_is_suspected(const struct tracer *tracer);

/*
 * Knock at the trace's LAST-HOP, and return whether that went unanswered. Its link
 * is then silent if a known blockage explains it. The caller holds its inquiry.
 */
bool blockage_check(struct tracer *tracer);

/*
 * The LAST-HOP is silent, and @route is the IP route to it. @holder is the answer
 * of the last node that has the Path, or NULL; @next is what its next hop holds.
 */
void blockage_note(struct tracer *tracer, const struct route *route,
		   const struct path *holder, enum holding next);

/* If the trace is a scout, it has nothing more to tell. */
void blockage_end_scouting(struct tracer *tracer);

#endif /* RSVPTRACE_BLOCKAGE_H */
