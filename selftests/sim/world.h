/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One scenario's virtual time, chance, memory and timeline. */
#ifndef SIM_WORLD_H
#define SIM_WORLD_H

#include <stddef.h>
#include <stdio.h>

#include "base/clock.h"

/* The time of day at which every scenario begins, in seconds since 1970 */
#define WORLD_EPOCH 1767225600

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A sequence of random numbers; any value is a seed. */
struct dice {
	uint64_t state;
};

/* The owner sets @fire and @arg. It must last as long as the world. */
struct timer {
	void (*fire)(void *arg);
	void *arg;
	uint64_t ticket;
};

/**
 * struct world - starts as all zeros
 * @now: the true time, from 0
 * @timeline: where world_say() writes, or NULL
 * @tells_changes: the learners' changes of state go there too
 * @tickets: how many times a timer has been set
 * @queue: a heap of the timers that are set
 * @queued: how many it holds
 * @room: how many it can
 * @blocks: what world_alloc() has given out
 */
struct world {
	msec_t now;
	FILE *timeline;
	bool tells_changes;
	uint64_t tickets;
	struct appointment *queue;
	size_t queued, room;
	struct allocation *blocks;
};

uint64_t dice_roll(struct dice *dice);
/* From @low to @high, both included */
int64_t dice_range(struct dice *dice, int64_t low, int64_t high);
bool dice_percent(struct dice *dice, unsigned int percent);

/* Zeroed memory that lasts until world_end(). It never fails. */
void *world_alloc(struct world *world, size_t size);
void world_end(struct world *world);

/* This replaces an earlier setting, and NEVER cancels it. */
void timer_set(struct world *world, struct timer *timer, msec_t when);
void world_at(struct world *world, msec_t when, void (*fire)(void *arg),
	      void *arg);

/* Fire the next timer. If none is due by @deadline, go there and return false. */
bool world_step(struct world *world, msec_t deadline);
void world_run(struct world *world, msec_t deadline);

void world_say(const struct world *world, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

#endif
