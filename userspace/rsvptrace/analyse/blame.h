/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Which of a story's moments brought a session down. */
#ifndef RSVPTRACE_BLAME_H
#define RSVPTRACE_BLAME_H

#include "story.h"

/* What one moment shows, which for most is nothing */
struct blame blame_of(const struct story *story, const struct moment *moment);

/* The first cause of @outage, which followed one that ended @after then */
struct blame blame_first(const struct story *story, const struct outage *outage,
			 msec_t after);

/* For a session that has been down @since then, the first failure that goes on */
struct blame blame_standing(const struct story *story, msec_t since);

#endif /* RSVPTRACE_BLAME_H */
