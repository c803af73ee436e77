// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "path/memory.h"
#include "resolve.h"
#include "search/system.h"

#define TEXT_WIDTH 100
#define MIN_TEXT_WIDTH 40
#define CLEAR_SCREEN "\033[H\033[J"

enum status {
	STATUS_OK,
	STATUS_SHORT,
	STATUS_USAGE,
	STATUS_NO_REPLY,
	STATUS_SIGNAL = 128
};

static bool is_terminal(int fd)
{
	const char *term = getenv("TERM");

	return isatty(fd) && !(term && !strcmp(term, "dumb"));
}

static bool wants_colour(void)
{
	const char *refusal = getenv("NO_COLOR");

	return is_terminal(STDOUT_FILENO) && !(refusal && *refusal);
}

static unsigned int text_width(void)
{
	struct winsize window;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) ||
	    window.ws_col < MIN_TEXT_WIDTH)
		return TEXT_WIDTH;
	return MIN(window.ws_col, TEXT_WIDTH);
}

static struct report style_of(const struct options *options)
{
	return (struct report){
		.out = stdout,
		.width = text_width(),
		.ignored = options->ignored,
		.verbose = options->verbose,
		.history = options->search.history,
		.since = options->since ? clock_of_day() - options->since : 0,
		.names = options->names,
		.colour = wants_colour(),
	};
}

static void flush_output(void)
{
	if (fflush(stdout) || ferror(stdout))
		err(STATUS_SHORT, "cannot write the result");
}

static enum status status_of(const struct report *report)
{
	if (path_outcome(report->path) == OUTCOME_NO_REPLY)
		return STATUS_NO_REPLY;
	return report_succeeded(report) ? STATUS_OK : STATUS_SHORT;
}

static enum status show(const struct options *options, const struct path *path,
			const struct changes *changes, bool opens_round)
{
	static void (*const printers[])(const struct report *report) = {
		[FORMAT_TEXT] = report_text,
		[FORMAT_JSON] = report_json,
		[FORMAT_DOT] = report_dot,
	};
	struct report report = style_of(options);

	report.changes = changes;
	report_begin(&report, path);
	if (options->format == FORMAT_TEXT) {
		if (changes && opens_round && is_terminal(STDOUT_FILENO))
			fputs(CLEAR_SCREEN, stdout);
		else if (!opens_round || (changes && changes->round > 1))
			putchar('\n');
	}
	printers[options->format](&report);
	report_end(&report);
	flush_output();
	return status_of(&report);
}

static enum status say_it_is_over(void)
{
	warnx("no such session here: it has ended or moved, as --history shows");
	return STATUS_USAGE;
}

/* One target, with what --watch keeps of it from round to round */
struct subject {
	struct query query;
	struct path *path;
	struct changes changes;
};

/* Each search starts afresh, as a silent hop may have come back. */
static enum status trace(const struct options *options, struct net *net,
			 struct subject *subject, bool opens_round)
{
	struct searcher *searcher = searcher_new(&options->search, net, NULL);
	struct path *before = subject->path;

	subject->path = search_path(searcher, &subject->query);
	searcher_free(searcher);
	if (options->watch)
		changes_add_round(&subject->changes, before, subject->path);
	path_free(before);
	if (subject->path->is_over && !options->search.history)
		return say_it_is_over();
	return show(options, subject->path,
		    options->watch ? &subject->changes : NULL, opens_round);
}

/* Returns the worst status of the last round. */
static enum status trace_each(const struct options *options,
			      const struct targets *targets, struct net *net)
{
	struct subject *subjects =
		must_allocate(targets->count * sizeof(*subjects));
	enum status worst;

	for (size_t i = 0; i < targets->count; i++) {
		subjects[i].query = options->query;
		query_aim(&subjects[i].query, targets->items[i]);
	}
	for (unsigned int round = 1;; round++) {
		msec_t next_round = host_now(net->host) + options->interval_ms;

		worst = STATUS_OK;
		for (size_t i = 0; i < targets->count; i++) {
			enum status status = trace(options, net, &subjects[i],
						   !i);

			worst = MAX(worst, status);
		}
		if (!options->watch || round == options->rounds)
			break;
		net->host->ops->poll(net->host, NULL, 0, next_round);
	}
	for (size_t i = 0; i < targets->count; i++)
		path_free(subjects[i].path);
	free(subjects);
	return worst;
}

