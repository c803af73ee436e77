/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Find a node that has the Path, beyond the last hop of a trace. */
#ifndef RSVPTRACE_UPSTREAM_H
#define RSVPTRACE_UPSTREAM_H

#include "tracer.h"

/* Is @hop a node of @path, or one that is downstream of such a node? */
bool upstream_is_behind(const struct path *path, const struct hop *hop);

/* Has the node that gave @answer the Path, and is it not behind? */
bool upstream_holds_beyond(const struct path *path, const struct path *answer);

/* The IP route from us, which lasts as long as the searcher */
const struct route *upstream_route_to(const struct tracer *tracer,
				      const struct rsvpdiag_addr *to);

/* If the sender has the Path, its answer, to be freed; or NULL */
struct path *upstream_ask_sender(const struct tracer *tracer);

/*
 * Ask the routers on the IP route, the sender and this host. Returns the answer
 * of the one nearest the trace's end that has the Path, to be freed; or NULL.
 * The trace's path takes in what they tell of its last hop and of the sender.
 */
struct path *upstream_find_holder(struct tracer *tracer);

#endif /* RSVPTRACE_UPSTREAM_H */
