// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "sweep.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "picture.h"
#include "progress.h"
#include "rsvptrace/path/memory.h"
#include "summary.h"

/* Enough for 5,000 traces a second at a round trip of 100 ms */
#define MAX_IN_FLIGHT 512
#define TICK_MS 100
#define GOLDEN_SECTION 0.618

/**
 * struct sweep - one under way; it takes one net after another
 * @plan: what to do
 * @searcher: of the current net
 * @pace: likewise
 * @culprits: likewise
 * @maps: one for each net so far, which stay empty unless we draw
 * @n_maps: how many
 * @next: the first target of the next net
 * @in_flight: traces that have begun and not ended
 * @room: where the launcher waits for one to end
 * @done: there are no more
 * @end: where the first task waits for that
 * @totals: the result
 * @shares_terminal: traces are printed where the bar is
 */
struct sweep {
	const struct sweep_plan *plan;
	struct searcher *searcher;
	struct pace pace;
	struct routers culprits;
	struct map *maps;
	size_t n_maps;
	struct target *const *next;
	unsigned int in_flight;
	struct waiters room;
	bool done;
	struct waiters end;
	struct totals totals;
	bool shares_terminal;
};

static volatile sig_atomic_t caught;

static void note_signal(int number)
{
	caught = number;
}

static void show_trace(const struct sweep *sweep, const struct report *report)
{
	enum format format = sweep->plan->format;
	bool in_full = format == FORMAT_TEXT && report->verbose &&
		       report->cause;

	if (format != FORMAT_JSON && !in_full)
		return;
	if (sweep->shares_terminal)
		progress_erase();
	if (in_full) {
		struct report brief = *report;

		brief.verbose = false;
		report_text(&brief);
		putc('\n', report->out);
	} else {
		report_json(report);
	}
}

static void record(struct sweep *sweep, struct target *const *target,
		   const struct path *path)
{
	struct report report = sweep->plan->style;
	struct rsvpdiag_addr blamed = {};

	report_begin(&report, path);
	if (report.cause)
		blamed = routers_blame(&sweep->culprits, path, report.cause);
	totals_add(&sweep->totals, target, &report, &blamed);
	if (sweep->plan->format == FORMAT_DOT)
		map_add(&sweep->maps[sweep->n_maps - 1], target, &report,
			&blamed);
	show_trace(sweep, &report);
	report_end(&report);
}

struct job {
	struct sweep *sweep;
	struct target *const *target;
};

static void trace_one(void *arg)
{
	struct job *job = arg;
	struct sweep *sweep = job->sweep;
	struct query query = sweep->plan->query;
	struct path *path;

	query_aim(&query, *job->target);
	path = search_path(sweep->searcher, &query);
	record(sweep, job->target, path);
	path_free(path);
	free(job);
	sweep->in_flight--;
	task_wake_all(&sweep->room);
}

/* A trace starts only when those under way leave room for its request. */
static void launch_one(struct sweep *sweep, struct target *const *target)
{
	struct job *job;

	while (sweep->in_flight == MAX_IN_FLIGHT)
		task_wait(&sweep->room, NEVER);
	pace_await_room(&sweep->pace);
	job = must_allocate(sizeof(*job));
	*job = (struct job){ sweep, target };
	sweep->in_flight++;
	task_start(trace_one, job);
	task_yield();
}

static bool are_coprime(size_t a, size_t b)
{
	return b ? are_coprime(b, a % b) : a == 1;
}

/*
 * Neighbours in key order share a branch, and often a fate. Striding by the golden
 * ratio spreads the load, and makes any few traces a fair sample.
 */
static void launch_scattered(struct sweep *sweep, struct target *const *targets,
			     size_t count)
{
	size_t stride = count * GOLDEN_SECTION + 1, at = 0;

	while (!are_coprime(stride, count))
		stride++;
	for (size_t i = 0; i < count; i++, at = (at + stride) % count)
		launch_one(sweep, &targets[at]);
}

static void sweep_net(struct sweep *sweep, struct target *const *end)
{
	const struct sweep_plan *plan = sweep->plan;
	struct target *const *first = sweep->next;
	struct net *net = &plan->nets[sweep->n_maps++];
	struct searcher *before = sweep->searcher;

	sweep->maps = must_resize(sweep->maps, sweep->n_maps,
				  sizeof(*sweep->maps));
	sweep->maps[sweep->n_maps - 1] = (struct map){ .vrf = net->vrf };
	pace_init(&sweep->pace, plan->rate, plan->search.timeout_ms);
	sweep->searcher = searcher_new(&plan->search, net, &sweep->pace);
	if (before)
		searcher_free(before);
	while (sweep->next < end && target_same_net(*first, *sweep->next))
		sweep->next++;
	launch_scattered(sweep, first, sweep->next - first);
	while (sweep->in_flight)
		task_wait(&sweep->room, NEVER);
	routers_free(&sweep->culprits);
}

static void launch_all(void *arg)
{
	struct sweep *sweep = arg;
	const struct targets *targets = sweep->plan->targets;
	struct target *const *end = targets->items + targets->count;

	while (sweep->next < end)
		sweep_net(sweep, end);
	sweep->done = true;
	task_wake_all(&sweep->end);
}

static void show_progress(const struct sweep *sweep)
{
	char doing[64] = "checking a silent hop";

	if (!sweep->pace.calm_wanted)
		snprintf(doing, sizeof(doing), "%.0f requests/s",
			 sweep->pace.rate.steady);
	progress_draw(&sweep->totals, sweep->plan->targets->count, doing);
}

static void await_end(struct sweep *sweep)
{
	struct sigaction action = { .sa_handler = note_signal,
				    .sa_flags = SA_RESTART | SA_RESETHAND };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	task_start(launch_all, sweep);
	while (!sweep->done && !caught) {
		task_wait(&sweep->end, clock_now() + TICK_MS);
		fflush(sweep->plan->style.out);
		if (sweep->plan->shows_progress)
			show_progress(sweep);
	}
	progress_erase();
}

static void draw(const struct sweep *sweep)
{
	const struct report *style = &sweep->plan->style;

	picture_begin(style, &sweep->totals);
	for (size_t i = 0; i < sweep->n_maps; i++)
		picture_add(style, &sweep->maps[i], i);
	picture_end(style);
}

static void summarise(struct sweep *sweep)
{
	const struct sweep_plan *plan = sweep->plan;
	struct totals *totals = &sweep->totals;

	totals->untraced = plan->targets->count - totals->traced;
	totals_sort(totals);
	if (plan->format == FORMAT_TEXT)
		summary_text(&plan->style, totals);
	else if (plan->format == FORMAT_JSON)
		summary_json(&plan->style, totals);
	else if (plan->format == FORMAT_PROMETHEUS)
		summary_prometheus(&plan->style, totals);
	else
		draw(sweep);
}

static void sweep_free(struct sweep *sweep)
{
	while (sweep->n_maps)
		map_free(&sweep->maps[--sweep->n_maps]);
	free(sweep->maps);
	totals_free(&sweep->totals);
	if (sweep->searcher)
		searcher_free(sweep->searcher);
}

struct sweep_result sweep_run(const struct sweep_plan *plan)
{
	struct sweep sweep = {
		.plan = plan,
		.next = plan->targets->items,
		.shares_terminal = isatty(fileno(plan->style.out)),
	};
	struct sweep_result result;

	if (plan->targets->count)
		await_end(&sweep);
	summarise(&sweep);
	result.has_fault = sweep.totals.n_groups;
	result.signal = sweep.totals.untraced ? caught : 0;
	sweep_free(&sweep);
	return result;
}
