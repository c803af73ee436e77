// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "check.h"

#include <stdlib.h>
#include <unistd.h>

#include "rsvptrace/path/memory.h"
#include "summary.h"

/* With these, a line fits the 1,024 octets that NRPE carries. */
#define MAX_TEXT 800
#define MAX_CAUSES 3
#define NAME_ROOM 48

static char complaints[MAX_TEXT];
/* While @complaints stands in for it */
static FILE *real_stderr;

/* A bar would begin the performance data, and a new line the long output. */
static void print_line(FILE *out, enum check_state state, const char *text)
{
	static const char *const names[] = { "OK", "WARNING", "CRITICAL",
					     "UNKNOWN" };
	int used = fprintf(out, "RSVP %s - ", names[state]);
	u32 code;

	for (size_t len; *text && used < MAX_TEXT; text += len ?: 1) {
		len = utf8_decode((const u8 *)text, strlen(text), &code);
		if (*text == '|')
			used += fprintf(out, "\\u'007C'");
		else if (*text == '\n')
			used += fprintf(out, "%s", text[1] ? ". " : "");
		else if (!len || code < ' ')
			used += fprintf(out, "?");
		else
			used += fprintf(out, "%.*s", (int)len, text);
	}
}

static void give_up(void)
{
	if (!real_stderr)
		return;
	print_line(stdout, CHECK_UNKNOWN,
		   complaints[0] ? complaints : "nothing was checked");
	putchar('\n');
	fflush(stdout);
	_exit(CHECK_UNKNOWN);
}

/* Errors come from all over the program, and some of them end it at once. */
void check_begin(void)
{
	FILE *kept = fmemopen(complaints, sizeof(complaints) - 1, "w");

	real_stderr = stderr;
	if (!kept || atexit(give_up))
		give_up();
	setbuf(kept, NULL);
	stderr = kept;
}

static void restore_stderr(void)
{
	FILE *kept = stderr;

	stderr = real_stderr;
	real_stderr = NULL;
	fclose(kept);
	fputs(complaints, stderr);
}

/* A fault has survived every doubt about the learners, so it comes first. */
static enum check_state state_of(const struct totals *totals,
				 const struct head_end *head)
{
	if (totals->n_groups)
		return CHECK_CRITICAL;
	if (totals->unanswered == totals->traced || totals->untraced ||
	    head->learner == WATCH_STALE)
		return CHECK_UNKNOWN;
	if (totals->unsure || totals->bypassed || head->is_blind)
		return CHECK_WARNING;
	return CHECK_OK;
}

static void print_cause(const struct report *style, const struct group *group)
{
	struct span name = target_name(**group->examples);

	summary_print_cause(style, group, &group->router);
	if (name.len) {
		fputs(" [", style->out);
		lsp_print_name(style->out, name, NAME_ROOM);
		fputs(group->count > 1 ? ", ...]" : "]", style->out);
	}
	fputs(". ", style->out);
}

static void describe(const struct report *style, const struct totals *totals,
		     const struct head_end *head)
{
	FILE *out = style->out;

	for (size_t i = 0; i < totals->n_groups && i < MAX_CAUSES; i++)
		print_cause(style, totals->groups[i]);
	if (totals->n_groups > MAX_CAUSES)
		fprintf(out, "Further causes: %zu. ",
			totals->n_groups - MAX_CAUSES);
	if (totals->traced || totals->untraced)
		summary_print_counts(out, totals);
	else
		fputs("There is no path to trace.", out);
	if (totals->bypassed)
		fprintf(out, " %zu on a bypass.", totals->bypassed);
	if (totals->unanswered)
		fprintf(out, " %zu without a reply.", totals->unanswered);
	if (totals->unsure > totals->unanswered)
		fprintf(out, " %zu partly unknown.",
			totals->unsure - totals->unanswered);
	summary_print_probes(out, &totals->probes, " ", "");
	summary_print_head(out, head, " ", "");
}

static void print_performance(FILE *out, const struct totals *totals)
{
	const struct probe_totals *probes = &totals->probes;

	fprintf(out,
		" | traced=%zu;;;0 healthy=%zu;;;0 faults=%zu;;0;0 bypassed=%zu;0;;0 unknown=%zu;0;;0",
		totals->traced, totals->healthy,
		totals->traced - totals->healthy, totals->bypassed,
		totals->unsure);
	if (probes->were_asked)
		fprintf(out,
			" probe_returned=%zu;;;0 probe_lost=%zu;;;0 unprobed=%zu;;;0",
			probes->returned, probes->lost, probes->unsent);
	putc('\n', out);
}

enum check_state check_print(const struct report *style,
			     const struct totals *totals,
			     const struct head_end *head)
{
	struct report plain = { .names = style->names };
	struct head_end seen = *head;
	struct memory_stream text;
	enum check_state state;

	if (totals->unwatched)
		seen.learner = WATCH_STALE;
	state = state_of(totals, &seen);
	plain.out = must_open(&text);
	describe(&plain, totals, &seen);
	print_line(style->out, state, must_close(&text));
	free(text.text);
	print_performance(style->out, totals);
	if (fflush(style->out))
		state = CHECK_UNKNOWN;
	restore_stderr();
	return state;
}
