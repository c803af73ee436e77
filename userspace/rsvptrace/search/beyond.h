/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Looking upstream of the hop where a request ends (RFC 2745 section 5.6). */
#ifndef RSVPTRACE_BEYOND_H
#define RSVPTRACE_BEYOND_H

#include "tracer.h"

/* Is the last hop, which is silent, next to one that answers, or reached by IP? */
void beyond_check_reach(struct tracer *tracer);

/*
 * For a path that ends at a silent hop, make the last node before it that has
 * the Path the LAST-HOP of @tracer->query. False if none is found.
 */
bool beyond_silence(struct tracer *tracer);

/* If the last hop has no path state or cannot go on, look further upstream. */
void beyond_the_end(struct tracer *tracer);

#endif /* RSVPTRACE_BEYOND_H */
