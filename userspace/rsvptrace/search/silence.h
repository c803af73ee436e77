/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* In a sweep, tell a silent link from a rate limit or from loss, once for all. */
#ifndef RSVPTRACE_SILENCE_H
#define RSVPTRACE_SILENCE_H

#include "tracer.h"

/* Ask in the way that earlier traces from this LAST-HOP had to. */
void silence_adopt_ways(struct tracer *tracer);

/*
 * Ask @tracer->query, whose hop limit lies just beyond @link, and keep the reply.
 * Returns false only if no rate limit can be why there is none.
 */
bool silence_cross(struct tracer *tracer, struct known_link *link);

#endif /* RSVPTRACE_SILENCE_H */
