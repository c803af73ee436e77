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

/* A refusal writes nothing, so a flood does not bounce the cache line. */
static __always_inline bool
rsvp_rate_take(atomic64_t *used_until, const struct rsvp_rate *rate, u64 now)
{
	s64 old = atomic64_read(used_until), new;
	s64 tick = now * TICK_NSEC;

	do {
		new = max(old, tick) + rate->cost;
		if (new - tick > rate->window)
			return false;
	} while (
		unlikely(!atomic64_try_cmpxchg_relaxed(used_until, &old, new)));
	return true;
}

/* @now is in jiffies. The bucket is chosen by multiply-shift hashing. */
static __always_inline bool rsvp_limit_requester(struct rsvp_limiter *limiter,
						 const struct rsvp_rate *rate,
						 u64 now, const __be32 *addr,
						 unsigned int alen)
{
	u64 hash = limiter->secret[0] * ntohl(addr[0]);

	if (!rate->cost)
		return true;
	if (alen == RSVP_ALEN6)
		hash += limiter->secret[1] * ntohl(addr[1]) +
			limiter->secret[2] * ntohl(addr[2]) +
			limiter->secret[3] * ntohl(addr[3]);
	return rsvp_rate_take(
		&limiter->buckets[hash >> (64 - RSVP_LIMITER_BITS)], rate, now);
}

static __always_inline bool
rsvp_limit_total(struct rsvp_limiter *limiter, const struct rsvp_rate *rate,
		 u64 now, struct rsvp_credit *credit, u32 generation)
{
	if (likely(credit->left && credit->generation == generation)) {
		credit->left--;
		return true;
	}
	if (!rate->cost)
		return true;
	if (!rsvp_rate_take(&limiter->total, rate, now))
		return false;
	credit->generation = generation;
	credit->left = rate->batch - 1;
	return true;
}

#endif /* RSVP_RATELIMIT_H */
