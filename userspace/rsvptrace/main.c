// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <cap-ng.h>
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

/* What is opened while we have the capabilities. @prober is NULL without --probe. */
struct means {
	struct host *host;
	struct net *nets;
	struct prober *prober;
};

/* Each search starts afresh, as a silent hop may have come back. */
static struct path *examine(const struct options *options,
			    const struct means *means,
			    const struct query *query)
{
	struct path *path = NULL;
	bool is_done;

	do {
		struct searcher *searcher = searcher_new(&options->search,
							 means->nets, NULL);

		path_free(path);
		path = search_path(searcher, query);
		is_done = !means->prober || prober_probe(means->prober, path);
		searcher_free(searcher);
	} while (!is_done);
	return path;
}

static enum status trace(const struct options *options,
			 const struct means *means, struct subject *subject,
			 bool opens_round)
{
	struct path *before = subject->path;

	subject->path = examine(options, means, &subject->query);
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
			      const struct targets *targets,
			      const struct means *means)
{
	struct host *host = means->host;
	struct subject *subjects =
		must_allocate(targets->count * sizeof(*subjects));
	enum status worst;

	for (size_t i = 0; i < targets->count; i++) {
		subjects[i].query = options->query;
		query_aim(&subjects[i].query, targets->items[i]);
	}
	for (unsigned int round = 1;; round++) {
		msec_t next_round = host_now(host) + options->interval_ms;

		worst = STATUS_OK;
		for (size_t i = 0; i < targets->count; i++) {
			enum status status = trace(options, means, &subjects[i],
						   !i);

			worst = MAX(worst, status);
		}
		if (!options->watch || round == options->rounds)
			break;
		host->ops->poll(host, NULL, 0, next_round);
	}
	for (size_t i = 0; i < targets->count; i++)
		path_free(subjects[i].path);
	free(subjects);
	return worst;
}

static int trace_all(const struct options *options,
		     const struct targets *targets, const struct means *means,
		     const struct head_end *head)
{
	struct sweep_result result = sweep_run(&(struct sweep_plan){
		.traces.targets = targets,
		.traces.nets = means->nets,
		.traces.query = options->query,
		.traces.search = options->search,
		.traces.rate = options->rate,
		.prober = means->prober,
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

static struct prober *prober_for(const struct options *options,
				 const struct targets *targets,
				 struct host *host)
{
	const struct rsvpdiag_addr *sources = options->probe_sources;
	const struct probe_plan plan = {
		.sources = { sources[0], sources[1] },
		.timeout_ms = options->search.timeout_ms,
		.rate = options->rate,
		.ignored = options->ignored,
		.has_many = options->all && targets->count > 1,
	};

	return options->probe ? prober_new(&plan, host) : NULL;
}

/* The module checks for CAP_NET_ADMIN at each command, not when a socket opens. */
static bool drop_capabilities(bool uses_table)
{
	capng_clear(CAPNG_SELECT_CAPS);
	if (uses_table)
		capng_update(CAPNG_ADD, CAPNG_EFFECTIVE | CAPNG_PERMITTED,
			     CAP_NET_ADMIN);
	if (!capng_apply(CAPNG_SELECT_CAPS))
		return true;
	warn("cannot drop capabilities");
	return false;
}

/* There is a net for each run of targets in the same VRF and family. */
static bool open_means(struct means *means, const struct options *options,
		       const struct targets *targets)
{
	size_t count = 0;

	means->prober = prober_for(options, targets, means->host);
	for (size_t i = 0; i < targets->count; i++) {
		const struct target *target = targets->items[i];
		struct net *net;

		if (i && target_same_net(targets->items[i - 1], target))
			continue;
		means->nets = must_resize(means->nets, ++count, sizeof(*net));
		net = &means->nets[count - 1];
		*net = (struct net){ .host = means->host,
				     .alen = target_alen(target),
				     .vrf = target_vrf(target),
				     .source = options->source,
				     .dscp = options->dscp };
		if (!net_open(net) ||
		    (means->prober && !prober_open(means->prober, net)))
			return false;
	}
	return drop_capabilities(means->prober &&
				 prober_has_table(means->prober));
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
	struct means means = { .host = &host };
	int status = STATUS_USAGE;
	bool is_ready = false;

	if (resolve(&choice, &host)) {
		ask_head_end(&head, &choice, &host);
		is_ready = open_means(&means, options, &choice.targets);
	}
	tasks_begin(&host);
	if (is_ready && (options->all || options->format == FORMAT_CHECK))
		status = trace_all(options, &choice.targets, &means, &head);
	else if (is_ready)
		status = trace_each(options, &choice.targets, &means);
	tasks_end(&host);
	prober_free(means.prober);
	free(means.nets);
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
