/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Which of a story's moments brought a session down. */
#ifndef RSVPTRACE_BLAME_H
#define RSVPTRACE_BLAME_H

#include "story.h"

/* What one moment shows, which for most is nothing */
struct blame blame_of(const struct story *story, const struct moment *moment);

/* Give each outage its first cause, and each moment its outage. */
void blame_outages(struct story *story);

/*
 * For a session that has been down @since then, the first failure that goes on.
 * If neither end knows that it is down, @since is the time of the trace.
 */
struct blame blame_standing(const struct story *story, msec_t since);

#endif /* RSVPTRACE_BLAME_H */
