// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The simulator's judge, given made-up verdicts in the scenes of scenes.c:
 * r1 --- r2 --- r3 --- r4, with R = 5 s and so a deadline of 31.25 s.
 */
#include <netinet/in.h>
#include <string.h>

#include "../sim/hindsight.h"
#include "unit.h"

#define DEAD "Its RSVP daemon is dead or stuck"
#define DENIED "nor has the sender"
#define FILTERED "Its RSVP daemon is dead, absent or filtered"
#define SILENT "dead, stuck or filtered, or its link drops messages"
#define SKIPPED "across 1 router without RSVP, which is dead or absent"
#define SET_DOWN "is set down"
#define NO_CARRIER "has lost carrier"
#define SURE_PROBE "a probe that should return is lost"

/*
 * @router is from 1, or 0 for no address. @text is also the difference of
 * "not-forwarding", and may end in the number of the cause's other node. @bare has a
 * bit for each router without a module.
 */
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
	/* A router without the module is judged by its neighbours. */
	{ "path_filtered", 35, RIGHT, "not-signalling", 3, SILENT, 0, 0x4 },
	{ "path_filtered", 35, WRONG, "not-signalling", 2, SILENT, 0, 0x6 },
	{ "link_drops_all", 35, RIGHT, "not-signalling", 2, SILENT, 0, 0x2 },
	{ "healthy", 10, WRONG, "not-signalling", 3, SILENT, 0, 0x4 },
	{ "refused", 33, LATE, "not-signalling", 3, SILENT, 0, 0x4 },
	{ "refused", 33, WRONG, "not-signalling", 3, SILENT, 0, 0 },
	/* From 10 s, r4 has set its link down, or that from r1 to r2 has no carrier. */
	{ "link_set_down", 20, RIGHT, "link-down", 4, SET_DOWN, 0, 0 },
	{ "link_set_down", 20, RIGHT, "link-down", 4, SET_DOWN " to r3", 0, 0 },
	{ "link_set_down", 20, WRONG, "link-down", 4, SET_DOWN " to r2", 0, 0 },
	{ "link_set_down", 20, WRONG, "link-down", 4, SET_DOWN " to r4", 0, 0 },
	{ "link_set_down", 20, WRONG, "link-down", 4, NO_CARRIER, 0, 0 },
	{ "link_set_down", 20, RIGHT, "link-down", 3, NO_CARRIER, 0, 0 },
	{ "link_set_down", 20, WRONG, "link-down", 3, SET_DOWN, 0, 0 },
	{ "link_set_down", 20, WRONG, "link-down", 3, "", 0, 0 },
	{ "link_set_down", 20, WRONG, "link-down", 2, NO_CARRIER, 0, 0 },
	{ "link_set_down", 20, WRONG, "link-down", 0, NO_CARRIER, 0, 0 },
	{ "link_set_down", 5, WRONG, "link-down", 4, SET_DOWN, 0, 0 },
	{ "link_set_down", 20, WRONG, "not-signalling", 3, SILENT, 0, 0 },
	{ "link_set_down", 20, RIGHT, "not-signalling", 3, SILENT, 0, 0x4 },
	{ "link_set_down", 20, WRONG, "not-signalling", 0, SKIPPED, 0, 0 },
	{ "carrier_lost", 20, RIGHT, "link-down", 2, NO_CARRIER, 0, 0 },
	{ "carrier_lost", 20, WRONG, "link-down", 2, SET_DOWN, 0, 0 },
	{ "link_drops_all", 20, WRONG, "link-down", 3, NO_CARRIER, 0, 0 },
	/* The down link leaves routers without a route. From 10 s, r2 loses its own. */
	{ "link_set_down", 20, UNSURE, "no-route", 1, "", 0, 0 },
	{ "link_set_down", 45, LATE, "no-route", 1, "", 0, 0 },
	{ "link_set_down", 20, WRONG, "no-route", 4, "", 0, 0 },
	{ "link_set_down", 20, UNSURE, "refused", 2, "", NO_ROUTE_AVAILABLE,
	  0 },
	{ "link_set_down", 20, UNSURE, "refused", 3, "", NO_ROUTE_AVAILABLE,
	  0 },
	{ "link_set_down", 20, WRONG, "refused", 4, "", NO_ROUTE_AVAILABLE, 0 },
	{ "route_lost", 20, RIGHT, "no-route", 2, "", 0, 0 },
	{ "route_lost", 20, RIGHT, "refused", 2, "", NO_ROUTE_AVAILABLE, 0 },
	{ "route_lost", 20, WRONG, "no-route", 3, "", 0, 0 },
	{ "route_lost", 20, WRONG, "no-route", 0, "", 0, 0 },
	{ "route_lost", 20, WRONG, "not-signalling", 2, FILTERED, 0, 0 },
	{ "route_lost", 5, WRONG, "no-route", 2, "", 0, 0 },
	/* r3 has no daemon, and the LSP looks up. */
	{ "skipped", 20, RIGHT, "not-signalling", 3, SKIPPED, 0, 0 },
	{ "skipped", 20, WRONG, "not-signalling", 4, SKIPPED, 0, 0 },
	{ "skipped", 40, LATE, "not-signalling", 0, SKIPPED, 0, 0 },
	{ "skipped", 40, LATE, "", 0, "", 0, 0 },
	{ "skipped_unnamed", 40, RIGHT, "not-signalling", 0, SKIPPED, 0, 0 },
	{ "path_filtered", 35, WRONG, "not-signalling", 3,
	  SKIPPED " or filtered", 0, 0 },
	/* r2's table is spoiled from 10 to 40 s. */
	{ "no_label_route", 20, RIGHT, "not-forwarding", 2, "no-route", 0, 0 },
	{ "wrong_next_hop", 20, RIGHT, "not-forwarding", 2, "other-next-hop", 0,
	  0 },
	{ "dead_next_hop", 20, RIGHT, "not-forwarding", 2, "dead-next-hop", 0,
	  0 },
	{ "input_off", 20, RIGHT, "not-forwarding", 2, "input-off", 0, 0 },
	{ "wrong_label", 20, RIGHT, "not-forwarding", 2, "other-label", 0, 0 },
	{ "wrong_label", 20, WRONG, "not-forwarding", 2, "no-route", 0, 0 },
	{ "wrong_label", 20, WRONG, "not-forwarding", 3, "no-route", 0, 0 },
	{ "wrong_label", 5, WRONG, "not-forwarding", 2, "other-label", 0, 0 },
	{ "wrong_label", 20, WRONG, "not-signalling", 2, SILENT, 0, 0x2 },
	{ "wrong_label", 20, WRONG, "no-path", 0, "", 0, 0 },
	{ "wrong_label", 12, UNSURE, "", 0, "", 0, 0 },
	{ "wrong_label", 13, LATE, "", 0, "", 0, 0 },
	{ "wrong_label", 13, LATE, "black-hole", 0, "", 0, 0 },
	{ "wrong_label", 13, UNSURE, "", 0, "", 0, 0x2 },
	{ "wrong_label", 42, UNSURE, "not-forwarding", 2, "other-label", 0, 0 },
	{ "wrong_label", 43, LATE, "not-forwarding", 2, "other-label", 0, 0 },
	{ "no_label_route", 13, LATE, "", 0, "", 0, 0 },
	{ "wrong_next_hop", 13, LATE, "", 0, "", 0, 0 },
	{ "dead_next_hop", 13, LATE, "", 0, "", 0, 0 },
	{ "input_off", 13, LATE, "", 0, "", 0, 0 },
	{ "healthy", 1, WRONG, "not-forwarding", 2, "no-route", 0, 0 },
	{ "skipped", 20, UNSURE, "not-forwarding", 3, "no-route", 0, 0 },
	/* From 30 s, only a probe can tell. */
	{ "black_hole", 40, RIGHT, "black-hole", 0, "", 0, 0 },
	{ "black_hole", 40, UNSURE, "", 0, "", 0, 0 },
	{ "black_hole", 40, LATE, "", 0, SURE_PROBE, 0, 0 },
	{ "black_hole", 20, WRONG, "black-hole", 0, "", 0, 0 },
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

