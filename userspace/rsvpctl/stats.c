// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl stats: as a table, as JSON and in Prometheus's text format. */
#include <inttypes.h>

#include "base/metrics.h"
#include "json.h"

#define NAME_MAX_LEN 32
#define ROW "  %-20s %12" PRIu64

const char stats_help[] =
	"Usage: rsvpctl stats [explain [COUNTER] | prometheus]\n"
	"\n"
	"Each RSVP packet that reaches an enabled responder moves one outcome or one\n"
	"refusal. Details count what else happened on the way.\n"
	"\n"
	"  explain     say what each counter, or COUNTER, means\n"
	"  prometheus  print metrics for node_exporter's textfile collector\n";

static const struct kind {
	enum rsvpdiag_counter_kind kind;
	const char *name;
	const char *heading;
	const char *metric;
	const char *label;
	const char *metric_help;
} kinds[] = {
	{ RSVPDIAG_COUNTER_OUTCOME, "outcome", "Outcomes", "handled", "outcome",
	  "RSVP packets that were handled." },
	{ RSVPDIAG_COUNTER_REFUSAL, "refusal", "Refusals", "refused", "reason",
	  "RSVP packets that were dropped." },
	{ RSVPDIAG_COUNTER_DETAIL, "detail", "Details", "details", "detail",
	  "What else happened while packets were handled." },
	{ RSVPDIAG_COUNTER_UNKNOWN, "unknown", "Others", "other", "counter",
	  "Counters of a module that is newer than rsvpctl." },
	{},
};

struct report {
	struct rsvpdiag_stats stats;
	bool has_records;
	bool explain;
	/* The one counter to show, or NULL */
	const char *only;
	json_t *json;
};

/* A counter, with words for what the library does not know */
struct row {
	const struct kind *kind;
	bool first_of_kind;
	char name[NAME_MAX_LEN];
	const char *meaning;
	uint64_t value;
};

typedef void row_fn(const struct report *report, const struct row *row);

static void fill_row(struct row *row, const struct rsvpdiag_counter *counter)
{
	if (counter->name)
		snprintf(row->name, sizeof(row->name), "%s", counter->name);
	else
		snprintf(row->name, sizeof(row->name), "counter_%u",
			 counter->id);
	row->meaning = counter->meaning ?: "Known only to a newer rsvpctl";
	row->value = counter->value;
}

/* Call @fn, unless NULL, for the chosen counters by kind. Returns how many. */
static size_t walk_rows(const struct report *report, row_fn *fn)
{
	const struct rsvpdiag_stats *stats = &report->stats;
	size_t i, count = 0;
	struct row row;

	for (row.kind = kinds; row.kind->name; row.kind++) {
		row.first_of_kind = true;
		for (i = 0; i < stats->n_counters; i++) {
			fill_row(&row, &stats->counters[i]);
			if (stats->counters[i].kind != row.kind->kind ||
			    (report->only &&
			     strcasecmp(report->only, row.name) != 0))
				continue;
			if (fn)
				fn(report, &row);
			row.first_of_kind = false;
			count++;
		}
	}
	return count;
}

static void print_row(const struct report *report, const struct row *row)
{
	if (row->first_of_kind)
		printf("%s:\n", row->kind->heading);
	printf(ROW, row->name, row->value);
	if (report->explain)
		printf("  %s", row->meaning);
	putchar('\n');
}

static void print_table(const struct report *report)
{
	const struct rsvpdiag_stats *stats = &report->stats;

	if (!report->only)
		printf("State:\n" ROW "\n" ROW "\n", "paths",
		       (uint64_t)stats->paths, "resvs", (uint64_t)stats->resvs);
	if (!report->only && report->has_records)
		printf(ROW "\n" ROW "\n", "records", (uint64_t)stats->records,
		       "records_evicted", stats->records_evicted);
	walk_rows(report, print_row);
}

static void put_row(const struct report *report, const struct row *row)
{
	put_number(json_object_get(report->json, "counters"), row->name,
		   row->value);
	if (report->explain)
		json_object_set_new(json_object_get(report->json, "explain"),
				    row->name,
				    json_pack("{ssss}", "kind", row->kind->name,
					      "meaning", row->meaning));
}

static json_t *report_json(struct report *report)
{
	report->json = json_object();
	put_number(report->json, "paths", report->stats.paths);
	put_number(report->json, "resvs", report->stats.resvs);
	if (report->has_records) {
		put_number(report->json, "records", report->stats.records);
		put_number(report->json, "records_evicted",
			   report->stats.records_evicted);
	}
	json_object_set_new(report->json, "counters", json_object());
	if (report->explain)
		json_object_set_new(report->json, "explain", json_object());
	walk_rows(report, put_row);
	return report->json;
}

static void print_sample(const struct report *report __attribute__((unused)),
			 const struct row *row)
{
	const struct kind *kind = row->kind;

	if (row->first_of_kind)
		metric_heading(stdout, kind->metric, "_total", "counter",
			       kind->metric_help);
	printf(METRIC_PREFIX "%s_total{%s=\"%s\"} %" PRIu64 "\n", kind->metric,
	       kind->label, row->name, row->value);
}

static void print_record_metrics(const struct rsvpdiag_stats *stats,
				 const struct rsvpdiag_config *config)
{
	metric_gauge(stdout, "records", "Records of history held.",
		     stats->records);
	metric_gauge(stdout, "max_records", "Records that may be held.",
		     config->max_records);
	metric_heading(stdout, "records_evicted", "_total", "counter",
		       "Records that gave way to newer ones.");
	printf(METRIC_PREFIX "records_evicted_total %" PRIu64 "\n",
	       stats->records_evicted);
}

static void print_metrics(const struct report *report,
			  const struct rsvpdiag_config *config)
{
	metric_gauge(stdout, "enabled", "Whether the responder is on.",
		     config->enable);
	metric_gauge(stdout, "paths", "Paths held.", report->stats.paths);
	metric_gauge(stdout, "max_paths", "Paths that may be held.",
		     config->max_paths);
	metric_gauge(stdout, "reservations", "Reservations held.",
		     report->stats.resvs);
	if (report->has_records)
		print_record_metrics(&report->stats, config);
	walk_rows(report, print_sample);
}

int stats_command(struct ctl *ctl, struct words *words)
{
	struct rsvpdiag_config config;
	struct report report = {};
	bool prometheus;
	int status;

	words_accept(words, "show");
	report.explain = words_accept(words, "explain");
	prometheus = !report.explain && words_accept(words, "prometheus");
	if (report.explain && words_left(words))
		report.only = *words->next++;
	if (prometheus && ctl->json)
		return words_fail(words, "\"prometheus\" does not go with -j");
	status = ctl_get_config(ctl, words, &config);
	if (!status)
		status = ctl_result(ctl, words,
				    rsvpdiag_stats_get(ctl->handle,
						       &report.stats));
	if (status)
		return status;
	if (report.only && !walk_rows(&report, NULL))
		return words_bad_value(words, "no such counter");
	report.has_records = config.fields & RSVPDIAG_CONFIG_MAX_RECORDS;
	ctl->remind |= !prometheus;
	if (prometheus)
		print_metrics(&report, &config);
	else if (ctl->json)
		json_print_line(ctl, report_json(&report));
	else
		print_table(&report);
	return 0;
}
