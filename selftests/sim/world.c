// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "world.h"

#define BLOCK_SIZE (64 * 1024)

struct allocation {
	struct allocation *older;
	size_t used, size;
	max_align_t data[];
};

/* It is void if the timer has been set again since. */
struct appointment {
	msec_t when;
	uint64_t ticket;
	struct timer *timer;
};

/* SplitMix64, whose neighbouring seeds give unrelated sequences */
uint64_t dice_roll(struct dice *dice)
{
	uint64_t bits = dice->state += 0x9e3779b97f4a7c15;

	bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
	bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
	return bits ^ (bits >> 31);
}

int64_t dice_range(struct dice *dice, int64_t low, int64_t high)
{
	return low + dice_roll(dice) % (high - low + 1);
}

bool dice_percent(struct dice *dice, unsigned int percent)
{
	return dice_roll(dice) % 100 < percent;
}

static void *resize(void *old, size_t size)
{
	void *new = realloc(old, size);

	if (!new)
		err(2, "realloc");
	return new;
}

void *world_alloc(struct world *world, size_t size)
{
	struct allocation *block = world->blocks;

	size = roundup(size, _Alignof(max_align_t));
	if (!block || block->size - block->used < size) {
		size_t room = MAX(size, BLOCK_SIZE);

		block = resize(NULL, sizeof(*block) + room);
		*block = (struct allocation){ .older = world->blocks,
					      .size = room };
		world->blocks = block;
	}
	block->used += size;
	return memset((char *)block->data + block->used - size, 0, size);
}

void world_end(struct world *world)
{
	while (world->blocks) {
		struct allocation *block = world->blocks;

		world->blocks = block->older;
		free(block);
	}
	free(world->queue);
}

static bool comes_before(const struct appointment *a,
			 const struct appointment *b)
{
	return a->when != b->when ? a->when < b->when : a->ticket < b->ticket;
}

static void enqueue(struct world *world, struct appointment new)
{
	size_t at = world->queued++;

	if (at == world->room) {
		world->room = MAX(2 * at, 256);
		world->queue = resize(world->queue, world->room * sizeof(new));
	}
	for (; at && comes_before(&new, &world->queue[(at - 1) / 2]);
	     at = (at - 1) / 2)
		world->queue[at] = world->queue[(at - 1) / 2];
	world->queue[at] = new;
}

static struct appointment dequeue(struct world *world)
{
	struct appointment *queue = world->queue;
	struct appointment first = queue[0], last = queue[--world->queued];
	size_t at = 0;

	for (size_t child = 1; child < world->queued; child = 2 * at + 1) {
		if (child + 1 < world->queued &&
		    comes_before(&queue[child + 1], &queue[child]))
			child++;
		if (!comes_before(&queue[child], &last))
			break;
		queue[at] = queue[child];
		at = child;
	}
	queue[at] = last;
	return first;
}

void timer_set(struct world *world, struct timer *timer, msec_t when)
{
	timer->ticket = ++world->tickets;
	if (when != NEVER)
		enqueue(world, (struct appointment){ later(when, world->now),
						     timer->ticket, timer });
}

void world_at(struct world *world, msec_t when, void (*fire)(void *arg),
	      void *arg)
{
	struct timer *timer = world_alloc(world, sizeof(*timer));

	timer->fire = fire;
	timer->arg = arg;
	timer_set(world, timer, when);
}

bool world_step(struct world *world, msec_t deadline)
{
	while (world->queued && world->queue[0].when <= deadline) {
		struct appointment next = dequeue(world);

		if (next.ticket != next.timer->ticket)
			continue;
		world->now = next.when;
		next.timer->fire(next.timer->arg);
		return true;
	}
	world->now = later(world->now, deadline);
	return false;
}

void world_run(struct world *world, msec_t deadline)
{
	while (world_step(world, deadline))
		;
}

void world_say(const struct world *world, const char *format, ...)
{
	va_list arguments;

	if (!world->timeline)
		return;
	fprintf(world->timeline, "%10.3f  ", world->now / (double)SECOND);
	va_start(arguments, format);
	vfprintf(world->timeline, format, arguments);
	va_end(arguments);
	fputc('\n', world->timeline);
}
