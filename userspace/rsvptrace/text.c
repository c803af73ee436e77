// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "report.h"

/* Findings start here, after the longest kind. */
#define SENTENCE_COLUMN 16

static void print_outcome(FILE *out, const struct path *path)
{
	unsigned int count = path->count;

	switch (path_outcome(path)) {
	case OUTCOME_SENDER:
		fprintf(out, "Reached the sender in %u hop%s.", count,
			plural(count));
		break;
	case OUTCOME_HOP_LIMIT:
		fprintf(out, "Reached the hop limit of %u.", count);
		break;
	case OUTCOME_NO_PATH:
	case OUTCOME_SILENT:
		fprintf(out, "Stopped at hop %u, short of the sender.", count);
		break;
	case OUTCOME_LOOP:
		fputs("Went round a loop, and never reached the sender.", out);
		break;
	case OUTCOME_END_LOST:
		fputs("The end of the trace is unknown.", out);
		break;
	case OUTCOME_STOPPED:
		fprintf(out,
			"Stopped at hop %u, which could not send the request on to its previous hop %s.",
			count, address_text(&path->hops[count - 1].phop).s);
		break;
	case OUTCOME_NO_REPLY:
		fprintf(out, "No reply from %s.",
			address_text(&path->query->last_hop).s);
		break;
	}
}

static void print_summary(const struct report *report)
{
	const struct path *path = report->path;

	print_outcome(report->out, path);
	if (path_count_kind(path, HOP_LOST))
		fputs(" The reply is partial.", report->out);
	else if (path->fragments > 1)
		fprintf(report->out,
			" The reply came in %u fragments (Path MTU %u).",
			path->fragments, path->path_mtu);
	if (path_succeeded(path) && !json_array_size(report->findings))
		report_tinted(report, TINT_GOOD, " No findings.");
	putc('\n', report->out);
}

/* Fill lines with the words before @end, from the sentence column on. */
static void print_wrapped(const struct report *report, const char *text,
			  const char *end)
{
	unsigned int column = SENTENCE_COLUMN;

	while (text < end) {
		unsigned int len = strcspn(text, " ");

		if (column + 1 + len > report->width) {
			fprintf(report->out, "\n%*s", SENTENCE_COLUMN, "");
			column = SENTENCE_COLUMN;
		} else if (column > SENTENCE_COLUMN) {
			putc(' ', report->out);
			column++;
		}
		column += fwrite(text, 1, len, report->out);
		text += len + 1;
	}
	putc('\n', report->out);
}

static void print_kind(const struct report *report, enum tint tint,
		       const char *kind)
{
	report_tinted(report, tint, kind);
	fprintf(report->out, "%*s", SENTENCE_COLUMN - (int)strlen(kind), "");
}

/* A command has a line to itself, to be copied whole. */
static void print_finding(const struct report *report, const json_t *finding)
{
	const char *command = string_at(finding, "command");
	const char *text = string_at(finding, "text");

	print_kind(report, finding_is_fault(finding) ? TINT_FAULT : TINT_NOTE,
		   string_at(finding, "kind"));
	print_wrapped(report, text,
		      strchr(text, '\0') - (command ? strlen(command) : 0));
	if (command)
		fprintf(report->out, "%*s%s\n", SENTENCE_COLUMN, "", command);
}

static void print_changes(const struct report *report)
{
	json_t *changes = changes_json(report->changes), *change;
	size_t i;

	json_array_foreach(changes, i, change) {
		unsigned int round = number_at(change, "last_round");
		unsigned int count = number_at(change, "count");
		bool is_new = round == report->changes->round;

		print_kind(report, is_new ? TINT_CHANGED : TINT_NOTE,
			   "changed");
		fprintf(report->out,
			"Hop %lld: %s, %u time%s, last in round %u.\n",
			number_at(change, "hop"), string_at(change, "what"),
			count, plural(count), round);
	}
	json_decref(changes);
}

void report_text(const struct report *report)
{
	const json_t *finding;
	size_t i;

	if (report->changes)
		fprintf(report->out, "Round %u: ", report->changes->round);
	report_flow(report, " ");
	putc('\n', report->out);
	if (path_outcome(report->path) != OUTCOME_NO_REPLY)
		report_table(report);
	putc('\n', report->out);
	print_summary(report);
	json_array_foreach(report->findings, i, finding)
		print_finding(report, finding);
	if (report->changes)
		print_changes(report);
}
