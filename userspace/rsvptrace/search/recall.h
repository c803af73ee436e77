/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Ask the routers of a trace, and those that it once crossed, what they remember. */
#ifndef RSVPTRACE_RECALL_H
#define RSVPTRACE_RECALL_H

#include "tracer.h"

/* Ask the sender alone. */
void recall_head(const struct tracer *tracer);

void recall_all(const struct tracer *tracer);

#endif /* RSVPTRACE_RECALL_H */
