/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Removes soft state and records whose lifetime has ended. */
#ifndef RSVP_EXPIRY_H
#define RSVP_EXPIRY_H

#include "net.h"

void rsvp_expiry_init(struct rsvp_net *rn);
void rsvp_expiry_stop(struct rsvp_net *rn);

/* These need the namespace's lock. */

/* Make sure that @gc collects soon after @expires, unless that is RSVP_PERMANENT. */
void rsvp_expiry_plan(struct rsvp_gc *gc, u64 expires);

/* Make sure that @entry will be looked at when its first lifetime ends. */
void rsvp_expiry_watch(struct rsvp_net *rn, const struct rsvp_entry *entry);

/* Remove and announce what has expired. Returns @entry, which may be NULL, or NULL if it went. */
struct rsvp_entry *rsvp_expiry_reap(struct rsvp_net *rn,
				    struct rsvp_entry *entry);

#endif /* RSVP_EXPIRY_H */
