// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <math.h>
#include <stdarg.h>
#include <sys/param.h>

#include "ages.h"
#include "objects/object.h"
#include "objects/style.h"
#include "report.h"
#include "rsvptrace/path/memory.h"
#include "rsvptrace/path/neighbours.h"

#define BAR_WIDTH 8
#define GUTTER 2
#define DETAIL_INDENT (sizeof("HOP") - 1 + GUTTER)

/* set() leaves room in @text for the mark of a change. */
struct cell {
	const struct report *report;
	char text[ADDR_TEXT_MAX + 1];
	enum tint tint;
};

/* @fill describes a hop that answered; a change in @aspects marks its cell. */
struct column {
	const char *title;
	void (*fill)(struct cell *cell, const struct hop *hop);
	unsigned int aspects;
};

__attribute__((format(printf, 3, 4))) static void
set(struct cell *cell, enum tint tint, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(cell->text, sizeof(cell->text) - 1, format, args);
	va_end(args);
	cell->tint = tint;
}

static void fill_outgoing(struct cell *cell, const struct hop *hop)
{
	set(cell, TINT_NONE, "%s", address_text(hop_address(hop)).s);
}

static void fill_incoming(struct cell *cell, const struct hop *hop)
{
	set(cell, TINT_NONE, "%s", address_text(&hop->incoming).s);
}

static void fill_tspec(struct cell *cell, const struct hop *hop)
{
	struct bucket offered = hop->load.offered;

	if (hop_hides_path(cell->report->path, hop))
		set(cell, TINT_NOTE, "unknown");
	else if (!hop_has_path(hop))
		set(cell, TINT_FAULT, "no path");
	else if (offered.known)
		set(cell, TINT_NONE, "%s", rate_brief(offered.rate).s);
	else if (hop_object(hop, RSVP_CLASS_SENDER_TSPEC))
		set(cell, TINT_NONE, "?");
}

static void fill_reserved(struct cell *cell, const struct hop *hop)
{
	struct load load = hop->load;

	if (load.reserved.known)
		set(cell, report_load_tint(cell->report, &load), "%s",
		    rate_brief(load.reserved.rate).s);
	else if (hop->has_reservation)
		set(cell, TINT_NONE, "?");
	else if (hop_lacks_reservation(cell->report->path, hop))
		set(cell, TINT_FAULT, "none");
	else if (hop_hides_reservation(cell->report->path, hop))
		set(cell, TINT_NOTE, "unknown");
	else if (hop_is_sender(cell->report->path, hop))
		set(cell, TINT_FAINT, "sender");
	else if (hop_has_path(hop) && hop_is_receiver(cell->report->path, hop))
		set(cell, TINT_FAINT, "receiver");
}

/* The share is rounded down, so that a shortfall never shows as 100%. */
static void fill_share(struct cell *cell, const struct hop *hop)
{
	struct load load = hop->load;
	char bar[BAR_WIDTH + 1] = "";
	double share;

	if (!load.offered.rate ||
	    !(load.reserved.known ||
	      hop_lacks_reservation(cell->report->path, hop)))
		return;
	share = (double)load.reserved.rate / load.offered.rate;
	memset(bar, '.', BAR_WIDTH);
	memset(bar, '#', (size_t)(MIN(share, 1) * BAR_WIDTH));
	set(cell,
	    load.reserved.known ? report_load_tint(cell->report, &load) :
				  TINT_FAULT,
	    share < 10 ? "%s %3.0f%%" : "%s >10x", bar, floor(share * 100));
}

static void fill_label(struct cell *cell, const struct hop *hop)
{
	const struct rsvp_object *object = hop_object(hop, RSVP_CLASS_LABEL);
	u32 label;

	if (lsp_label(object, &label))
		set(cell, TINT_NONE, "%u", label);
	else if (object)
		set(cell, TINT_NONE, "?");
}

