// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "launch.h"

#include <stdlib.h>

#include "rsvptrace/path/memory.h"

/* Enough for 5,000 traces a second at a round trip of 100 ms */
#define MAX_IN_FLIGHT 512
#define GOLDEN_SECTION 0.618

struct job {
	struct launch *launch;
	struct target *const *target;
};

static struct host *host_of(const struct launch *launch)
{
	return launch->plan->nets->host;
}

static void postpone(struct launch *launch, struct target *const *target)
{
	launch->again = must_resize(launch->again, launch->n_again + 1,
				    sizeof(*launch->again));
	launch->again[launch->n_again++] = target;
}

static void trace_one(void *arg)
{
	struct job *job = arg;
	struct launch *launch = job->launch;
	struct query query = launch->plan->query;
	struct path *path;

	query_aim(&query, *job->target);
	path = search_path(launch->searcher, &query);
	if (!launch->complete || launch->complete(launch->arg, path))
		launch->traced(launch->arg, job->target, path);
	else
		postpone(launch, job->target);
	path_free(path);
	free(job);
	launch->in_flight--;
	task_wake_all(&launch->room);
}

/* A trace starts only when those under way leave room for its request. */
static void launch_one(struct launch *launch, struct target *const *target)
{
	struct job *job;

	while (launch->in_flight == MAX_IN_FLIGHT)
		task_wait(host_of(launch), &launch->room, NEVER);
	pace_await_room(&launch->pace);
	job = must_allocate(sizeof(*job));
	*job = (struct job){ launch, target };
	launch->in_flight++;
	task_start(host_of(launch), trace_one, job);
	task_yield(host_of(launch));
}

static bool are_coprime(size_t a, size_t b)
{
	return b ? are_coprime(b, a % b) : a == 1;
}

/*
 * Neighbours in key order share a branch, and often a fate. Striding by the golden
 * ratio spreads the load, and makes any few traces a fair sample.
 */
static void launch_scattered(struct launch *launch,
			     struct target *const *targets, size_t count)
{
	size_t stride = count * GOLDEN_SECTION + 1, at = 0;

	while (!are_coprime(stride, count))
		stride++;
	for (size_t i = 0; i < count; i++, at = (at + stride) % count)
		launch_one(launch, &targets[at]);
}

static void await_all(struct launch *launch)
{
	while (launch->in_flight)
		task_wait(host_of(launch), &launch->room, NEVER);
}

static void launch_net(struct launch *launch, struct net *net,
		       struct target *const *end)
{
	const struct launch_plan *plan = launch->plan;
	struct target *const *first = launch->next;
	struct searcher *before = launch->searcher;

	if (launch->begin_net)
		launch->begin_net(launch->arg, net);
	pace_init(&launch->pace, net->host, plan->rate,
		  plan->search.timeout_ms);
	launch->searcher = searcher_new(&plan->search, net, &launch->pace);
	if (before)
		searcher_free(before);
	while (launch->next < end && target_same_net(*first, *launch->next))
		launch->next++;
	launch_scattered(launch, first, launch->next - first);
	await_all(launch);
	while (launch->n_again) {
		launch_one(launch, launch->again[--launch->n_again]);
		if (!launch->n_again)
			await_all(launch);
	}
}

static void launch_all(void *arg)
{
	struct launch *launch = arg;
	const struct targets *targets = launch->plan->targets;
	struct target *const *end = targets->items + targets->count;
	struct net *net = launch->plan->nets;

	while (launch->next < end)
		launch_net(launch, net++, end);
	launch->done = true;
	task_wake_all(&launch->end);
}

void launch_start(struct launch *launch)
{
	launch->next = launch->plan->targets->items;
	task_start(host_of(launch), launch_all, launch);
}

void launch_wait(struct launch *launch, msec_t timeout)
{
	task_wait(host_of(launch), &launch->end,
		  host_now(host_of(launch)) + timeout);
}

void launch_free(struct launch *launch)
{
	if (launch->searcher)
		searcher_free(launch->searcher);
	free(launch->again);
}