static int trace_all(const struct options *options,
		     const struct targets *targets, struct net *nets,
		     const struct head_end *head)
{
	struct sweep_result result = sweep_run(&(struct sweep_plan){
		.traces.targets = targets,
		.traces.nets = nets,
		.traces.query = options->query,
		.traces.search = options->search,
		.traces.rate = options->rate,
		.head = head,
		.format = options->format,
		.style = style_of(options),
		.shows_progress = is_terminal(STDERR_FILENO) &&
				  !options->search.quiet,
	});
	int status = result.signal ? STATUS_SIGNAL + result.signal : STATUS_OK;

	if (options->format == FORMAT_CHECK) {
		status = result.state;
	} else {
		flush_output();
		status = result.has_fault ? STATUS_SHORT : status;
		if (result.all_are_over && !options->search.history &&
		    options->words.end > options->words.start)
			status = say_it_is_over();
	}
	if (result.signal)
		_exit(status);
	return status;
}

/* One for each run of targets in the same VRF and family, or NULL on failure */
static struct net *open_nets(const struct options *options,
			     const struct targets *targets, struct host *host)
{
	struct net *nets = must_allocate(sizeof(*nets));
	bool is_open = true;
	size_t count = 0;

	for (size_t i = 0; i < targets->count && is_open; i++) {
		const struct target *target = targets->items[i];

		if (i && target_same_net(targets->items[i - 1], target))
			continue;
		nets = must_resize(nets, count + 1, sizeof(*nets));
		nets[count] = (struct net){ .host = host,
					    .alen = target_alen(target),
					    .vrf = target_vrf(target),
					    .source = options->source,
					    .dscp = options->dscp };
		is_open = net_open(&nets[count++]);
	}
	if (is_open && net_drop_capabilities())
		return nets;
	free(nets);
	return NULL;
}

static bool wants_path(const void *choice, const struct rsvpdiag_path *path,
		       const char *vrf)
{
	return choice_wants(choice, path, vrf);
}

/* With a file or a whole key, this host may have nothing to do with the paths. */
static void ask_head_end(struct head_end *head, const struct choice *choice,
			 struct host *host)
{
	const struct options *options = choice->options;

	if (options->from || (choice->operands->line.is_whole && !options->all))
		return;
	head_end_read(head, host);
	head->is_blind &= options->all;
	if (options->format == FORMAT_PROMETHEUS)
		head_end_read_flaps(head, host, wants_path, choice);
}

static int run(const struct options *options, const struct operands *operands)
{
	struct choice choice = { .options = options, .operands = operands };
	struct host host = { .ops = &system_ops };
	struct head_end head = {};
	struct net *nets = NULL;
	int status = STATUS_USAGE;

	if (resolve(&choice, &host)) {
		ask_head_end(&head, &choice, &host);
		nets = open_nets(options, &choice.targets, &host);
	}
	tasks_begin(&host);
	if (nets && (options->all || options->format == FORMAT_CHECK))
		status = trace_all(options, &choice.targets, nets, &head);
	else if (nets)
		status = trace_each(options, &choice.targets, nets);
	tasks_end(&host);
	free(nets);
	series_free(&head.flaps);
	targets_free(&choice.targets);
	return status;
}

int main(int argc, char **argv)
{
	static struct options options;
	static struct operands operands;
	bool is_check = options_have_check(argv);
	enum action action = options_parse(&options, argc, argv);

	if (is_check)
		check_begin();
	if (action == ACTION_TRACE && operands_parse(&options, &operands))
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
		if (!is_check)
			fputs("Try \"rsvptrace --help\".\n", stderr);
		return STATUS_USAGE;
	default:
		return run(&options, &operands);
	}
}
