// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "prometheus.h"

#include <stdlib.h>

#include "base/metrics.h"
#include "rsvptrace/path/memory.h"

/* Labels may come twice, but a series may not. @sums has a number for each. */
static void add_to(json_t *sums, struct memory_stream *labels, size_t value)
{
	const char *key = must_close(labels);

	put_number(sums, key, number_at(sums, key) + value);
	free(labels->text);
}

/* This frees @sums. */
static void print_sums(FILE *out, const char *name, json_t *sums)
{
	const char *labels;
	json_t *sum;

	json_object_foreach(sums, labels, sum)
		fprintf(out, METRIC_PREFIX "%s{%s} %lld\n", name, labels,
			json_integer_value(sum));
	json_decref(sums);
}

static void print_cause(FILE *out, const struct group *group, bool by_router)
{
	fprintf(out, "kind=\"%s\",%s=\"%s\"", kind_names[group->kind],
		by_router ? "router" : "address",
		blamed_text(by_router ? &group->router : &group->address).s);
}

static void print_groups(FILE *out, const char *name, const char *help,
			 const struct totals *totals, bool by_router)
{
	json_t *sums = json_object();
	struct memory_stream labels;

	metric_heading(out, name, "", "gauge", help);
	for (size_t i = 0; i < totals->n_groups; i++) {
		const struct group *group = totals->groups[i];

		print_cause(must_open(&labels), group, by_router);
		if (group->vrf[0]) {
			putc(',', labels.out);
			metric_label(labels.out, "vrf", group->vrf,
				     strlen(group->vrf));
		}
		add_to(sums, &labels, group->count);
	}
	print_sums(out, name, sums);
}

static void print_series(FILE *out, const char *name, const char *type,
			 const char *help, const struct series *series)
{
	json_t *sums = json_object();
	struct memory_stream labels;

	metric_heading(out, name, "", type, help);
	for (size_t i = 0; i < series->count; i++) {
		const struct lsp_sample *sample = &series->samples[i];

		fputs(sample->labels, must_open(&labels));
		if (sample->group) {
			putc(',', labels.out);
			print_cause(labels.out, sample->group, true);
		}
		add_to(sums, &labels, sample->value);
	}
	print_sums(out, name, sums);
}

static void print_counts(FILE *out, const struct totals *totals)
{
	metric_gauge(out, "sweep_traced", "Paths traced.", totals->traced);
	metric_gauge(out, "sweep_healthy", "Traces without a fault.",
		     totals->healthy);
	metric_gauge(out, "sweep_inconclusive",
		     "Traces without a fault that did not check every hop.",
		     totals->inconclusive);
	metric_gauge(out, "sweep_bypassed",
		     "Traces without a fault that are on a bypass.",
		     totals->bypassed);
	metric_gauge(out, "sweep_untraced",
		     "Paths left when the sweep was interrupted.",
		     totals->untraced);
}

static void print_probes(FILE *out, const struct probe_totals *probes)
{
	if (!probes->were_asked)
		return;
	metric_gauge(out, "sweep_probe_returned",
		     "LSPs over which a probe came back.", probes->returned);
	metric_gauge(out, "sweep_probe_lost",
		     "LSPs over which every probe was lost.", probes->lost);
	metric_gauge(out, "sweep_unprobed",
		     "Paths down which no probe could be sent.",
		     probes->unsent);
}

void prometheus_print(FILE *out, const struct totals *totals,
		      const struct series *faults, const struct head_end *head)
{
	print_counts(out, totals);
	print_probes(out, &totals->probes);
	print_groups(out, "sweep_faults", "Traces with a fault, by cause.",
		     totals, false);
	print_groups(out, "sweep_router_faults",
		     "Traces with a fault, by kind and router.", totals, true);
	print_series(out, "lsp_faults", "gauge",
		     "Traces of one LSP that have this cause.", faults);
	print_series(out, "lsp_flaps_total", "counter",
		     "Times that one LSP has gone from up to down.",
		     &head->flaps);
	metric_gauge(out, "lsp_series_omitted",
		     "Faults and flap counts of LSPs that were over the cap.",
		     faults->omitted + head->flaps.omitted);
	if (head->learner == WATCH_NONE)
		return;
	metric_gauge(out, "learner_up", "Whether this node's learner runs.",
		     head->learner == WATCH_LIVE);
	metric_gauge(out, "learner_unusable_signalling",
		     "Whether it sees a Path that it cannot learn.",
		     head->is_blind);
}
