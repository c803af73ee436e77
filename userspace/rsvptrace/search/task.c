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
 * @tasks: that it is one of
 * @context: where it goes on
 * @stack: its mapping, or NULL for the first task
 * @fn: its work
 * @arg: for that
 * @queue: what it waits in, unless it is running
 * @deadline: when it stops waiting
 * @overdue: that came
 * @entry: in @queue
 * @next: every task is on one list
 */
struct task {
	struct tasks *tasks;
	ucontext_t context;
	char *stack;
	void (*fn)(void *arg);
	void *arg;
	struct waiters *queue;
	msec_t deadline;
	bool overdue;

	TAILQ_ENTRY(task) entry;
	struct task *next;
};

/**
 * struct tasks - those of one host
 * @host: which has the clock
 * @first: heads the list of all
 * @current: the one that is running
 * @ready: those that can run
 * @spare: those that have no work
 * @sleepers: those that wait only for their deadline
 * @next_deadline: none is earlier than this
 * @turns: since the last poll
 * @poller: see tasks_set_poller()
 * @poller_arg: for that
 */
struct tasks {
	struct host *host;
	struct task first;
	struct task *current;
	struct waiters ready;
	struct waiters spare;
	struct waiters sleepers;
	msec_t next_deadline;
	unsigned int turns;
	void (*poller)(void *arg, msec_t deadline);
	void *poller_arg;
};

static size_t stack_size(const struct host *host)
{
	return STACK_SIZE + host->extra_stack;
}

void tasks_begin(struct host *host)
{
	struct tasks *tasks = must_allocate(sizeof(*tasks));

	tasks->host = host;
	tasks->first.tasks = tasks;
	tasks->first.deadline = NEVER;
	tasks->current = &tasks->first;
	tasks->next_deadline = NEVER;
	host->tasks = tasks;
}

void tasks_end(struct host *host)
{
	struct task *task, *next;

	for (task = host->tasks->first.next; task; task = next) {
		next = task->next;
		munmap(task->stack, getpagesize() + stack_size(host));
		free(task);
	}
	free(host->tasks);
	host->tasks = NULL;
}

void tasks_set_poller(struct host *host, void (*fn)(void *arg, msec_t deadline),
		      void *arg)
{
	host->tasks->poller = fn;
	host->tasks->poller_arg = arg;
}

static void move(struct task *task, struct waiters *to, msec_t deadline)
{
	struct tasks *tasks = task->tasks;

	if (task->queue)
		TAILQ_REMOVE(task->queue, task, entry);
	task->queue = to;
	task->deadline = deadline;
	tasks->next_deadline = earlier(tasks->next_deadline, deadline);
	if (!to)
		return;
	if (TAILQ_EMPTY(to))
		TAILQ_INIT(to);
	TAILQ_INSERT_TAIL(to, task, entry);
}

static void wake_overdue(struct tasks *tasks)
{
	msec_t now = host_now(tasks->host);

	if (now < tasks->next_deadline)
		return;
	tasks->next_deadline = NEVER;
	for (struct task *task = &tasks->first; task; task = task->next) {
		if (task->deadline <= now) {
			task->overdue = true;
			move(task, &tasks->ready, NEVER);
		}
		tasks->next_deadline = earlier(tasks->next_deadline,
					       task->deadline);
	}
}

/* Events come before deadlines, so that our own delay loses no reply. */
static struct task *choose_next(struct tasks *tasks)
{
	while (TAILQ_EMPTY(&tasks->ready) || ++tasks->turns > TURNS_PER_POLL) {
		tasks->turns = 0;
		tasks->poller(tasks->poller_arg, TAILQ_EMPTY(&tasks->ready) ?
							 tasks->next_deadline :
							 LONG_AGO);
		wake_overdue(tasks);
	}
	return TAILQ_FIRST(&tasks->ready);
}

bool task_wait(struct host *host, struct waiters *waiters, msec_t deadline)
{
	struct tasks *tasks = host->tasks;
	struct task *self = tasks->current;

	self->overdue = false;
	move(self, waiters, deadline);
	tasks->current = choose_next(tasks);
	move(tasks->current, NULL, NEVER);
	if (tasks->current != self &&
	    swapcontext(&self->context, &tasks->current->context))
		err(EXIT_FAILURE, "cannot switch tasks");
	return !self->overdue;
}

void task_yield(struct host *host)
{
	task_wait(host, &host->tasks->ready, NEVER);
}

void task_sleep(struct host *host, msec_t deadline)
{
	task_wait(host, &host->tasks->sleepers, deadline);
}

static void wake(struct task *task)
{
	move(task, &task->tasks->ready, NEVER);
}

void task_wake_all(struct waiters *waiters)
{
	while (!TAILQ_EMPTY(waiters))
		wake(TAILQ_FIRST(waiters));
}

/* makecontext() passes only ints, so the address of the tasks comes in halves. */
static void work(unsigned int high, unsigned int low)
{
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	struct tasks *tasks = (void *)(uintptr_t)((uint64_t)high << 32 | low);

	for (;;) {
		tasks->current->fn(tasks->current->arg);
		task_wait(tasks->host, &tasks->spare, NEVER);
	}
}

/* The page below the stack turns an overflow into a crash. */
static void give_stack(struct task *task)
{
	size_t guard = getpagesize(), size = stack_size(task->tasks->host);
	char *base = mmap(NULL, guard + size, PROT_READ | PROT_WRITE,
			  MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);

	if (base == MAP_FAILED || mprotect(base, guard, PROT_NONE))
		err(EXIT_FAILURE, "cannot make a stack");
	task->stack = base;
	task->context.uc_stack.ss_sp = base + guard;
	task->context.uc_stack.ss_size = size;
}

static void make_context(struct task *task)
{
	if (getcontext(&task->context))
		err(EXIT_FAILURE, "cannot make a task");
	give_stack(task);
	makecontext(&task->context, (void (*)(void))work, 2,
		    (unsigned int)((uint64_t)(uintptr_t)task->tasks >> 32),
		    (unsigned int)(uintptr_t)task->tasks);
}

static void add_spare(struct tasks *tasks)
{
	struct task *task = must_allocate(sizeof(*task));

	task->tasks = tasks;
	task->next = tasks->first.next;
	tasks->first.next = task;
	move(task, &tasks->spare, NEVER);
	make_context(task);
}

void task_start(struct host *host, void (*fn)(void *arg), void *arg)
{
	struct tasks *tasks = host->tasks;
	struct task *task;

	if (TAILQ_EMPTY(&tasks->spare))
		add_spare(tasks);
	task = TAILQ_LAST(&tasks->spare, waiters);
	task->fn = fn;
	task->arg = arg;
	move(task, &tasks->ready, NEVER);
}

void turn_take(struct host *host, struct turn *turn)
{
	if (turn->taken)
		task_wait(host, &turn->waiters, NEVER);
	turn->taken = true;
}

void turn_end(struct turn *turn)
{
	if (TAILQ_EMPTY(&turn->waiters))
		turn->taken = false;
	else
		wake(TAILQ_FIRST(&turn->waiters));
}
