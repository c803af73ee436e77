/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Selecting state to show or delete. */
#ifndef RSVPCTL_FILTER_H
#define RSVPCTL_FILTER_H

#include "grammar/pattern.h"

/* [SESSION] [SENDER] [vrf NAME] [owner OWNER], and [oif DEV] if @with_oif */
int read_filter(struct words *words, bool with_oif, struct flow *flow,
		struct rsvpdiag_filter *filter);

/*
 * The same, but a session or sender with nothing after its address goes to
 * @pattern instead, and matches all that have that address.
 */
int read_wide_filter(struct words *words, bool with_oif, struct flow *flow,
		     struct rsvpdiag_filter *filter, struct pattern *pattern);

/* As read_filter(), with SESSION and SENDER, and oif if allowed, required */
int read_target(struct words *words, bool with_oif, struct flow *flow,
		struct rsvpdiag_filter *target);

/* Do the oif and the owner of @filter select @resv? */
bool filter_has_resv(const struct rsvpdiag_filter *filter,
		     const struct rsvpdiag_resv *resv);

/* The filter that dumps the paths whose reservations @filter may select */
struct rsvpdiag_filter filter_for_paths(const struct rsvpdiag_filter *filter);

#endif /* RSVPCTL_FILTER_H */
