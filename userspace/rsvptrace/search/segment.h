/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Trace from one LAST-HOP, trying harder when nothing comes back. */
#ifndef RSVPTRACE_SEGMENT_H
#define RSVPTRACE_SEGMENT_H

#include "tracer.h"

static inline unsigned int hop_limit(const struct path *path)
{
	return path->query->max_hops ?: MAX_HOPS;
}

/*
 * Add the hops from the LAST-HOP of @tracer->query to its path. Returns whether a
 * silent hop ended them.
 */
bool segment_trace(struct tracer *tracer);

/* A new path with all the hops from @node on, which may be none */
struct path *segment_trace_aside(const struct tracer *tracer,
				 const struct rsvpdiag_addr *node);

#endif /* RSVPTRACE_SEGMENT_H */
