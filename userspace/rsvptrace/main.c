// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "operands.h"
#include "options.h"
#include "report/report.h"

#define TEXT_WIDTH 100
#define MIN_TEXT_WIDTH 40
#define CLEAR_SCREEN "\033[H\033[J"

enum status {
	STATUS_OK,
	STATUS_SHORT,
	STATUS_USAGE,
	STATUS_NO_REPLY
};

static bool on_terminal(void)
{
	const char *term = getenv("TERM");

	return isatty(STDOUT_FILENO) && !(term && !strcmp(term, "dumb"));
}

static bool wants_colour(void)
{
	const char *refusal = getenv("NO_COLOR");

	return on_terminal() && !(refusal && *refusal);
}

static unsigned int text_width(void)
{
	struct winsize window;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) ||
	    window.ws_col < MIN_TEXT_WIDTH)
		return TEXT_WIDTH;
	return MIN(window.ws_col, TEXT_WIDTH);
}

static void show(const struct options *options, const struct path *path,
		 const struct changes *changes)
{
	static void (*const printers[])(const struct report *report) = {
		[FORMAT_TEXT] = report_text,
		[FORMAT_JSON] = report_json,
		[FORMAT_DOT] = report_dot,
	};
	struct report report = {
		.out = stdout,
		.path = path,
		.findings = findings_of(path),
		.changes = changes,
		.width = text_width(),
		.verbose = options->verbose,
		.names = options->names,
		.colour = wants_colour(),
	};

	report.cause = findings_name_cause(path, report.findings);
	if (changes && options->format == FORMAT_TEXT) {
		if (on_terminal())
			fputs(CLEAR_SCREEN, stdout);
		else if (changes->round > 1)
			putchar('\n');
	}
	printers[options->format](&report);
	json_decref(report.findings);
	if (fflush(stdout) || ferror(stdout))
		err(STATUS_SHORT, "cannot write the result");
}

static enum status status_of(const struct path *path)
{
	if (path_outcome(path) == OUTCOME_NO_REPLY)
		return STATUS_NO_REPLY;
	return path_succeeded(path) ? STATUS_OK : STATUS_SHORT;
}

static enum status trace_once(const struct options *options, struct net *net)
{
	static struct path path;

	path.query = &options->query;
	search_path(&options->search, net, &path);
	show(options, &path, NULL);
	return status_of(&path);
}

static enum status watch(const struct options *options, struct net *net)
{
	static struct path paths[2];
	static struct changes changes;

	for (;;) {
		struct path *before = &paths[changes.round % 2];
		struct path *now = &paths[!(changes.round % 2)];
		msec_t next_round = clock_now() + options->interval_ms;

		path_truncate(now, 0);
		*now = (struct path){ .query = &options->query };
		search_path(&options->search, net, now);
		changes_add_round(&changes, before, now);
		show(options, now, &changes);
		if (changes.round == options->rounds)
			return status_of(now);
		poll_until(NULL, 0, next_round);
	}
}

int main(int argc, char **argv)
{
	static struct options options;
	static struct net net;
	enum action action = options_parse(&options, argc, argv);

	if (action == ACTION_TRACE && operands_parse(&options))
		action = ACTION_ERROR;
	switch (action) {
	case ACTION_HELP:
		fputs(options_help, stdout);
		return STATUS_OK;
	case ACTION_VERSION:
		puts("rsvptrace " RSVP_DIAG_VERSION);
		return STATUS_OK;
	case ACTION_ERROR:
		warnx("%s", options.words.error);
		fputs("Try \"rsvptrace --help\".\n", stderr);
		return STATUS_USAGE;
	case ACTION_TRACE:
		break;
	}

	net.alen = options.query.alen;
	net.vrf = options.vrf;
	net.source = options.source;
	net.dscp = options.dscp;
	if (!net_open(&net))
		return STATUS_USAGE;
	if (options.watch)
		return watch(&options, &net);
	return trace_once(&options, &net);
}
