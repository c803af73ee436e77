// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/cpumask.h>
#include <linux/minmax.h>
#include <linux/random.h>

#include "alloc.h"
#include "ratelimit.h"

#define MAX_BATCH 64U

static u64 interval(u32 per_second)
{
	return per_second ? DIV_ROUND_UP((u32)NSEC_PER_SEC, per_second) : 0;
}

void rsvp_rate_per_requester(struct rsvp_rate *rate, u32 per_second, u32 burst)
{
	rate->batch = 1;
	rate->cost = interval(per_second);
	rate->window = rate->cost * (burst ?: 2 * per_second);
}

/*
 * All CPUs together hold no more than one tick's worth of credit, and the
 * window is short by as much, so that the burst is at most one second's.
 */
void rsvp_rate_total(struct rsvp_rate *rate, u32 per_second)
{
	unsigned int cpus = num_possible_cpus();

	rate->batch = clamp(per_second / HZ / cpus, 1U, MAX_BATCH);
	rate->cost = interval(per_second) * rate->batch;
	rate->window = interval(per_second) *
		       (per_second - (rate->batch - 1) * cpus);
}

struct rsvp_limiter *rsvp_limiter_alloc(void)
{
	struct rsvp_limiter *limiter = kvzalloc(sizeof(*limiter), RSVP_GFP);

	if (limiter)
		get_random_bytes(limiter->secret, sizeof(limiter->secret));
	return limiter;
}

void rsvp_limiter_reset(struct rsvp_limiter *limiter)
{
	unsigned int i;

	atomic64_set(&limiter->total, 0);
	for (i = 0; i < ARRAY_SIZE(limiter->buckets); i++)
		atomic64_set(&limiter->buckets[i], 0);
}

/* A refusal writes nothing, so a flood does not bounce the cache line. */
static bool take(atomic64_t *used_until, const struct rsvp_rate *rate, u64 now)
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

/* The bucket is chosen by multiply-shift hashing. */
bool rsvp_limit_requester(struct rsvp_limiter *limiter,
			  const struct rsvp_rate *rate, u64 now,
			  const __be32 *addr, unsigned int alen)
{
	u64 hash = limiter->secret[0] * ntohl(addr[0]);

	if (!rate->cost)
		return true;
	if (alen == RSVP_ALEN6)
		hash += limiter->secret[1] * ntohl(addr[1]) +
			limiter->secret[2] * ntohl(addr[2]) +
			limiter->secret[3] * ntohl(addr[3]);
	return take(&limiter->buckets[hash >> (64 - RSVP_LIMITER_BITS)], rate,
		    now);
}

bool rsvp_limit_total(struct rsvp_limiter *limiter,
		      const struct rsvp_rate *rate, u64 now,
		      struct rsvp_credit *credit, u32 generation)
{
	if (likely(credit->left && credit->generation == generation)) {
		credit->left--;
		return true;
	}
	if (!rate->cost)
		return true;
	if (!take(&limiter->total, rate, now))
		return false;
	credit->generation = generation;
	credit->left = rate->batch - 1;
	return true;
}
