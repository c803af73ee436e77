/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Tasks, which take turns on one thread. One runs until it waits, so nothing
 * needs a lock, and a search reads the same whether it is alone or one of many.
 * The caller of tasks_begin() is the first task.
 */
#ifndef RSVPTRACE_TASK_H
#define RSVPTRACE_TASK_H

#include <sys/queue.h>

#include "host.h"

/* Tasks in the order that they came; starts as all zeros. */
TAILQ_HEAD(waiters, task);

/* Work that one task at a time may do; starts as all zeros. */
struct turn {
	bool taken;
	struct waiters waiters;
};

/* At the end, every other task must have finished its work. */
void tasks_begin(struct host *host);
void tasks_end(struct host *host);

/* @fn is to wait for events until @deadline, and wake the tasks that they concern. */
void tasks_set_poller(struct host *host, void (*fn)(void *arg, msec_t deadline),
		      void *arg);

/* @fn first runs when the caller waits. */
void task_start(struct host *host, void (*fn)(void *arg), void *arg);

/* Returns false if @deadline came first. */
bool task_wait(struct host *host, struct waiters *waiters, msec_t deadline);
void task_yield(struct host *host);
void task_sleep(struct host *host, msec_t deadline);
void task_wake_all(struct waiters *waiters);

/* Turns go to those who wait in order. */
void turn_take(struct host *host, struct turn *turn);
void turn_end(struct turn *turn);

#endif /* RSVPTRACE_TASK_H */
