/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Removes soft state whose lifetime has ended. */
#ifndef RSVP_EXPIRY_H
#define RSVP_EXPIRY_H

#include "table.h"

void rsvp_expiry_init(struct rsvp_table *table);

/* These need the namespace's lock. */

/* Make sure that @entry will be looked at when its first lifetime ends. */
void rsvp_expiry_watch(struct rsvp_table *table,
		       const struct rsvp_entry *entry);

/* Remove and announce what has expired. Returns @entry, or NULL if it went. */
struct rsvp_entry *rsvp_expiry_reap(struct rsvp_table *table,
				    struct rsvp_entry *entry);

#endif /* RSVP_EXPIRY_H */
