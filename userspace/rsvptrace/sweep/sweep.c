// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "sweep.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "outages.h"
#include "picture.h"
#include "progress.h"
#include "prometheus.h"
#include "rsvptrace/path/memory.h"
#include "summary.h"

#define TICK_MS 100
/* As much as a pipe holds. The usual size takes two writes for each line of JSON. */
#define OUTPUT_BUFFER (64 * 1024)

/**
 * struct sweep - one under way; it takes one net after another
 * @plan: what to do
 * @launch: its traces
 * @culprits: of the current net
 * @maps: one for each net so far, which stay empty unless we draw
 * @n_maps: how many
 * @totals: the result
 * @named: how many of its groups, which are of earlier nets, have their router
 * @faults: the faulty traces, if Prometheus is to have them
 * @outages: what the traces remember, if that is to be shown
 * @n_over: the remembered targets that turned out not to have failed
 * @shares_terminal: traces are printed where the bar is
 */
struct sweep {
	const struct sweep_plan *plan;
	struct launch launch;
	struct routers culprits;
	struct map *maps;
	size_t n_maps;
	struct totals totals;
	size_t named;
	struct series faults;
	struct outages outages;
	size_t n_over;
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
		       report->analysis.cause;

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

static void add_sample(struct sweep *sweep, struct target *const *target,
		       const struct path *path, const struct group *group)
{
	struct lsp_sample sample = {
		.rank = target - sweep->plan->traces.targets->items,
		.value = 1,
		.group = group,
	};
	struct query lsp = *path->query;

	lsp.name = path_name(path);
	series_add(&sweep->faults, sample, &lsp);
}

static void count(struct sweep *sweep, struct target *const *target,
		  const struct report *report)
{
	const struct group *group;

	if (report->analysis.cause)
		routers_blame(&sweep->culprits, report->path,
			      report->analysis.cause);
	group = totals_add(&sweep->totals, target, report);
	if (group && sweep->plan->format == FORMAT_PROMETHEUS)
		add_sample(sweep, target, report->path, group);
	if (sweep->plan->format == FORMAT_DOT)
		map_add(&sweep->maps[sweep->n_maps - 1], target, report);
}

static bool probe(void *arg, struct path *path)
{
	const struct sweep *sweep = arg;

	return prober_probe(sweep->plan->prober, path);
}

static void record(void *arg, struct target *const *target,
		   const struct path *path)
{
	struct sweep *sweep = arg;
	struct report report = sweep->plan->style;

	report_begin(&report, path);
	if (report.history)
		outages_add(&sweep->outages, target, &report);
	sweep->n_over += path->is_over;
	if (!path->is_over)
		count(sweep, target, &report);
	if (!path->is_over || report.history)
		show_trace(sweep, &report);
	report_end(&report);
}

/* Only the last trace over a net has seen all that tells which router is which. */
static void name_routers(struct sweep *sweep)
{
	while (sweep->named < sweep->totals.n_groups) {
		struct group *group = sweep->totals.groups[sweep->named++];

		group->router = address_is_zero(&group->address) ?
					group->address :
					routers_at(&sweep->culprits,
						   &group->address)
						->name;
	}
}

static void begin_net(void *arg, const struct net *net)
{
	struct sweep *sweep = arg;

	name_routers(sweep);
	routers_free(&sweep->culprits);
	sweep->maps = must_resize(sweep->maps, ++sweep->n_maps,
				  sizeof(*sweep->maps));
	sweep->maps[sweep->n_maps - 1] = (struct map){ .vrf = net->vrf };
}

static void show_progress(const struct sweep *sweep)
{
	char doing[64] = "checking a silent hop";

	if (!sweep->launch.pace.calm_wanted)
		snprintf(doing, sizeof(doing), "%.0f requests/s",
			 sweep->launch.pace.rate.steady);
	progress_draw(&sweep->totals,
		      sweep->plan->traces.targets->count - sweep->n_over,
		      doing);
}

static void await_end(struct sweep *sweep)
{
	struct sigaction action = { .sa_handler = note_signal,
				    .sa_flags = SA_RESTART | SA_RESETHAND };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	launch_start(&sweep->launch);
	while (!sweep->launch.done && !caught) {
		launch_wait(&sweep->launch, TICK_MS);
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

static void summarise(struct sweep *sweep, struct sweep_result *result)
{
	const struct sweep_plan *plan = sweep->plan;
	struct totals *totals = &sweep->totals;

	totals->untraced = plan->traces.targets->count - totals->traced -
			   sweep->n_over;
	name_routers(sweep);
	totals_sort(totals);
	series_trim(&sweep->faults);
	if (plan->style.history && plan->format == FORMAT_TEXT)
		outages_text(&plan->style, &sweep->outages);
	if (plan->format == FORMAT_TEXT)
		summary_text(&plan->style, totals, plan->head);
	else if (plan->format == FORMAT_JSON)
		summary_json(&plan->style, totals, plan->head,
			     plan->style.history ?
				     outages_json(&sweep->outages) :
				     NULL);
	else if (plan->format == FORMAT_PROMETHEUS)
		prometheus_print(plan->style.out, totals, &sweep->faults,
				 plan->head);
	else if (plan->format == FORMAT_CHECK)
		result->state = check_print(&plan->style, totals, plan->head);
	else
		draw(sweep);
}

static void sweep_free(struct sweep *sweep)
{
	while (sweep->n_maps)
		map_free(&sweep->maps[--sweep->n_maps]);
	free(sweep->maps);
	totals_free(&sweep->totals);
	series_free(&sweep->faults);
	outages_free(&sweep->outages);
	routers_free(&sweep->culprits);
	launch_free(&sweep->launch);
}

struct sweep_result sweep_run(const struct sweep_plan *plan)
{
	struct sweep sweep = {
		.plan = plan,
		.launch = { .plan = &plan->traces,
			    .begin_net = begin_net,
			    .complete = plan->prober ? probe : NULL,
			    .traced = record,
			    .arg = &sweep },
		.totals.probes.were_asked = plan->prober,
		.shares_terminal = isatty(fileno(plan->style.out)),
	};
	struct sweep_result result = {};
	static char buffer[OUTPUT_BUFFER];

	if (plan->format == FORMAT_JSON && !sweep.shares_terminal)
		setvbuf(plan->style.out, buffer, _IOFBF, sizeof(buffer));
	if (plan->traces.targets->count)
		await_end(&sweep);
	summarise(&sweep, &result);
	result.has_fault = sweep.totals.n_groups;
	result.all_are_over = sweep.n_over &&
			      sweep.n_over == plan->traces.targets->count;
	result.signal = sweep.totals.untraced ? caught : 0;
	sweep_free(&sweep);
	return result;
}
