// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "grammar/print.h"
#include "report.h"
#include "rsvptrace/path/neighbours.h"
#include "rsvptrace/path/witness.h"

void report_begin(struct report *report, const struct path *path)
{
	report->path = path;
	report->analysis = analyse(path, report->ignored);
}

void report_end(struct report *report)
{
	analysis_free(&report->analysis);
}

/* A silent hop that is ignored is no gap, if the trace got past it. */
bool report_succeeded(const struct report *report)
{
	const struct path *path = report->path;

	return path_is_accounted_for(path) ||
	       (report->ignored & KIND_BIT(SILENT_HOP) && path_complete(path) &&
		path_outcome(path) == OUTCOME_SENDER);
}

enum tint report_load_tint(const struct report *report, const struct load *load)
{
	if (!load_is_short(load))
		return TINT_GOOD;
	return report->ignored & KIND_BIT(UNDER_RESERVED) ? TINT_NONE :
							    TINT_FAULT;
}

void report_tinted(const struct report *report, enum tint tint,
		   const char *text)
{
	static const char *const attributes[] = {
		[TINT_GOOD] = "32", [TINT_NOTE] = "33", [TINT_FAULT] = "1;31",
		[TINT_FAINT] = "2", [TINT_BOLD] = "1",	[TINT_CHANGED] = "7",
	};

	if (report->colour && tint != TINT_NONE)
		fprintf(report->out, "\033[%sm%s\033[m", attributes[tint],
			text);
	else
		fputs(text, report->out);
}

void report_flow(const struct report *report, const char *separator)
{
	print_session(report->out, report->path->query->session);
	fputs(separator, report->out);
	print_sender(report->out, report->path->query->sender);
}

const void *report_successor(const struct report *report)
{
	const struct witness *head = witness_at_head(report->path);

	if (!path_is_unsent(report->path) ||
	    !witness_has_other_id(report->path, head) ||
	    witness_state(head) == RSVPDIAG_HISTORY_CLOSED)
		return NULL;
	return head->sender->object;
}

/* The sender knows best, but its answer may have been lost. */
static bool may_be_remembered_as_down(const struct path *path)
{
	const struct witness *head = witness_at_head(path);

	if (!head && path->recalled_at && !path_is_denied(path))
		return true;
	for_each_witness(witness, path)
		if ((!head || witness == head) &&
		    witness_state(witness) == RSVPDIAG_HISTORY_DOWN)
			return true;
	return false;
}

bool report_lacks_session(const struct report *report)
{
	const struct finding *cause = report->analysis.cause;

	return path_is_unsent(report->path) && !report_successor(report) &&
	       !may_be_remembered_as_down(report->path) &&
	       !(cause && cause->kind < NO_PATH);
}
