// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>
#include <string.h>

#include "rsvptrace/path/memory.h"
#include "tally.h"
#include "timeline.h"

static const char *const feature_names[FEATURES] = {
	[SAW_IPV6] = "IPv6",
	[SAW_LAN] = "LAN",
	[SAW_CLOUD] = "router without RSVP",
	[SAW_WILDCARD] = "wildcard filter",
	[SAW_MULTICAST] = "multicast",
	[SAW_P2MP] = "P2MP",
	[SAW_OWN_SUB_GROUP] = "own sub-group",
	[SAW_MAKE_BEFORE_BREAK] = "make-before-break",
	[SAW_BYPASS] = "bypass",
	[SAW_DETOUR] = "detour",
	[SAW_LOCAL_REPAIR] = "local repair",
	[SAW_RECOVERY_LABEL] = "recovery label",
	[SAW_NACK] = "NACK",
	[SAW_IN_PLACE] = "InPlace",
	[SAW_SET_DOWN] = "link set down",
	[SAW_SKIPPING_ACCEPTED] = "LSP up across a router without RSVP",
	[SAW_SKIP] = "--skip",
	[SAW_PROBE] = "--probe",
	[SAW_EXPLICIT_NULL] = "explicit null",
	[SAW_ELSEWHERE] = "forwarding elsewhere",
};

void tally_scenario(struct tally *tally, struct scenario *scenario)
{
	struct network *network = &scenario->network;

	tally->scenarios++;
	tally->features[SAW_IPV6] += network->alen == 16;
	for (unsigned int i = 0; i < network->wire_count; i++)
		tally->features[SAW_LAN] += network->wires[i].end_count > 2;
	for_each_router(router, network) {
		tally->features[SAW_CLOUD] +=
			!site_of(scenario, router)->has_rsvp;
		tally->features[SAW_ELSEWHERE] += router->labels.is_elsewhere;
	}
	for_each_incident(incident, scenario) {
		tally->incidents[incident->kind]++;
		tally->features[SAW_SET_DOWN] += incident->is_set_down;
	}
}

void tally_signal(struct tally *tally, const struct signal *signal)
{
	const struct descriptor *first = signal->descriptors;
	const struct flow *flow = signal->flow;
	unsigned long *saw = tally->features;

	tally->messages[signal->type]++;
	saw[SAW_NACK] += signal->is_negative;
	if (!flow)
		return;
	saw[SAW_WILDCARD] += flow->style == STYLE_WF;
	saw[SAW_MULTICAST] += flow->kind == FLOW_MULTICAST;
	saw[SAW_P2MP] += flow->kind == FLOW_P2MP;
	saw[SAW_OWN_SUB_GROUP] += flow->kind == FLOW_P2MP && first->who.alias;
	saw[SAW_MAKE_BEFORE_BREAK] += flow->kind == FLOW_LSP &&
				      signal->count > 1;
	saw[SAW_BYPASS] += first->who.alias && flow->backup.method == FACILITY;
	saw[SAW_DETOUR] += first->who.is_detour;
	saw[SAW_LOCAL_REPAIR] += signal->error.problem == LOCALLY_REPAIRED;
	saw[SAW_RECOVERY_LABEL] += signal->type == PATH && first->label;
	saw[SAW_SKIPPING_ACCEPTED] += signal->answers_skipping &&
				      flow_has_labels(flow);
	saw[SAW_EXPLICIT_NULL] += signal->type == RESV &&
				  flow_has_labels(flow) &&
				  first->label < IMPLICIT_NULL;
	saw[SAW_IN_PLACE] += signal->error.in_place;
}

static void tally_reason(struct tally *tally, const char *kind,
			 const struct ruling *ruling, uint64_t seed)
{
	json_t *reason, *count;
	char name[128];

	snprintf(name, sizeof(name), "%s: %s (%s)", mark_names[ruling->mark],
		 ruling->why, *kind ? kind : "no cause");
	if (!tally->reasons)
		tally->reasons = json_object();
	reason = json_object_get(tally->reasons, name);
	if (!reason) {
		reason = json_pack("{sisI}", "traces", 0, "seed",
				   (json_int_t)seed);
		json_object_set_new(tally->reasons, name, reason);
	}
	count = json_object_get(reason, "traces");
	json_integer_set(count, json_integer_value(count) + 1);
}