/* A packet of the trace, which may find no route */
static void send_to_tail(struct router *routers)
{
	router_send(routers, &(struct datagram){ .from = routers[0].id,
						 .to = routers[3].id,
						 .protocol = IPPROTO_UDP,
						 .ttl = FIRST_TTL });
}

static void make_up(struct verdict *verdict, const struct example *example,
		    const struct router *routers)
{
	const char *node = strstr(example->text, " to r");

	*verdict = (struct verdict){
		.hop = routers[3].id,
		.difference = example->text,
		.message = example->problem == NO_ROUTE_AVAILABLE ? PATH_ERR :
								    RESV_ERR,
		.no_such_session = strstr(example->text, DENIED),
		.lost_sure_probe = strstr(example->text, SURE_PROBE),
		.code = example->problem >> 16,
		.value = example->problem & 0xffff,
	};
	snprintf(verdict->kind, sizeof(verdict->kind), "%s", example->kind);
	snprintf(verdict->text, sizeof(verdict->text), "%s", example->text);
	if (example->router)
		verdict->address = routers[example->router - 1].id;
	if (node)
		verdict->node = routers[node[strlen(" to r")] - '1'].id;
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
	};
	struct ruling ruling;

	play(&scenario, example->scene, example->bare, trial.began);
	if (!strcmp(example->kind, "no-route"))
		send_to_tail(routers);
	world_run(&scenario.world, trial.ended + GRACE);
	make_up(&trial.verdict, example, routers);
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

