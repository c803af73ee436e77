// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The simulator's judge, given made-up verdicts in the scenes of scenes.c:
 * r1 --- r2 --- r3 --- r4, with R = 5 s and so a deadline of 31.25 s.
 */
#include <string.h>

#include "../sim/hindsight.h"
#include "unit.h"

#define DEAD "Its RSVP daemon is dead or stuck"
#define DENIED "nor has the sender"
#define FILTERED "Its RSVP daemon is dead, absent or filtered"

/* @router is from 1, or 0 for no address. @bare has a bit for each without a module. */
static const struct example {
	const char *scene;
	int second;
	enum mark mark;
	const char *kind;
	int router;
	const char *text;
	enum problem problem;
	routers_t bare;
} examples[] = {
	{ "healthy", 10, RIGHT, "", 0, "", 0, 0 },
	{ "healthy", 0, RIGHT, "no-path", 4, "", 0, 0 },
	{ "healthy", 10, WRONG, "no-path", 4, "", 0, 0 },
	{ "healthy", 10, WRONG, "no-path", 0, "", 0, 0 },
	{ "healthy", 10, WRONG, "no-reservation", 2, "", 0, 0 },
	{ "healthy", 10, WRONG, "silent-hop", 2, "", 0, 0 },
	{ "healthy", 10, RIGHT, "silent-hop", 2, "", 0, 0x2 },
	{ "healthy", 10, WRONG, "silent-hop", 0, "", 0, 0 },
	{ "healthy", 10, WRONG, "silent-hop", 0, "", 0, 0x2 },
	{ "healthy", 10, RIGHT, "silent-hop", 0, "", 0, 0x8 },
	{ "teardown", 10, RIGHT, "no-path", 4, "", 0, 0 },
	{ "teardown", 10, WRONG, "not-signalling", 1, DEAD, 0, 0 },
	/* r3 refuses until 45 s. */
	{ "refused", 10, RIGHT, "refused", 3, "", NO_BANDWIDTH, 0 },
	{ "refused", 10, WRONG, "refused", 3, "", POLICY_REJECTION, 0 },
	{ "refused", 10, WRONG, "refused", 2, "", NO_BANDWIDTH, 0 },
	{ "refused", 10, WRONG, "not-signalling", 3, DEAD, 0, 0 },
	{ "refused", 10, RIGHT, "no-reservation", 3, "", 0, 0 },
	{ "refused", 10, WRONG, "no-path", 3, "", 0, 0 },
	{ "refused", 10, WRONG, "no-reservation", 2, "", 0, 0 },
	{ "refused", 32, UNSURE, "", 0, "", 0, 0 },
	{ "refused", 33, LATE, "", 0, "", 0, 0 },
	{ "refused", 33, LATE, "no-reservation", 0, "", 0, 0 },
	{ "refused", 33, LATE, "", 0, "", 0, 0x6 },
	{ "refused", 33, UNSURE, "", 0, "", 0, 0xe },
	{ "refused", 76, UNSURE, "refused", 3, "", NO_BANDWIDTH, 0 },
	{ "refused", 77, LATE, "refused", 3, "", NO_BANDWIDTH, 0 },
	{ "refused", 77, RIGHT, "", 0, "", 0, 0 },
	/* r3 is dead from 15 s, or drops Paths from 5 s. */
	{ "transit_killed", 10, WRONG, "not-signalling", 3, DEAD, 0, 0 },
	{ "transit_killed", 20, RIGHT, "not-signalling", 3, DEAD, 0, 0 },
	{ "transit_killed", 20, WRONG, "not-signalling", 2, DEAD, 0, 0 },
	{ "transit_killed", 20, WRONG, "silent-hop", 3, "", 0, 0 },
	{ "transit_killed", 50, WRONG, "no-path", 4, "", 0, 0 },
	{ "path_filtered", 35, RIGHT, "not-signalling", 3, FILTERED, 0, 0 },
	{ "path_filtered", 35, RIGHT, "no-path", 3, "", 0, 0 },
	{ "path_filtered", 35, WRONG, "no-path", 3, DENIED, 0, 0 },
	{ "path_filtered", 35, WRONG, "no-reservation", 3, "", 0, 0 },
	{ "path_filtered", 35, WRONG, "not-signalling", 3,
	  "the Resv is filtered", 0, 0 },
	{ "path_filtered", 35, UNSURE, "silent-hop", 3, "", 0, 0x4 },
	{ "path_filtered", 35, WRONG, "not-signalling", 3, DEAD, 0, 0 },
};