void tally_ruling(struct tally *tally, const struct trial *trial,
		  const struct ruling *ruling, uint64_t seed)
{
	unsigned int row = NO_FAULT_ROW;

	if (__builtin_popcount(ruling->faults) > 1)
		row = TWO_FAULTS_ROW;
	else if (ruling->faults)
		row = trial->scenario->incidents[__builtin_ctz(ruling->faults)]
			      .kind;
	tally->healthy += ruling->is_healthy;
	tally->healthy_but_silent += ruling->is_healthy &&
				     !strcmp(trial->verdict.kind, "silent-hop");
	tally->marks[ruling->mark]++;
	tally->rows[row].marks[ruling->mark]++;
	if (ruling->mark >= LATE)
		tally_reason(tally, trial->verdict.kind, ruling, seed);
}

void tally_history(struct tally *tally, const struct scenario *scenario,
		   const struct ruling *ruling, uint64_t seed)
{
	tally->histories[ruling->mark]++;
	if (ruling->mark >= LATE)
		tally_reason(tally,
			     ruling->faults ?
				     incident_name(
					     scenario
						     ->incidents[__builtin_ctz(
							     ruling->faults)]
						     .kind) :
				     "any fault",
			     ruling, seed);
}

void tally_found(struct tally *tally, enum incident_kind kind, double periods)
{
	struct row *row = &tally->rows[kind];

	row->periods = must_resize(row->periods, row->found + 1,
				   sizeof(periods));
	row->periods[row->found++] = periods;
}

static int by_size(const void *a, const void *b)
{
	const double *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

static const char *row_name(unsigned int row)
{
	if (row == NO_FAULT_ROW)
		return "no fault";
	return row == TWO_FAULTS_ROW ? "two faults" : incident_name(row);
}

static void print_marks(const char *name, const unsigned long *marks)
{
	printf("%-18s", name);
	for (int i = 0; i < MARKS; i++)
		printf(" %8lu", marks[i]);
}

static void print_row(struct row *row, const char *name)
{
	print_marks(name, row->marks);
	if (row->found) {
		qsort(row->periods, row->found, sizeof(double), by_size);
		printf(" %7.1f %7.1f", row->periods[row->found / 2],
		       row->periods[row->found - 1]);
	}
	putchar('\n');
}

static unsigned long count_traces(const struct tally *tally)
{
	unsigned long traces = 0;

	for (int i = 0; i < MARKS; i++)
		traces += tally->marks[i];
	return traces;
}

void tally_print(struct tally *tally)
{
	const char *name;
	json_t *reason;

	json_object_foreach(tally->reasons, name, reason)
		printf("%7lld %-58s %s SEED=%lld\n",
		       json_integer_value(json_object_get(reason, "traces")),
		       name, tally->command,
		       json_integer_value(json_object_get(reason, "seed")));
	printf("\n%-18s %8s %8s %8s %8s %7s %7s\n", "FAULT", "RIGHT", "UNSURE",
	       "LATE", "WRONG", "MEDIAN", "WORST");
	for (int i = 0; i < ROWS; i++)
		print_row(&tally->rows[i], row_name(i));
	print_marks("all", tally->marks);
	putchar('\n');
	print_marks("histories", tally->histories);
	printf("\n\nScenarios: %lu. Traces: %lu. MEDIAN and WORST are refresh periods to the right verdict.\n",
	       tally->scenarios, count_traces(tally));
	printf("Of %lu traces of healthy sessions, %lu give silent-hop as the cause.\n",
	       tally->healthy, tally->healthy_but_silent);
}

static void put_count(json_t *object, const char *name, unsigned long count)
{
	json_object_set_new(object, name, json_integer(count));
}

static json_t *seen_json(const struct tally *tally)
{
	json_t *seen = json_object();

	for (int i = 0; i < INCIDENT_KINDS; i++)
		put_count(seen, incident_name(i), tally->incidents[i]);
	for (int i = 0; i <= HELLO; i++)
		if (signal_name(i))
			put_count(seen, signal_name(i), tally->messages[i]);
	for (int i = 0; i < FEATURES; i++)
		put_count(seen, feature_names[i], tally->features[i]);
	return seen;
}

json_t *tally_json(struct tally *tally)
{
	json_t *all = json_object(), *histories = json_object();

	put_count(all, "scenarios", tally->scenarios);
	put_count(all, "traces", count_traces(tally));
	for (int i = 0; i < MARKS; i++)
		put_count(all, mark_names[i], tally->marks[i]);
	for (int i = 0; i < MARKS; i++)
		put_count(histories, mark_names[i], tally->histories[i]);
	json_object_set_new(all, "histories", histories);
	put_count(all, "healthy", tally->healthy);
	put_count(all, "healthy_but_silent", tally->healthy_but_silent);
	put_count(all, "unjudged", tally->unjudged);
	json_object_set_new(all, "seen", seen_json(tally));
	return all;
}

void tally_free(struct tally *tally)
{
	for (int i = 0; i < ROWS; i++)
		free(tally->rows[i].periods);
	json_decref(tally->reasons);
}
