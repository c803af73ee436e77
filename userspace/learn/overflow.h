/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The paths that a limit keeps out, remembered so that each is counted once. */
#ifndef LEARN_OVERFLOW_H
#define LEARN_OVERFLOW_H

#include <rsvpdiag.h>
#include <sys/queue.h>

#include "base/clock.h"

/* Beyond this many, a path is counted each time that it is refused. */
#define OVERFLOW_MAX 65536

/* Start from overflow_init(). @tree has @all by key, for tsearch(). */
struct overflow {
	TAILQ_HEAD(outsider_list, outsider) all;
	void *tree;
	unsigned int count;
};

void overflow_init(struct overflow *overflow);
void overflow_clear(struct overflow *overflow);

/*
 * A path was refused that would have lasted for @lifetime. Returns false if it
 * was refused before, and would have lasted until @now.
 */
bool overflow_add(struct overflow *overflow, const struct rsvpdiag_key *key,
		  msec_t now, msec_t lifetime);

/* The path was learned after all, if it was ever refused. */
void overflow_remove(struct overflow *overflow, const struct rsvpdiag_key *key);

#endif /* LEARN_OVERFLOW_H */
