// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "totals.h"

#include <search.h>
#include <stdlib.h>

#include "rsvptrace/path/memory.h"

#define KEY_SIZE offsetof(struct group, count)

static int compare_causes(const void *first, const void *second)
{
	const struct group *a = first, *b = second;

	return (int)a->kind - (int)b->kind ?:
		       memcmp(a, b, offsetof(struct group, kind));
}

static struct group *group_for(struct totals *totals,
			       const struct finding *cause,
			       const struct target *target)
{
	struct group key = { .address = cause->address, .kind = cause->kind };
	struct group *group;

	memcpy(key.vrf, target->vrf, sizeof(key.vrf));
	group = must_find(&totals->tree, &key, KEY_SIZE, sizeof(key),
			  compare_causes);

	if (group->count)
		return group;
	if (cause->error) {
		group->code = cause->error->code;
		group->value = cause->error->value;
	}
	totals->groups = must_resize(totals->groups, totals->n_groups + 1,
				     sizeof(struct group *));
	totals->groups[totals->n_groups++] = group;
	return group;
}

/* Traces end in any order, but the same faults should give the same examples. */
void examples_add(struct target *const **examples, struct target *const *target)
{
	for (int i = 0; i < GROUP_EXAMPLES && target; i++) {
		struct target *const *other = examples[i];

		if (other && other < target)
			continue;
		examples[i] = target;
		target = other;
	}
}

static bool is_conclusive(const struct report *report)
{
	const struct path *path = report->path;

	for_each_finding(finding, &report->analysis) {
		if (finding->doubt)
			return false;
	}
	return report_succeeded(report) &&
	       path_outcome(path) != OUTCOME_HOP_LIMIT &&
	       query_asks_for_rates(path->query);
}

static bool has_finding(const struct report *report, enum finding_kind kind)
{
	for_each_finding(finding, &report->analysis) {
		if (finding->kind == kind)
			return true;
	}
	return false;
}

/* State that a dead learner left may only look healthy. */
static bool has_dead_learner(const struct path *path, bool at_sender)
{
	for (; path; path = path->upstream) {
		for (unsigned int i = 0; i < path->count; i++)
			if (hop_is_abandoned(&path->hops[i]) &&
			    (!at_sender || hop_is_sender(path, &path->hops[i])))
				return true;
	}
	return false;
}

static void add_healthy(struct totals *totals, const struct report *report)
{
	bool is_dated = !(report->ignored & KIND_BIT(NOTE_UNKNOWN)) &&
			has_dead_learner(report->path, false);

	totals->healthy++;
	totals->inconclusive += !is_conclusive(report);
	totals->unsure += !is_conclusive(report) || is_dated ||
			  has_finding(report, NOTE_UNKNOWN);
	totals->unanswered += path_outcome(report->path) == OUTCOME_NO_REPLY;
	totals->bypassed += has_finding(report, NOTE_ON_BYPASS);
}

static void add_probe(struct probe_totals *totals,
		      const struct self_ping *probe)
{
	if (!probe->was_asked)
		return;
	totals->sent += probe->sent;
	totals->received += probe->received;
	if (probe->received)
		totals->returned++;
	else if (probe->sent)
		totals->lost++;
	else if (!totals->unsent++)
		totals->obstacle = probe->obstacle;
	else if (totals->obstacle &&
		 strcmp(totals->obstacle, probe->obstacle) != 0)
		totals->obstacle = NULL;
}

static void add_link(struct group *group, const struct finding *cause)
{
	if (cause->kind != LINK_DOWN || address_is_zero(&cause->node))
		return;
	group->has_many_links |= group->far_end.len &&
				 !same_addr(&group->far_end, &cause->node);
	group->far_end = cause->node;
}

const struct group *totals_add(struct totals *totals,
			       struct target *const *target,
			       const struct report *report)
{
	const struct finding *cause = report->analysis.cause;
	bool is_lsp = session_is_lsp(target_session(*target));
	struct group *group;

	totals->traced++;
	totals->lsps += is_lsp;
	totals->unwatched += has_dead_learner(report->path, true);
	add_probe(&totals->probes, &report->path->probe);
	if (!cause) {
		add_healthy(totals, report);
		return NULL;
	}
	group = group_for(totals, cause, *target);
	group->count++;
	group->lsps += is_lsp;
	group->unsent += report_lacks_session(report);
	group->firewalled += cause->reason == SILENT_FOR_OWN_FIREWALL;
	if (cause->error && group->code != cause->error->code)
		group->code = GROUP_MIXED;
	if (cause->error && group->value != cause->error->value)
		group->value = GROUP_MIXED;
	add_link(group, cause);
	examples_add(group->examples, target);
	return group;
}

static int compare_groups(const void *first, const void *second)
{
	const struct group *a = *(struct group *const *)first;
	const struct group *b = *(struct group *const *)second;

	if (a->count != b->count)
		return a->count > b->count ? -1 : 1;
	return compare_causes(a, b);
}

void totals_sort(struct totals *totals)
{
	if (totals->n_groups)
		qsort(totals->groups, totals->n_groups, sizeof(struct group *),
		      compare_groups);
}

void totals_free(struct totals *totals)
{
	tdestroy(totals->tree, free);
	free(totals->groups);
	*totals = (struct totals){};
}
