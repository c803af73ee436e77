/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * When each path must next be swept. Sweeping it sooner would change nothing,
 * so whatever could change the outcome must wake it: a message about it, a
 * time that its last sweep found still to come, or news that it waits for.
 */
#ifndef LEARN_SCHEDULE_H
#define LEARN_SCHEDULE_H

#include <sys/queue.h>

#include "base/clock.h"

/* What ordinary messages change for the whole node, though few paths care */
enum news {
	NEWS_SPOKE, /* the node sent a message */
	NEWS_OWN_REFRESH, /* it gave another refresh period than before */
	NEWS_UNSEEN, /* an Srefresh named state that was never seen whole */
	NEWS_KINDS
};

/* When a path is due, and the news that makes it due sooner */
struct wish {
	msec_t due;
	bool awaits[NEWS_KINDS];
};

/* A path's place in the schedule. @slot is its index in the heap. */
struct path_timer {
	struct wish wish;
	unsigned int slot;

	LIST_ENTRY(path_timer) waiting[NEWS_KINDS];
};

/**
 * struct schedule - all zero when empty
 * @heap: a binary heap of every timer, the soonest first
 * @count: timers in it
 * @room: timers that it can hold
 * @waiting: the timers that await each kind of news
 */
struct schedule {
	struct path_timer **heap;
	unsigned int count;
	unsigned int room;

	LIST_HEAD(timer_list, path_timer) waiting[NEWS_KINDS];
};

/* Make room for one more timer, so that schedule_add() cannot fail. */
bool schedule_reserve(struct schedule *schedule);

/* A new timer is never due. */
void schedule_add(struct schedule *schedule, struct path_timer *timer);
void schedule_remove(struct schedule *schedule, struct path_timer *timer);

/* Free a schedule whose timers have all been removed. */
void schedule_clear(struct schedule *schedule);

void schedule_set(struct schedule *schedule, struct path_timer *timer,
		  const struct wish *wish);

/* Make one timer due, or all that await @news. */
void schedule_wake(struct schedule *schedule, struct path_timer *timer);
void schedule_announce(struct schedule *schedule, enum news news);

/* When the first timer is due, or NEVER */
msec_t schedule_due(const struct schedule *schedule);

/* That timer, if it is due by @now; or NULL */
struct path_timer *schedule_first(const struct schedule *schedule, msec_t now);

#endif /* LEARN_SCHEDULE_H */
