/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What differs from one round of --watch to the next (RFC 2745 section 5.2). */
#ifndef RSVPTRACE_CHANGES_H
#define RSVPTRACE_CHANGES_H

#include "base/json.h"
#include "rsvptrace/path/path.h"

#define BIT(n) (1U << (n))

enum aspect {
	ASPECT_ANSWER,
	ASPECT_PATH_STATE,
	ASPECT_ROUTE,
	ASPECT_TSPEC,
	ASPECT_RESERVATION,
	ASPECT_TIMERS,
	ASPECT_EVIDENCE,
	ASPECT_OTHER,
	ASPECTS
};

/* How often something has changed, and in which round it last did */
struct tally {
	unsigned int count;
	unsigned int round;
};

/**
 * struct changes - starts as all zeros
 * @round: the latest, from 1
 * @hops: by hop number less one; any aspect counts
 * @aspects: the same for each aspect
 * @latest: a BIT() for each aspect that changed in the latest round
 */
struct changes {
	unsigned int round;
	struct tally hops[MAX_HOPS];
	struct tally aspects[MAX_HOPS][ASPECTS];
	unsigned int latest[MAX_HOPS];
};

/* Count one more round. @before is ignored in the first. */
void changes_add_round(struct changes *changes, const struct path *before,
		       const struct path *now);

/* A new array of objects with "hop", "what", "count" and "last_round" */
json_t *changes_json(const struct changes *changes);

#endif /* RSVPTRACE_CHANGES_H */
