// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <string.h>

#include "hindsight.h"
#include "run.h"
#include "timeline.h"

#define TRACES_A_PERIOD 2

/**
 * struct run - the operator's side of a scenario
 * @scenario: itself
 * @seed: that chose it
 * @tally: for the marks
 * @dice: for what is traced, when and where
 * @console: where rsvptrace runs now
 * @began: when it did
 * @limited: how many requests the rate limits had refused by then
 * @swept: a bit for each session that the present sweep has traced
 * @found: a bit for each fault that a trace has named rightly
 */
struct run {
	struct scenario *scenario;
	uint64_t seed;
	struct tally *tally;
	struct dice dice;
	struct console console;
	msec_t began;
	unsigned long limited;
	unsigned int swept, found;
};

struct pending {
	struct run *run;
	struct trial trial;
};

static void note_sent(struct run *run, const struct port *port,
		      const struct signal *signal)
{
	tally_signal(run->tally, signal);
	say_signal(port, signal);
	for (unsigned int i = 0; signal->parts && i < signal->count; i++)
		note_sent(run, port, signal->parts[i].meaning);
}

static void on_signal(void *arg, const struct port *port, bool outgoing,
		      const struct signal *signal)
{
	struct run *run = arg;

	site_sees(site_of(run->scenario, port->router), signal);
	if (outgoing)
		note_sent(run, port, signal);
}

static unsigned long count_limited(struct scenario *scenario)
{
	unsigned long count = 0;

	for_each_router(router, &scenario->network)
		if (site_of(scenario, router)->station)
			count += station_rate_limited(
				site_of(scenario, router)->station);
	return count;
}

static void hear(void *arg)
{
	struct pending *pending = arg;
	struct ruling ruling = judge(&pending->trial);
	struct run *run = pending->run;

	say_ruling(&pending->trial, &ruling);
	tally_ruling(run->tally, &pending->trial, &ruling, run->seed);
	for_each_subject(subject, run->scenario->truth)
		if (subject->sender == pending->trial.sender)
			subject->was_named |= ruling.found;
	if (!(ruling.found & ~run->found))
		return;
	run->found |= ruling.found;
	tally_found(run->tally,
		    run->scenario->incidents[__builtin_ctz(ruling.found)].kind,
		    ruling.periods);
}

static struct question question_about(struct sender *sender,
				      const struct router *alias)
{
	struct question question = {};

	encode_session(question.session, sender->flow);
	encode_sender(question.sender,
		      &(struct identity){ .sender = sender, .alias = alias });
	return question;
}

static bool is_about(const struct question *question, struct sender *sender,
		     const struct router *alias)
{
	struct question own = question_about(sender, alias);

	return !memcmp(own.session, question->session, sizeof(own.session)) &&
	       !memcmp(own.sender, question->sender, sizeof(own.sender));
}

/* A sweep also finds the paths that other routers have put their address in. */
static bool is_of(const struct question *question, struct sender *sender)
{
	for_each_router(alias, sender->router->network)
		if (sender->flow->kind == FLOW_P2MP &&
		    is_about(question, sender, alias))
			return true;
	return is_about(question, sender, NULL);
}

/* NULL for a backup, which is an LSP of its own */
static const struct sender *sender_in(struct scenario *scenario,
				      const struct question *question)
{
	for_each_flow(flow, &scenario->model) {
		for_each_sender(sender, flow) {
			if (is_of(question, sender))
				return sender;
			if (is_about(question, sender,
				     flow->backup.repair_point))
				return NULL;
		}
	}
	errx(2, "a sweep has traced a path that was never signalled");
}

/* The truth is of the ways that lead to receivers, and not of a tree's old branches. */
static bool can_be_judged(const struct trial *trial)
{
	const struct sender *sender = trial->sender;

	return sender &&
	       (sender->flow->kind != FLOW_MULTICAST ||
		is_on_tree(trial->last_hop, sender->router, sender->receivers));
}

static void on_verdict(void *arg, const struct verdict *verdict)
{
	struct run *run = arg;
	struct scenario *scenario = run->scenario;
	struct world *world = &scenario->world;
	struct pending *pending = world_alloc(world, sizeof(*pending));

	pending->run = run;
	pending->trial = (struct trial){
		.scenario = scenario,
		.verdict = *verdict,
		.sender = sender_in(scenario, &verdict->question),
		.last_hop = router_with(&scenario->network,
					&verdict->question.last_hop),
		.console = run->console.router,
		.began = run->began,
		.ended = world->now,
		.was_limited = count_limited(scenario) != run->limited,
	};
	for_each_flow(flow, &scenario->model)
		if (!memcmp(question_about(flow->senders, NULL).session,
			    verdict->question.session,
			    sizeof(verdict->question.session)))
			run->swept |= 1U << flow->index;
	if (can_be_judged(&pending->trial))
		world_at(world, world->now + GRACE, hear, pending);
	else
		run->tally->unjudged++;
}

/* The first session comes up most, and what is not signalled only now and then. */
static const struct subject *choose_subject(struct run *run)
{
	struct truth *truth = run->scenario->truth;
	const struct subject *subject;

	do {
		subject = &truth->subjects[dice_range(
			&run->dice, 0, truth->subject_count - 1)];
	} while (subject->sender->flow->has_short_session ||
		 (subject->sender->flow->index &&
		  dice_percent(&run->dice, 70)) ||
		 (!subject->sender->is_on && dice_percent(&run->dice, 85)));
	return subject;
}

