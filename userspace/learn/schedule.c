// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "schedule.h"

#define FIRST_ROOM 64

static msec_t due_at(const struct schedule *schedule, unsigned int slot)
{
	return slot < schedule->count ? schedule->heap[slot]->wish.due : NEVER;
}

static void place(struct schedule *schedule, struct path_timer *timer,
		  unsigned int slot)
{
	schedule->heap[slot] = timer;
	timer->slot = slot;
}

static unsigned int sooner_child(const struct schedule *schedule,
				 unsigned int slot)
{
	unsigned int left = 2 * slot + 1;

	return left + (due_at(schedule, left + 1) < due_at(schedule, left));
}

/* Put @timer where it belongs, starting from the vacant @slot. */
static void sift(struct schedule *schedule, struct path_timer *timer,
		 unsigned int slot)
{
	msec_t due = timer->wish.due;

	for (;;) {
		unsigned int next = (slot - 1) / 2;

		if (!slot || due_at(schedule, next) <= due) {
			next = sooner_child(schedule, slot);
			if (due_at(schedule, next) >= due)
				break;
		}
		place(schedule, schedule->heap[next], slot);
		slot = next;
	}
	place(schedule, timer, slot);
}

bool schedule_reserve(struct schedule *schedule)
{
	unsigned int room = 2 * schedule->room ?: FIRST_ROOM;
	struct path_timer **heap;

	if (schedule->count < schedule->room)
		return true;
	heap = reallocarray(schedule->heap, room, sizeof(struct path_timer *));
	if (!heap)
		return false;
	schedule->heap = heap;
	schedule->room = room;
	return true;
}

void schedule_add(struct schedule *schedule, struct path_timer *timer)
{
	timer->wish = (struct wish){ .due = NEVER };
	place(schedule, timer, schedule->count++);
}

void schedule_remove(struct schedule *schedule, struct path_timer *timer)
{
	struct path_timer *last;

	schedule_set(schedule, timer, &(struct wish){ .due = timer->wish.due });
	last = schedule->heap[--schedule->count];
	if (last != timer)
		sift(schedule, last, timer->slot);
}

void schedule_clear(struct schedule *schedule)
{
	free(schedule->heap);
	*schedule = (struct schedule){};
}

void schedule_set(struct schedule *schedule, struct path_timer *timer,
		  const struct wish *wish)
{
	for (int news = 0; news < NEWS_KINDS; news++) {
		if (timer->wish.awaits[news])
			LIST_REMOVE(timer, waiting[news]);
		if (wish->awaits[news])
			LIST_INSERT_HEAD(&schedule->waiting[news], timer,
					 waiting[news]);
	}
	timer->wish = *wish;
	sift(schedule, timer, timer->slot);
}

void schedule_wake(struct schedule *schedule, struct path_timer *timer)
{
	if (timer->wish.due != LONG_AGO)
		schedule_set(schedule, timer,
			     &(struct wish){ .due = LONG_AGO });
}

void schedule_announce(struct schedule *schedule, enum news news)
{
	while (!LIST_EMPTY(&schedule->waiting[news]))
		schedule_wake(schedule, LIST_FIRST(&schedule->waiting[news]));
}

msec_t schedule_due(const struct schedule *schedule)
{
	return due_at(schedule, 0);
}

struct path_timer *schedule_first(const struct schedule *schedule, msec_t now)
{
	return schedule->count && due_at(schedule, 0) <= now ?
		       schedule->heap[0] :
		       NULL;
}
