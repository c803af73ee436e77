// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* This stands in for rsvptrace's main.c: it fills in verdicts where that prints. */
#include <err.h>
#include <stdlib.h>

#include "client.h"
#include "machine.h"
#include "objects/evidence.h"
#include "rsvptrace/analyse/blame.h"
#include "rsvptrace/report/timeline.h"
#include "rsvptrace/resolve.h"
#include "rsvptrace/sweep/routers.h"

/* How long to wait before we look again whether a sweep has ended */
#define SWEEP_PATIENCE (60 * SECOND)
#define PROBES 3

/* One command, from its words to its targets */
struct run {
	struct client client;
	struct options options;
	struct operands operands;
	struct choice choice;
};

/* Who hears of a sweep's traces, and the routers that it has blamed so far */
struct audience {
	void (*fn)(void *arg, const struct verdict *verdict);
	void *arg;
	struct routers culprits;
};

/* A hop that agrees with itself can still differ from the label of the next. */
static const char *difference_at(const struct hop *hop)
{
	unsigned int state = hop->evidence.forwarding.state;

	return forwarding_name(state > RSVPDIAG_FORWARDING_AGREES ?
				       state :
				       RSVPDIAG_FORWARDING_OTHER_LABEL);
}

static void read_cause(struct verdict *verdict, const struct path *path,
		       const struct finding *cause)
{
	char *text = finding_text(path, cause);

	snprintf(verdict->kind, sizeof(verdict->kind), "%s",
		 kind_names[cause->kind]);
	snprintf(verdict->text, sizeof(verdict->text), "%s", text);
	free(text);
	verdict->address = ip_from(cause->address.bytes, cause->address.len);
	if (cause->kind == NOT_FORWARDING)
		verdict->difference = difference_at(cause->hop);
	verdict->node = ip_from(cause->node.bytes, cause->node.len);
	verdict->hop = ip_from(hop_address(cause->hop)->bytes,
			       path->query->alen);
	if (!cause->error)
		return;
	verdict->message = cause->error->type;
	verdict->code = cause->error->code;
	verdict->value = cause->error->value;
}

static bool lost_sure_probe(const struct path *path)
{
	return path->probe.sent && !path->probe.received &&
	       (path->probe.returned_before ||
		(path->count &&
		 hop_says(path->hops, RSVPDIAG_EVIDENCE_RETURNS_PROBES)));
}

static void read_report(struct verdict *verdict, const struct report *report)
{
	const struct query *query = report->path->query;
	struct question *question = &verdict->question;

	*verdict = (struct verdict){
		.reached_sender = path_outcome(report->path) == OUTCOME_SENDER,
		.forgets = report_lacks_session(report),
		.no_such_session = path_is_denied(report->path),
	};
	memcpy(question->session, query->session,
	       rsvp_object_len(query->session));
	memcpy(question->sender, query->sender, rsvp_object_len(query->sender));
	question->last_hop = ip_from(query->last_hop.bytes, query->alen);
	verdict->lost_sure_probe = lost_sure_probe(report->path);
	for_each_finding(finding, &report->analysis)
		verdict->is_unknown |= finding->kind == NOTE_UNKNOWN;
	if (report->analysis.cause)
		read_cause(verdict, report->path, report->analysis.cause);
}

static void skip_router(struct search *search, struct router *router)
{
	for (unsigned int ifindex = LOOPBACK_IFINDEX;
	     machine_has_device(router, ifindex); ifindex++)
		search->skips[search->n_skips++] = (struct prefix){
			machine_addr(router,
				     device_address(router,
						    machine_device(router,
								   ifindex))),
			8 * router->network->alen
		};
}

static void run_begin(struct run *run, struct console *console)
{
	client_begin(&run->client, console);
	options_init(&run->options);
	run->options.search.quiet = true;
	for_each_router(router, console->router->network)
		if (console->skipped & router_bit(router))
			skip_router(&run->options.search, router);
	run->operands = (struct operands){};
	run->choice = (struct choice){ .options = &run->options,
				       .operands = &run->operands };
}

/* rsvptrace has said what is wrong, which is a mistake in the simulator. */
static void run_resolve(struct run *run)
{
	if (!resolve(&run->choice, &run->client.host))
		errx(2, "rsvptrace refused its operands");
}

static void run_end(struct run *run)
{
	targets_free(&run->choice.targets);
	client_end(&run->client);
}

static void set_operands(struct operands *operands, const struct router *router,
			 const struct question *question)
{
	operands->has_key = true;
	operands->line.is_whole = true;
	operands->line.path.key.session = question->session;
	operands->line.path.key.sender = question->sender;
	if (!ip_equal(&question->last_hop, &(struct ip){}))
		operands->place.last_hop = machine_addr(router,
							&question->last_hop);
}

