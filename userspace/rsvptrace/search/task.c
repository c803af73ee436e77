// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "task.h"

#include <err.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include "rsvptrace/path/memory.h"

/* Enough for a name lookup. Only the pages that a task uses take memory. */
#define STACK_SIZE ((size_t)128 * 1024)
/* Busy tasks must not leave replies in the sockets until those overflow. */
#define TURNS_PER_POLL 32

/**
 * struct task - a stack, which is kept for more work when its own is done
 * @context: where it goes on
 * @fn: its work
 * @arg: for that
 * @queue: what it waits in, unless it is running
 * @deadline: when it stops waiting
 * @overdue: that came
 * @entry: in @queue
 * @next: every task is on one list
 */
struct task {
	ucontext_t context;
	void (*fn)(void *arg);
	void *arg;
	struct waiters *queue;
	msec_t deadline;
	bool overdue;

	TAILQ_ENTRY(task) entry;
	struct task *next;
};

static struct task first = { .deadline = NEVER }, *current = &first;
static struct waiters ready, spare;
static msec_t next_deadline = NEVER;
static void (*poller)(void *arg, msec_t deadline);
static void *poller_arg;

void tasks_set_poller(void (*fn)(void *arg, msec_t deadline), void *arg)
{
	poller = fn;
	poller_arg = arg;
}

static void move(struct task *task, struct waiters *to, msec_t deadline)
{
	if (task->queue)
		TAILQ_REMOVE(task->queue, task, entry);
	task->queue = to;
	task->deadline = deadline;
	next_deadline = earlier(next_deadline, deadline);
	if (!to)
		return;
	if (TAILQ_EMPTY(to))
		TAILQ_INIT(to);
	TAILQ_INSERT_TAIL(to, task, entry);
}

static void wake_overdue(void)
{
	msec_t now = clock_now();

	if (now < next_deadline)
		return;
	next_deadline = NEVER;
	for (struct task *task = &first; task; task = task->next) {
		if (task->deadline <= now) {
			task->overdue = true;
			move(task, &ready, NEVER);
		}
		next_deadline = earlier(next_deadline, task->deadline);
	}
}

/* Events come before deadlines, so that our own delay loses no reply. */
static struct task *choose_next(void)
{
	static unsigned int turns;

	while (TAILQ_EMPTY(&ready) || ++turns > TURNS_PER_POLL) {
		turns = 0;
		poller(poller_arg,
		       TAILQ_EMPTY(&ready) ? next_deadline : LONG_AGO);
		wake_overdue();
	}
	return TAILQ_FIRST(&ready);
}

bool task_wait(struct waiters *waiters, msec_t deadline)
{
	struct task *self = current;

	self->overdue = false;
	move(self, waiters, deadline);
	current = choose_next();
	move(current, NULL, NEVER);
	if (current != self && swapcontext(&self->context, &current->context))
		err(EXIT_FAILURE, "cannot switch tasks");
	return !self->overdue;
}

void task_yield(void)
{
	task_wait(&ready, NEVER);
}

void task_sleep(msec_t deadline)
{
	static struct waiters sleepers;

	task_wait(&sleepers, deadline);
}

void task_wake_all(struct waiters *waiters)
{
	while (!TAILQ_EMPTY(waiters))
		move(TAILQ_FIRST(waiters), &ready, NEVER);
}

static void work(void)
{
	for (;;) {
		current->fn(current->arg);
		task_wait(&spare, NEVER);
	}
}

/* The page below the stack turns an overflow into a crash. */
static void give_stack(ucontext_t *context)
{
	size_t guard = getpagesize();
	char *base = mmap(NULL, guard + STACK_SIZE, PROT_READ | PROT_WRITE,
			  MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);

	if (base == MAP_FAILED || mprotect(base, guard, PROT_NONE))
		err(EXIT_FAILURE, "cannot make a stack");
	context->uc_stack.ss_sp = base + guard;
	context->uc_stack.ss_size = STACK_SIZE;
}

static void add_spare(void)
{
	struct task *task = must_allocate(sizeof(*task));

	task->next = first.next;
	first.next = task;
	move(task, &spare, NEVER);
	if (getcontext(&first.next->context))
		err(EXIT_FAILURE, "cannot make a task");
	give_stack(&first.next->context);
	makecontext(&first.next->context, work, 0);
}

void task_start(void (*fn)(void *arg), void *arg)
{
	struct task *task;

	if (TAILQ_EMPTY(&spare))
		add_spare();
	task = TAILQ_LAST(&spare, waiters);
	task->fn = fn;
	task->arg = arg;
	move(task, &ready, NEVER);
}

void turn_take(struct turn *turn)
{
	if (turn->taken)
		task_wait(&turn->waiters, NEVER);
	turn->taken = true;
}

void turn_end(struct turn *turn)
{
	if (TAILQ_EMPTY(&turn->waiters))
		turn->taken = false;
	else
		move(TAILQ_FIRST(&turn->waiters), &ready, NEVER);
}