static void note_sighting(void *arg, const struct port *port, bool outgoing,
			  const struct signal *signal)
{
	(void)outgoing;
	site_sees(site_of(arg, port->router), signal);
}

static void play(struct scenario *scenario, const char *scene, routers_t bare,
		 msec_t until)
{
	assert_true(set_scene(scenario, scene, 1));
	for_each_router(router, &scenario->network)
		site_of(scenario, router)->has_module = !(bare &
							  router_bit(router));
	scenario->network.on_signal = note_sighting;
	scenario->network.arg = scenario;
	truth_begin(scenario);
	scenario_start(scenario);
	world_run(&scenario->world, until);
}

static struct ruling try(const struct example *example)
{
	struct scenario scenario = {};
	struct router *routers = scenario.network.routers;
	struct trial trial = {
		.scenario = &scenario,
		.sender = scenario.model.flows->senders,
		.last_hop = &routers[3],
		.began = example->second * SECOND,
		.ended = example->second * SECOND,
		.verdict.message = RESV_ERR,
		.verdict.no_such_session = strstr(example->text, DENIED),
		.verdict.code = example->problem >> 16,
		.verdict.value = example->problem & 0xffff,
	};
	struct ruling ruling;

	play(&scenario, example->scene, example->bare, trial.ended + GRACE);
	snprintf(trial.verdict.kind, sizeof(trial.verdict.kind), "%s",
		 example->kind);
	snprintf(trial.verdict.text, sizeof(trial.verdict.text), "%s",
		 example->text);
	trial.verdict.hop = routers[3].id;
	if (example->router)
		trial.verdict.address = routers[example->router - 1].id;
	ruling = judge(&trial);
	scenario_end(&scenario);
	return ruling;
}

TEST(marks)
{
	for (const struct example *each = examples; each < END(examples);
	     each++) {
		struct ruling ruling = try(each);

		if (ruling.mark != each->mark)
			fail_msg("%s at %d s, \"%s\" at r%d: %s, as it %s",
				 each->scene, each->second, each->kind,
				 each->router, mark_names[ruling.mark],
				 ruling.why);
	}
}

/* r3 is dead from 15 to 60 s. @router is from 1, or 0 for none. */
static const struct {
	const char *kind;
	int router, start, end;
	enum mark mark;
} outages[] = {
	{ "not-signalling", 3, 15, 62, RIGHT },
	{ "not-signalling", 3, 20, 62, RIGHT },
	{ "not-signalling", 3, 21, 62, LATE },
	{ "not-signalling", 3, 9, 62, LATE },
	{ "unknown", 0, 15, 62, LATE },
	{ "not-signalling", 2, 15, 62, WRONG },
	{ "refused", 3, 15, 62, WRONG },
	{ "not-signalling", 3, 2, 8, WRONG },
};

TEST(marks_of_history)
{
	struct scenario scenario = {};
	struct router *routers = scenario.network.routers;

	play(&scenario, "transit_killed", 0, 100 * SECOND);
	for (size_t i = 0; i < (size_t)(END(outages) - outages); i++) {
		struct told_outage told = { .start = outages[i].start * SECOND,
					    .end = outages[i].end * SECOND };

		snprintf(told.kind, sizeof(told.kind), "%s", outages[i].kind);
		if (outages[i].router)
			told.router = routers[outages[i].router - 1].id;
		for_each_subject(subject, scenario.truth)
			assert_string_equal(
				mark_names[judge_history(&scenario, subject,
							 &told, 1)
						   .mark],
				mark_names[outages[i].mark]);
	}
	scenario_end(&scenario);
}

/* Only a fault that a trace has named, and that still stands, can be forgotten. */
static enum mark forget(int second, bool was_named)
{
	struct scenario scenario = {};
	struct trial trial = {
		.scenario = &scenario,
		.sender = scenario.model.flows->senders,
		.last_hop = &scenario.network.routers[3],
		.began = second * SECOND,
		.ended = second * SECOND,
		.verdict.forgets = true,
	};
	enum mark mark;

	play(&scenario, "transit_killed", 0, trial.ended + GRACE);
	for_each_subject(subject, scenario.truth)
		subject->was_named = was_named;
	mark = judge(&trial).mark;
	scenario_end(&scenario);
	return mark;
}

TEST(a_lasting_fault_must_not_decay)
{
	assert_int_equal(forget(50, true), WRONG);
	assert_int_equal(forget(50, false), LATE);
	assert_int_equal(forget(100, true), RIGHT);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(marks),
		cmocka_unit_test(marks_of_history),
		cmocka_unit_test(a_lasting_fault_must_not_decay),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