static struct path *search(struct run *run, const struct question *question)
{
	struct searcher *searcher;
	struct path *path;

	set_operands(&run->operands, run->client.console->router, question);
	run_resolve(run);
	query_aim(&run->options.query, *run->choice.targets.items);
	searcher = searcher_new(&run->options.search, &run->client.net, NULL);
	path = search_path(searcher, &run->options.query);
	searcher_free(searcher);
	return path;
}

/* A replay shows the history that a verdict rests on. */
static void say_history(const struct console *console, struct report report)
{
	report.out = machine_world(console->router)->timeline;
	report.verbose = true;
	if (report.out && report.analysis.story &&
	    (report.history || machine_world(console->router)->tells_changes))
		timeline_text(&report);
}

/* The packets are not modelled, but only what the label tables would do with them. */
static struct self_ping probe(struct console *console)
{
	enum fate fate = walk_labels(console->router, console->slot,
				     console->probed);
	routers_t *returned = &console->returned[console->router->index];
	struct self_ping ping = {
		.was_asked = true,
		.returned_before = *returned & router_bit(console->probed),
	};

	if (fate == NEVER_SENT) {
		ping.obstacle = "the LSP has no label";
		return ping;
	}
	ping.sent = PROBES;
	if (fate != DROPPED && console->probed->returns_probes) {
		ping.received = PROBES;
		*returned |= router_bit(console->probed);
	}
	return ping;
}

void trace_one(struct console *console, const struct question *question,
	       struct verdict *verdict)
{
	struct report report = {};
	struct path *path;
	struct run run;

	run_begin(&run, console);
	path = search(&run, question);
	if (console->probed)
		path->probe = probe(console);
	report_begin(&report, path);
	read_report(verdict, &report);
	say_history(console, report);
	report_end(&report);
	path_free(path);
	run_end(&run);
}

static struct told_outage read_outage(const struct outage *outage,
				      const struct router *router)
{
	msec_t epoch = machine_clock_offset(router) + UPTIME;
	struct told_outage told = {
		.start = (outage->cause.moment ? outage->cause.time :
						 outage->start) -
			 epoch,
		.end = outage->end == NEVER ? NEVER : outage->end - epoch,
		.router = ip_from(outage->cause.router.bytes,
				  outage->cause.router.len),
	};

	snprintf(told.kind, sizeof(told.kind), "%s",
		 failure_name(outage->cause.failure));
	return told;
}

unsigned int trace_history(struct console *console,
			   const struct question *question,
			   struct told_outage outages[MAX_OUTAGES])
{
	struct report report = { .history = true };
	unsigned int count = 0;
	struct path *path;
	struct run run;

	run_begin(&run, console);
	run.options.search.history = true;
	path = search(&run, question);
	report_begin(&report, path);
	for_each_outage(outage, report.analysis.story)
		if (count < MAX_OUTAGES)
			outages[count++] = read_outage(outage, console->router);
	for_each_moment(moment, report.analysis.story) {
		struct outage event = { .end = NEVER,
					.cause = blame_of(report.analysis.story,
							  moment) };

		if (!event.cause.moment || count == MAX_OUTAGES)
			continue;
		outages[count] = read_outage(&event, console->router);
		outages[count++].is_event = true;
	}
	say_history(console, report);
	report_end(&report);
	path_free(path);
	run_end(&run);
	return count;
}

static void on_traced(void *arg, struct target *const *target,
		      const struct path *path)
{
	struct audience *audience = arg;
	struct report report = {};
	struct verdict verdict;

	(void)target;
	if (path->is_over)
		return;
	report_begin(&report, path);
	if (report.analysis.cause)
		routers_blame(&audience->culprits, path, report.analysis.cause);
	read_report(&verdict, &report);
	report_end(&report);
	audience->fn(audience->arg, &verdict);
}

static void sweep(struct run *run, struct audience *audience)
{
	const struct launch_plan plan = {
		.targets = &run->choice.targets,
		.nets = &run->client.net,
		.query = run->options.query,
		.search = run->options.search,
		.rate = run->options.rate,
	};
	struct launch launch = { .plan = &plan,
				 .traced = on_traced,
				 .arg = audience };

	launch_start(&launch);
	while (!launch.done)
		launch_wait(&launch, SWEEP_PATIENCE);
	launch_free(&launch);
}

void trace_all(struct console *console,
	       void (*fn)(void *arg, const struct verdict *verdict), void *arg)
{
	struct audience audience = { .fn = fn, .arg = arg };
	struct run run;

	run_begin(&run, console);
	run.options.all = true;
	run_resolve(&run);
	if (run.choice.targets.count)
		sweep(&run, &audience);
	routers_free(&audience.culprits);
	run_end(&run);
}
