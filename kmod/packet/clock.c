// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * When a request arrived. Reading the clock would be an eighth of its cost, so
 * packets that the stack takes from its drivers in one go share a reading.
 */
#include <linux/kernel_stat.h>
#include <linux/ktime.h>

/*
 * These usually take a few microseconds, and a response counts time in steps of 15.
 * However slow they are, a reading lasts no longer than its tick.
 */
#define PACKETS_PER_READING 16

/* It stands still while one softirq runs, in which the CPU cannot sleep. */
static unsigned int softirqs_begun(void)
{
	const struct kernel_stat *stat = kstat_this_cpu;
	unsigned int i, sum = 0;

#pragma GCC unroll 16
	for (i = 0; i < NR_SOFTIRQS; i++)
		sum += stat->softirqs[i];
	return sum;
}

static __be32 read_clock(void)
{
	struct timespec64 time __uninitialized;

	ktime_get_real_ts64(&time);
	return rsvp_ntp_time(time.tv_sec, time.tv_nsec);
}

/* A thread may be preempted between two packets, and on RT so may a softirq. */
static __be32 arrival_time(const struct rsvp_context *ctx)
{
	unsigned int softirqs, packets;
	struct rsvp_reading *last;

	if (IS_ENABLED(CONFIG_PREEMPT_RT) || !in_serving_softirq())
		return read_clock();
	last = &this_cpu_ptr(ctx->rn->cpus)->reading;
	softirqs = softirqs_begun();
	packets = __this_cpu_read(softnet_data.processed);
	if (last->softirqs != softirqs || last->tick != ctx->now ||
	    packets - last->packets >= PACKETS_PER_READING)
		*last = (struct rsvp_reading){ .tick = ctx->now,
					       .time = read_clock(),
					       .softirqs = softirqs,
					       .packets = packets };
	return last->time;
}