static void fill_style(struct cell *cell, const struct hop *hop)
{
	const struct rsvp_object *style = hop_object(hop, RSVP_CLASS_STYLE);
	const char *name = style ? style_name(style) ?: "?" : "-";

	if (hop->merged)
		set(cell, TINT_NOTE, "%s merged", name);
	else if (style)
		set(cell, TINT_NONE, "%s", name);
}

static void fill_timers(struct cell *cell, const struct hop *hop)
{
	if (hop_has_path(hop))
		set(cell, TINT_NONE, "%us K=%u", hop->refresh, hop->k);
}

static void fill_changes(struct cell *cell, const struct hop *hop)
{
	unsigned int count = cell->report->changes->hops[hop->number - 1].count;

	set(cell, count ? TINT_NOTE : TINT_FAINT, "%u", count);
}

enum {
	OUTGOING,
	INCOMING,
	LABEL,
	TSPEC,
	RESERVED_RATE,
	SHARE,
	STYLE,
	REFRESH,
	CHANGES,
	COLUMNS
};

static const struct column columns[COLUMNS] = {
	{ "OUTGOING", fill_outgoing, BIT(ASPECT_ANSWER) },
	{ "INCOMING", fill_incoming, BIT(ASPECT_ROUTE) },
	{ "LABEL", fill_label, 0 },
	{ "TSPEC", fill_tspec, BIT(ASPECT_TSPEC) | BIT(ASPECT_PATH_STATE) },
	{ "RESERVED", fill_reserved, BIT(ASPECT_RESERVATION) },
	{ "OF TSPEC", fill_share, 0 },
	{ "STYLE", fill_style, 0 },
	{ "REFRESH", fill_timers, BIT(ASPECT_TIMERS) },
	{ "CHANGES", fill_changes, BIT(ASPECT_EVIDENCE) | BIT(ASPECT_OTHER) },
};

/* A column that is left out has no width. */
struct table {
	const struct report *report;
	int widths[COLUMNS];
};

static unsigned int next_column(const struct table *table, unsigned int from)
{
	while (from < COLUMNS && !table->widths[from])
		from++;
	return from;
}

static struct cell cell_of(const struct report *report,
			   const struct column *column, const struct hop *hop)
{
	struct cell cell = { report, "-", TINT_FAINT };

	column->fill(&cell, hop);
	if (report->changes &&
	    report->changes->latest[hop->number - 1] & column->aspects) {
		memcpy(strchr(cell.text, '\0'), "*", sizeof("*"));
		cell.tint = TINT_CHANGED;
	}
	return cell;
}

static void measure(struct table *table, const struct hop *hop)
{
	for (unsigned int i = next_column(table, 0); i < COLUMNS;
	     i = next_column(table, i + 1)) {
		int width =
			strlen(cell_of(table->report, &columns[i], hop).text);

		table->widths[i] = MAX(table->widths[i], width);
	}
}

static void print_cell(const struct table *table, unsigned int i,
		       enum tint tint, const char *text)
{
	const struct report *report = table->report;

	fprintf(report->out, "%*s", GUTTER, "");
	report_tinted(report, tint, text);
	if (next_column(table, i + 1) < COLUMNS || report->names)
		fprintf(report->out, "%*s",
			table->widths[i] - (int)strlen(text), "");
}

static void print_titles(const struct table *table)
{
	report_tinted(table->report, TINT_BOLD, "HOP");
	for (unsigned int i = next_column(table, 0); i < COLUMNS;
	     i = next_column(table, i + 1))
		print_cell(table, i, TINT_BOLD, columns[i].title);
	if (table->report->names)
		report_tinted(table->report, TINT_BOLD, "  NAME");
	putc('\n', table->report->out);
}

/* A line that stands in for hops, or for what lies between two */
__attribute__((format(printf, 4, 5))) static void
print_remark(const struct report *report, const char *margin, enum tint tint,
	     const char *format, ...)
{
	char text[192];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	fprintf(report->out, "%3s%*s", margin, GUTTER, "");
	report_tinted(report, tint, text);
	putc('\n', report->out);
}

