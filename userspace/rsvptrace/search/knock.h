/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* In a sweep, a quick look at whether anything comes back from an address. */
#ifndef RSVPTRACE_KNOCK_H
#define RSVPTRACE_KNOCK_H

#include "tracer.h"

/*
 * Send @node a few requests and UDP probes, and wait about as long as others take to
 * answer. Silence is no proof: it may be slow, or both filter UDP and be over its
 * limit. The result stands for a while.
 */
enum knock_result knock(const struct tracer *tracer,
			const struct rsvpdiag_addr *node);

/* Once more, and it has the whole time-out to answer. */
enum knock_result knock_patiently(const struct tracer *tracer,
				  const struct rsvpdiag_addr *node);

#endif /* RSVPTRACE_KNOCK_H */
