/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The ways of showing a trace. */
#ifndef RSVPTRACE_REPORT_H
#define RSVPTRACE_REPORT_H

#include <stdio.h>

#include "changes.h"
#include "rsvptrace/analyse/analysis.h"

/**
 * struct report - what to show, and how
 * @out: where
 * @path: the trace
 * @analysis: its findings
 * @changes: NULL unless watching
 * @width: the columns that sentences may fill
 * @ignored: the kinds of finding to leave out, as KIND_BIT()
 * @verbose: show every field and object
 * @history: show what the routers remember
 * @since: leave out of that what had ended by this time of day
 * @names: look up the names of the hops
 * @colour: @out is a terminal that has it
 */
struct report {
	FILE *out;
	const struct path *path;
	struct analysis analysis;
	const struct changes *changes;
	unsigned int width;
	unsigned int ignored;
	bool verbose;
	bool history;
	msec_t since;
	bool names;
	bool colour;
};

/* Give @report, which says how to show it, a path and its findings. */
void report_begin(struct report *report, const struct path *path);
void report_end(struct report *report);

/* As path_is_accounted_for(), but for what is ignored */
bool report_succeeded(const struct report *report);

/* If the sender lacks it but has another LSP ID, that SENDER_TEMPLATE; or NULL */
const void *report_successor(const struct report *report);

/* Is "no such session" to be said, as the sender has none and no router is why? */
bool report_lacks_session(const struct report *report);

void report_text(const struct report *report);
void report_json(const struct report *report);
void report_dot(const struct report *report);

/* The table of hops, which is the middle part of report_text() */
void report_table(const struct report *report);

/*
 * A finding's sentences, and the command that ends them, which is NULL for most.
 * Each is to be freed.
 */
char *finding_text(const struct path *path, const struct finding *finding);
char *finding_command(const struct path *path, const struct finding *finding);

enum tint {
	TINT_NONE,
	TINT_GOOD,
	TINT_NOTE,
	TINT_FAULT,
	TINT_FAINT,
	TINT_BOLD,
	TINT_CHANGED
};

/* That of a reservation whose amount is known */
enum tint report_load_tint(const struct report *report,
			   const struct load *load);

/* Print @text, in colour if the report has any. */
void report_tinted(const struct report *report, enum tint tint,
		   const char *text);

/* SESSION, then @separator, then SENDER, in the words of the command line */
void report_flow(const struct report *report, const char *separator);

#endif /* RSVPTRACE_REPORT_H */
