// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "forwarding.h"
#include "grammar/print.h"
#include "objects/history.h"

#include "report.h"
#include "rsvptrace/path/memory.h"
#include "timeline.h"

/* Findings start here, after the longest kind. */
#define SENTENCE_COLUMN 16
/* For "Round N: name ", quotes and dots */
#define NAME_MARGIN 24

static void print_stop(FILE *out, const struct hop *last)
{
	fprintf(out, "Stopped at hop %u, which ", last->number);
	if (address_is_zero(&last->phop))
		fputs("is not known to be the sender.", out);
	else
		fprintf(out,
			"could not send the request on to its previous hop %s.",
			address_text(&last->phop).s);
}

static void print_no_reply(FILE *out, const struct path *path)
{
	fprintf(out, "No reply from %s.",
		address_text(&path->query->last_hop).s);
	if (path->icmp.from.len && !path->count)
		fprintf(out, " %s answers with ICMP \"%s\".",
			address_text(&path->icmp.from).s,
			icmp_name(&path->icmp));
}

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
		print_stop(out, &path->hops[count - 1]);
		break;
	case OUTCOME_NO_REPLY:
		print_no_reply(out, path);
		break;
	}
}

static void print_sender_state(FILE *out, const struct path *path)
{
	fprintf(out, "No such session %s%s: %s has %s.\n",
		path->sender_is_here ? "here" : "at the sender",
		path_is_denied(path) ? "" : ", as far as signalling shows",
		path->sender_is_here ? "this node is the sender, and" : "it",
		path_is_denied(path) ? "no path state for it" :
				       "not been seen to send its Path");
}

static void print_successor(const struct report *report)
{
	const void *sender = report_successor(report);

	if (!sender)
		return;
	fputs("The sender last had this LSP as \"", report->out);
	print_sender(report->out, sender);
	fputs("\".\n", report->out);
}

/* With silent hops, an error that the head end was told may be all that there is. */
static void print_last_error(const struct report *report)
{
	const struct path *path = report->path;
	const struct hop *head = path_answer(path, path->count);
	const struct rsvpdiag_last_error *error = head ? &head->evidence.error :
							 NULL;
	char time[TIME_TEXT_MAX];

	if (!error || !error->type || !path_count_kind(path, HOP_SILENT))
		return;
	for_each_finding(finding, &report->analysis)
		if (finding->kind == REFUSED)
			return;
	fprintf(report->out, "Last error: from %s at %s, ",
		address_text(&error->node).s,
		time_format(error->time, 0, 0, time));
	error_print_code(report->out, error->code, error->value);
	fputs(".\n", report->out);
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
	if (path_succeeded(path) && !query_asks_for_rates(path->query))
		report_tinted(
			report, TINT_NOTE,
			" Reservations were not checked: that needs tspec and flowspec.");
	else if (path_succeeded(path) && !report->analysis.count)
		report_tinted(report, TINT_GOOD, " No findings.");
	putc('\n', report->out);
	if (report_lacks_session(report))
		print_sender_state(report->out, path);
	print_successor(report);
	print_last_error(report);
	forwarding_print_checked(report->out, path);
	probe_print(report->out, &path->probe);
}

/* Fill lines with the words of @text, from the sentence column on. */
static void print_wrapped(const struct report *report, const char *text)
{
	const char *end = strchr(text, '\0');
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
static void print_finding(const struct report *report,
			  const struct finding *finding)
{
	char *command = finding_command(report->path, finding);
	char *text = finding_text(report->path, finding);

	print_kind(report, finding_is_fault(finding) ? TINT_FAULT : TINT_NOTE,
		   kind_names[finding->kind]);
	print_wrapped(report, text);
	if (command)
		fprintf(report->out, "%*s%s\n", SENTENCE_COLUMN, "", command);
	free(command);
	free(text);
}

/* One line for those of a @kind, such as "no-reservation at hops 2, 3" */
static void print_consequences(const struct report *report,
			       enum finding_kind kind, unsigned int count)
{
	const char *separator = "";
	struct memory_stream line;

	fprintf(must_open(&line), "%s at hop%s", kind_names[kind],
		plural(count));
	for_each_finding(finding, &report->analysis) {
		if (!finding->consequence || finding->kind != kind)
			continue;
		fprintf(line.out, "%s %u", separator, finding->number);
		separator = ",";
	}
	print_kind(report, TINT_FAINT, "  and so");
	print_wrapped(report, must_close(&line));
	free(line.text);
}

/* The note of the first of several silent hops speaks for them all. */
static bool repeats_note(const struct finding *finding)
{
	return finding->kind == NOTE_SILENT_HOP && finding->number > 1 &&
	       finding->hop[-1].kind == HOP_SILENT;
}

static void print_findings(const struct report *report)
{
	const struct analysis *analysis = &report->analysis;
	unsigned int unprinted[FINDING_KINDS] = {};

	if (analysis->cause)
		print_finding(report, analysis->cause);
	for_each_finding(finding, analysis)
		unprinted[finding->kind] += finding->consequence;
	for_each_finding(finding, analysis) {
		if (!finding->consequence || !unprinted[finding->kind])
			continue;
		print_consequences(report, finding->kind,
				   unprinted[finding->kind]);
		unprinted[finding->kind] = 0;
	}
	for_each_finding(finding, analysis) {
		if (finding != analysis->cause && !finding->consequence &&
		    !repeats_note(finding))
			print_finding(report, finding);
	}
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

static void print_name(const struct report *report)
{
	struct span name = path_name(report->path);

	if (!name.len)
		return;
	fputs("name ", report->out);
	lsp_print_name(report->out, name, report->width - NAME_MARGIN);
	putc('\n', report->out);
}

/* The length of @key up to the next phrase that may begin a line */
static size_t part_len(const char *key)
{
	static const char *const starts[] = { " ext-id", " sender",
					      " sub-group-id", NULL };

	for (const char *const *start = starts; *start; start++) {
		const char *found = strstr(key + 1, *start);

		if (found)
			return found - key;
	}
	return strlen(key);
}

/* An LSP's key may be too long for one line. It can still be pasted. */
static void print_flow(const struct report *report)
{
	bool may_wrap = session_is_lsp(report->path->query->session);
	struct report whole = *report;
	size_t len, column = 0;
	struct memory_stream key;

	whole.out = must_open(&key);
	report_flow(&whole, " ");
	may_wrap &= strlen(must_close(&key)) > report->width;
	for (const char *part = key.text; *part; part += len) {
		len = part_len(part);
		if (may_wrap && column &&
		    column + len + strlen(" \\") > report->width) {
			fputs(" \\\n", report->out);
			column = 0;
		}
		column += fwrite(part, 1, len, report->out);
	}
	putc('\n', report->out);
	free(key.text);
}

void report_text(const struct report *report)
{
	if (report->changes)
		fprintf(report->out, "Round %u: ", report->changes->round);
	print_name(report);
	print_flow(report);
	if (report->history)
		timeline_text(report);
	else if (path_outcome(report->path) != OUTCOME_NO_REPLY)
		report_table(report);
	putc('\n', report->out);
	print_summary(report);
	print_findings(report);
	if (report->changes)
		print_changes(report);
}