/* To leave out a broken LSP of one's own is to say that there is no such session. */
static void sweep(struct run *run)
{
	run->swept = 0;
	trace_all(&run->console, on_verdict, run);
	for_each_subject(subject, run->scenario->truth) {
		struct sender *sender = subject->sender;
		struct verdict none = { .question = question_about(sender,
								   NULL),
					.forgets = true };

		none.question.last_hop = subject->receiver->id;
		if (sender->router == run->console.router &&
		    subject->was_named && flow_has_labels(sender->flow) &&
		    sender->is_on && subject->broken.until == NEVER &&
		    !(run->swept & 1U << sender->flow->index))
			on_verdict(run, &none);
	}
}

static routers_t choose_skipped(struct scenario *scenario)
{
	routers_t bare = 0;

	if (!scenario->uses_skip || spare_chance(scenario, 70))
		return 0;
	for_each_router(router, &scenario->network)
		if (!site_of(scenario, router)->has_module)
			bare |= router_bit(router);
	return bare;
}

static void choose_probe(struct run *run, const struct subject *subject)
{
	const struct sender *sender = subject->sender;
	bool probes = run->scenario->tests_forwarding &&
		      sender->flow->kind == FLOW_LSP &&
		      run->console.router == sender->router &&
		      run->console.station && spare_chance(run->scenario, 40);

	run->console.probed = probes ? subject->receiver : NULL;
	run->console.slot = label_slot(sender);
	run->tally->features[SAW_PROBE] += probes;
}

static void trace(struct run *run)
{
	const struct subject *subject = choose_subject(run);
	struct question question = question_about(subject->sender, NULL);
	struct scenario *scenario = run->scenario;
	struct network *network = &scenario->network;
	struct console *console = &run->console;
	struct verdict verdict;

	console->router = subject->sender->router;
	if (dice_percent(&run->dice, 35))
		console->router = &network->routers[dice_range(
			&run->dice, 0, network->router_count - 1)];
	console->station = site_of(scenario, console->router)->station;
	console->skipped = choose_skipped(scenario);
	run->tally->features[SAW_SKIP] += !!console->skipped;
	run->began = scenario->world.now;
	run->limited = count_limited(scenario);
	if (console->station && dice_percent(&run->dice, 8)) {
		sweep(run);
		return;
	}
	if (flow_is_tree(subject->sender->flow))
		question.last_hop = subject->receiver->id;
	choose_probe(run, subject);
	trace_one(console, &question, &verdict);
	on_verdict(run, &verdict);
}

/* Operators look soon after something has happened, too. */
static msec_t next_trace(struct run *run)
{
	struct scenario *scenario = run->scenario;
	msec_t now = scenario->world.now;
	msec_t next = now + dice_range(&run->dice, 1,
				       2 * scenario->period / TRACES_A_PERIOD);

	for_each_incident(incident, scenario) {
		msec_t change = incident->stands ? incident->ends :
						   incident->begins;

		if (change > now && dice_percent(&run->dice, 50))
			next = earlier(next, change + dice_range(&run->dice, 0,
								 10 * SECOND));
	}
	return next;
}

static bool has_recovered(struct scenario *scenario)
{
	for_each_subject(subject, scenario->truth)
		if (subject->sender->is_on && subject->broken.until == NEVER)
			return false;
	return true;
}

/* If the model stayed broken with no fault left, its truth would excuse anything. */
static void require_recovery(struct scenario *scenario)
{
	struct world *world = &scenario->world;
	msec_t limit;

	for_each_incident(incident, scenario)
		world_run(world, incident->ends);
	limit = world->now + 4 * LIFETIME(scenario->period);
	while (!has_recovered(scenario))
		if (!world_step(world, limit))
			errx(2, "the model has not recovered");
}

static void look_back(struct run *run, const struct subject *subject)
{
	struct question question = question_about(subject->sender, NULL);
	struct scenario *scenario = run->scenario;
	struct told_outage outages[MAX_OUTAGES];
	struct ruling ruling;
	unsigned int count;

	run->console.router = subject->sender->router;
	run->console.skipped = choose_skipped(scenario);
	run->console.station = site_of(scenario, run->console.router)->station;
	if (flow_is_tree(subject->sender->flow))
		question.last_hop = subject->receiver->id;
	count = trace_history(&run->console, &question, outages);
	ruling = judge_history(scenario, subject, outages, count);
	if (!ruling.why)
		return;
	world_say(&scenario->world, "%s, %s: %u.%u", mark_names[ruling.mark],
		  ruling.why, subject->sender->flow->index,
		  subject->sender->index);
	tally_history(run->tally, scenario, &ruling, run->seed);
}

void run_scenario(struct scenario *scenario, uint64_t seed, struct tally *tally)
{
	struct run run = { .scenario = scenario, .seed = seed, .tally = tally };
	struct world *world = &scenario->world;

	run.dice.state = dice_roll(&scenario->dice);
	run.console.dice.state = dice_roll(&scenario->dice);
	scenario->network.on_signal = on_signal;
	scenario->network.arg = &run;
	say_layout(scenario);
	tally_scenario(tally, scenario);
	truth_begin(scenario);
	scenario_start(scenario);
	for (msec_t at = next_trace(&run); at < scenario->ends;
	     at = next_trace(&run)) {
		world_run(world, at);
		trace(&run);
	}
	world_run(world, world->now + GRACE);
	require_recovery(scenario);
	for_each_subject(subject, scenario->truth)
		if (subject->sender->is_on &&
		    !subject->sender->flow->has_short_session)
			look_back(&run, subject);
	scenario_end(scenario);
}
