/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Rate limits per requester and in total, in fixed memory and with no lock. */
#ifndef RSVP_RATELIMIT_H
#define RSVP_RATELIMIT_H

#include <linux/atomic.h>
#include <linux/cache.h>
#include <linux/jiffies.h>

#include "proto/addr.h"

#define RSVP_LIMITER_BITS 13

/**
 * struct rsvp_rate - a limit, as the generic cell rate algorithm uses it
 * @cost: nanoseconds that one grant uses up; 0 for no limit
 * @window: how far ahead of the clock grants may run
 * @batch: messages in one grant
 */
struct rsvp_rate {
	u64 cost;
	u64 window;
	unsigned int batch;
};

/**
 * struct rsvp_limiter - until when each rate is used up
 * @secret: keys the choice of a requester's bucket
 * @total: all requesters. A CPU takes a batch at a time, so that at high rates
 *	it seldom writes here.
 * @buckets: requesters that collide share one rate, so none can exceed it
 */
struct rsvp_limiter {
	u64 secret[RSVP_ADDR_WORDS];
	atomic64_t total ____cacheline_aligned;
	atomic64_t buckets[1 << RSVP_LIMITER_BITS] ____cacheline_aligned;
};

/**
 * struct rsvp_credit - what is left of one CPU's batch
 * @generation: of the configuration that granted it
 * @left: messages
 */
struct rsvp_credit {
	u32 generation;
	u32 left;
};

void rsvp_rate_per_requester(struct rsvp_rate *rate, u32 per_second, u32 burst);
void rsvp_rate_total(struct rsvp_rate *rate, u32 per_second);

/* Free with kvfree(). */
struct rsvp_limiter *rsvp_limiter_alloc(void);
void rsvp_limiter_reset(struct rsvp_limiter *limiter);

/* Each charges one message, and says if it was within the rate. @now is in jiffies. */
bool rsvp_limit_requester(struct rsvp_limiter *limiter,
			  const struct rsvp_rate *rate, u64 now,
			  const __be32 *addr, unsigned int alen);
bool rsvp_limit_total(struct rsvp_limiter *limiter,
		      const struct rsvp_rate *rate, u64 now,
		      struct rsvp_credit *credit, u32 generation);

#endif /* RSVP_RATELIMIT_H */