static void print_answer(const struct table *table, const struct hop *hop)
{
	const struct report *report = table->report;
	unsigned int cloud = hop_cloud(hop);

	if (cloud)
		print_remark(report, ":", TINT_NOTE,
			     "(%u router%s without RSVP)", cloud,
			     plural(cloud));
	fprintf(report->out, "%3u", hop->number);
	for (unsigned int i = next_column(table, 0); i < COLUMNS;
	     i = next_column(table, i + 1)) {
		struct cell cell = cell_of(report, &columns[i], hop);

		print_cell(table, i, cell.tint, cell.text);
	}
	if (report->names)
		fprintf(report->out, "%*s%s", GUTTER, "",
			address_name(hop_address(hop)).s);
	putc('\n', report->out);
	if (!report->verbose)
		return;
	ages_print(report->out, hop, DETAIL_INDENT);
	rsvp_object_print(report->out, &hop->response->object, DETAIL_INDENT);
}

/* Its label is the one that it takes in, so it is kept out of the LABEL column. */
static void print_silent(const struct report *report, const struct hop *hop)
{
	const struct hearsay *hearsay = &hop->hearsay;
	const struct rsvpdiag_addr *listed = hearsay_address(hearsay);
	struct memory_stream text;
	FILE *out = must_open(&text);
	char number[16];

	snprintf(number, sizeof(number), "%u", hop->number);
	fprintf(out, "%s  (%s", address_text(hop_address(hop)).s,
		hop->is_skipped ? "skipped" : "no answer");
	if (hearsay->source)
		fprintf(out, "; second-hand, from the %s route",
			hearsay->source == HEARSAY_RECORDED ? "recorded" :
							      "explicit");
	if (hearsay->source && !hop_has_address(hop, listed))
		fprintf(out, ", as %s", address_text(listed).s);
	if (hearsay->has_label)
		fprintf(out, ", incoming label %u", hearsay->label);
	print_remark(report, number,
		     hop_is_vouched_for(report->path, hop) ? TINT_NOTE :
							     TINT_FAULT,
		     "%s)", must_close(&text));
	free(text.text);
}

static unsigned int width_of(const struct table *table)
{
	unsigned int width = strlen("HOP");

	for (unsigned int i = 0; i < COLUMNS; i++)
		width += table->widths[i] ? GUTTER + table->widths[i] : 0;
	return width;
}

/* Labels take room, so an LSP's table may have to do without what says least. */
static void make_fit(struct table *table)
{
	static const unsigned int spare[] = { SHARE, INCOMING, REFRESH, STYLE };

	for (size_t i = 0; i < sizeof(spare) / sizeof(*spare) &&
			   width_of(table) > table->report->width;
	     i++)
		table->widths[spare[i]] = 0;
}

void report_table(const struct report *report)
{
	bool is_lsp = session_is_lsp(report->path->query->session);
	struct table table = { .report = report };
	const struct path *path = report->path;
	const struct hop *end = path->hops + path_distinct(path);
	const struct hop *hop;

	for (unsigned int i = 0; i < COLUMNS; i++)
		table.widths[i] = strlen(columns[i].title);
	if (!is_lsp)
		table.widths[LABEL] = 0;
	if (!report->changes)
		table.widths[CHANGES] = 0;
	for (hop = path->hops; hop < end; hop++)
		if (hop->kind == HOP_ANSWERED)
			measure(&table, hop);
	if (is_lsp)
		make_fit(&table);

	print_titles(&table);
	for (hop = path->hops; hop < end;
	     hop = path->hops + path_gap_end(path, hop)) {
		if (hop->kind == HOP_ANSWERED)
			print_answer(&table, hop);
		else if (hop->kind == HOP_SILENT)
			print_silent(report, hop);
		else
			print_remark(report, "?", TINT_FAULT,
				     "(%s: lost with a fragment of the reply)",
				     gap_text(path, hop).s);
	}
	if (path_loop(path))
		print_remark(report, ":", TINT_FAULT, "(back to hop %u)",
			     path_first_visit(path, end)->number);
}
