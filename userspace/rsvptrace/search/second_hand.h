/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Fill in the routers that do not answer, from the routes of those that do. */
#ifndef RSVPTRACE_SECOND_HAND_H
#define RSVPTRACE_SECOND_HAND_H

#include "tracer.h"

/* Do its routes show that the next hop of @holder is the silent end of @path? */
bool second_hand_joins(const struct path *path, const struct hop *holder);

/*
 * Ask the routers that a route lists between the silent hop that ends the path and
 * @holder, which may be NULL. Those below the first that has the Path are added as
 * silent hops. Returns its answer in place of @holder, or else @holder.
 */
struct path *second_hand_fill(struct tracer *tracer, struct path *holder);

#endif /* RSVPTRACE_SECOND_HAND_H */