/* @router is from 1, or 0 for none. */
static const struct outage_example {
	const char *scene, *kind;
	int router, start, end;
	enum mark mark;
} outages[] = {
	/* r3 is dead from 15 to 60 s. */
	{ "transit_killed", "not-signalling", 3, 15, 62, RIGHT },
	{ "transit_killed", "not-signalling", 3, 20, 62, RIGHT },
	{ "transit_killed", "not-signalling", 3, 21, 62, LATE },
	{ "transit_killed", "not-signalling", 3, 9, 62, LATE },
	{ "transit_killed", "unknown", 0, 15, 62, LATE },
	{ "transit_killed", "not-signalling", 2, 15, 62, WRONG },
	{ "transit_killed", "refused", 3, 15, 62, WRONG },
	{ "transit_killed", "not-signalling", 3, 2, 8, WRONG },
	{ "skipped", "not-signalling", 3, 1, 100, RIGHT },
	{ "skipped", "not-signalling", 0, 1, 100, LATE },
	{ "skipped", "not-forwarding", 3, 1, 100, LATE },
	{ "skipped", "not-forwarding", 2, 1, 100, WRONG },
	{ "link_set_down", "link-down", 3, 10, 100, RIGHT },
	{ "link_set_down", "link-down", 2, 10, 100, WRONG },
	{ "link_set_down", "not-signalling", 3, 10, 100, WRONG },
	{ "link_set_down", "not-signalling", 0, 10, 100, WRONG },
	{ "link_set_down", "refused", 2, 10, 100, LATE },
	{ "link_set_down", "refused", 1, 10, 100, WRONG },
	{ "route_lost", "refused", 2, 10, 100, RIGHT },
	{ "route_lost", "link-down", 2, 10, 100, WRONG },
	{ "wrong_label", "not-forwarding", 2, 10, 40, RIGHT },
	{ "wrong_label", "not-forwarding", 3, 10, 40, WRONG },
	{ "wrong_label", "not-signalling", 2, 10, 40, WRONG },
	{ "wrong_label", "unknown", 0, 10, 40, LATE },
	{ "black_hole", "unknown", 0, 30, 100, UNSURE },
};

static enum mark try_outage(const struct outage_example *example)
{
	struct scenario scenario = {};
	struct told_outage told = { .start = example->start * SECOND,
				    .end = example->end * SECOND };
	enum mark mark;

	play(&scenario, example->scene, 0, 100 * SECOND);
	snprintf(told.kind, sizeof(told.kind), "%s", example->kind);
	if (example->router)
		told.router = scenario.network.routers[example->router - 1].id;
	mark = judge_history(&scenario, scenario.truth->subjects, &told, 1).mark;
	scenario_end(&scenario);
	return mark;
}

TEST(marks_of_history)
{
	for (const struct outage_example *each = outages; each < END(outages);
	     each++) {
		enum mark mark = try_outage(each);

		if (mark != each->mark)
			fail_msg("%s, \"%s\" at r%d from %d s: %s", each->scene,
				 each->kind, each->router, each->start,
				 mark_names[mark]);
	}
}

/* Only a fault that a trace has named, and that still stands, can be forgotten. */
static enum mark forget(const char *scene, int second, bool was_named)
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

	play(&scenario, scene, 0, trial.ended + GRACE);
	for_each_subject(subject, scenario.truth)
		subject->was_named = was_named;
	mark = judge(&trial).mark;
	scenario_end(&scenario);
	return mark;
}

TEST(a_lasting_fault_must_not_decay)
{
	assert_int_equal(forget("transit_killed", 50, true), WRONG);
	assert_int_equal(forget("transit_killed", 50, false), LATE);
	assert_int_equal(forget("transit_killed", 100, true), RIGHT);
	assert_int_equal(forget("carrier_lost", 50, true), WRONG);
	/* This head end has only lost its route. */
	assert_int_equal(forget("link_set_down", 50, true), LATE);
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
