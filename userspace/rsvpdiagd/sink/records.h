/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Records in memory, which stand in for the module's table. */
#ifndef RSVPDIAGD_SINK_RECORDS_H
#define RSVPDIAGD_SINK_RECORDS_H

#include <rsvpdiag.h>
#include <sys/queue.h>

#include "base/clock.h"

/**
 * struct held_record - a copy of a record
 * @record: it points into @objects, and its lifetime began at @written
 * @entry: for a list
 * @written: when the copy was made
 * @objects: its session and its object
 */
struct held_record {
	struct rsvpdiag_record record; /* first, for tsearch() */

	TAILQ_ENTRY(held_record) entry;
	msec_t written;
	uint32_t objects[];
};

/* @all has the least recently written first. Past @limit, that one goes. */
struct records {
	void *tree;

	TAILQ_HEAD(, held_record) all;
	unsigned int count;
	unsigned int limit;
};

void records_init(struct records *records, unsigned int limit);
void records_clear(struct records *records);

/* Add or replace. Returns 0 or -ENOMEM. */
int records_put(struct records *records, const struct rsvpdiag_record *record,
		msec_t now);

/* These are as rsvpdiag_record_get() and rsvpdiag_record_dump(). */
int records_get(const struct records *records, const struct rsvpdiag_key *key,
		msec_t now, rsvpdiag_record_fn *fn, void *arg);
int records_dump(const struct records *records, msec_t now,
		 rsvpdiag_record_fn *fn, void *arg);

#endif /* RSVPDIAGD_SINK_RECORDS_H */
