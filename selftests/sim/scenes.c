// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Fixed scenarios, on a chain of four routers with a real daemon's habits. */
#include <string.h>

#include "scenario.h"

#define ROUTERS 4
#define REFRESH (5 * SECOND)
#define EVERY_ROUTER (-1)

/* Times are in refresh periods. One that @ends at 0 does not happen. */
struct event {
	enum incident_kind kind;
	int router, begins, ends;
};

/* How a scene departs from the real daemon's, a bit each */
enum twist {
	NO_EXPLICIT_ROUTE = 1,
	ACCEPTS_SKIPPING = 2,
	SETS_LINK_DOWN = 4,
	FORWARDS_ELSEWHERE = 8
};

static const struct scene {
	const char *name;
	int lasts;
	unsigned int twists;
	struct event events[2];
} scenes[] = {
	/* The cases of interop/kom.py, which end before the head gives up */
	{ "healthy", 5, 0, {} },
	{ "refused", 4, 0, { { ADMISSION_REFUSED, 2, 0, 9 } } },
	{ "refused_increase", 8, 0, { { INCREASE_REFUSED, 2, 1, 12 } } },
	{ "learner_started_late",
	  9,
	  0,
	  { { LEARNER_LATE, EVERY_ROUTER, 0, 2 } } },
	{ "transit_killed", 6, 0, { { DAEMON_DIES, 2, 3, 12 } } },
	{ "tail_killed", 6, 0, { { DAEMON_DIES, 3, 3, 12 } } },
	{ "path_filtered", 11, 0, { { PATH_FILTERED_IN, 2, 1, 15 } } },
	{ "teardown", 4, 0, { { TEARDOWN, 0, 1, 9 } } },

	/* Where the evidence points at the wrong router */
	{ "resv_missed",
	  16,
	  0,
	  { { LEARNER_RESTARTS, 1, 2, 4 }, { INCREASE, 0, 3, 4 } } },
	{ "link_unwatched", 16, 0, { { LEARNER_LOSES_LINK, 0, 2, 12 } } },
	{ "teardown_missed",
	  12,
	  0,
	  { { LEARNER_RESTARTS, 0, 2, 4 }, { TEARDOWN, 0, 3, 20 } } },
	{ "refusal_restored",
	  12,
	  0,
	  { { ADMISSION_REFUSED, 2, 0, 20 }, { LEARNER_RESTARTS, 2, 3, 4 } } },
	{ "learner_stopped", 20, 0, { { LEARNER_STOPPED, 1, 2, 9 } } },
	{ "resv_filtered", 14, 0, { { RESV_FILTERED_IN, 2, 2, 20 } } },
	{ "link_drops_all", 14, 0, { { LINK_DROPS_ALL, 2, 2, 20 } } },
	{ "route_change", 14, NO_EXPLICIT_ROUTE, { { ROUTE_CHANGE, 3, 2, 6 } } },

	/* Links, routes and label tables */
	{ "link_set_down",
	  14,
	  NO_EXPLICIT_ROUTE | SETS_LINK_DOWN,
	  { { LINK_DOWN, 3, 2, 20 } } },
	{ "carrier_lost", 14, 0, { { LINK_DOWN, 1, 2, 20 } } },
	{ "route_lost", 14, NO_EXPLICIT_ROUTE, { { ROUTE_LOST, 1, 2, 20 } } },
	{ "skipped", 14, ACCEPTS_SKIPPING, { { DAEMON_ABSENT, 2, 0, 20 } } },
	{ "skipped_unnamed",
	  14,
	  ACCEPTS_SKIPPING | NO_EXPLICIT_ROUTE,
	  { { DAEMON_ABSENT, 2, 0, 20 } } },
	{ "no_label_route", 10, 0, { { LABEL_ROUTE_MISSING, 1, 2, 8 } } },
	{ "wrong_label", 10, 0, { { LABEL_WRONG, 1, 2, 8 } } },
	{ "wrong_next_hop", 10, 0, { { NEXT_HOP_WRONG, 1, 2, 8 } } },
	{ "dead_next_hop", 10, 0, { { NEXT_HOP_DEAD, 1, 2, 8 } } },
	{ "input_off", 10, 0, { { INPUT_OFF, 1, 2, 8 } } },
	{ "black_hole", 14, FORWARDS_ELSEWHERE, { { LABEL_WRONG, 1, 6, 20 } } },
};

static void add_router(struct scenario *scenario, const struct scene *scene)
{
	struct site *site = scenario_add_site(scenario);
	struct habits *habits = &site->habits;

	habits->refresh = REFRESH;
	adopt_kom_habits(habits);
	/* An Srefresh would pass the filter. */
	habits->summarises_resv = scene->events->kind != RESV_FILTERED_IN;
	habits->accepts_skipping = scene->twists & ACCEPTS_SKIPPING;
	habits->addresses_next_hop = !habits->accepts_skipping;
	habits->dialect.has_interface_id = !habits->accepts_skipping;
	site->router->labels.is_elsewhere = scene->twists & FORWARDS_ELSEWHERE;
	site->router->returns_probes = true;
}

static void lay_out(struct scenario *scenario, const struct scene *scene)
{
	struct network *network = &scenario->network;
	struct port *ports[MAX_ROUTERS];
	struct flow *flow;

	for (int i = 0; i < ROUTERS; i++) {
		add_router(scenario, scene);
		if (i)
			network_add_wire(network, 3U << (i - 1));
	}
	if (scene->events->kind == ROUTE_CHANGE)
		network_add_wire(network, 1U << 1 | 1U << 3);
	network_converge(network);
	flow = scenario_add_flow(scenario, FLOW_LSP, network->routers,
				 1U << (ROUTERS - 1));
	if (!(scene->twists & NO_EXPLICIT_ROUTE))
		flow->senders->route = route_through(
			scenario, ports,
			ports_on_route(flow->senders,
				       &network->routers[ROUTERS - 1], ports));
	scenario->period = REFRESH;
	scenario->starts[0] = SECOND;
}

static void add_incident(struct scenario *scenario, const struct event *event,
			 struct router *router)
{
	scenario->incidents[scenario->incident_count++] = (struct incident){
		.kind = event->kind,
		.amount = event->kind == ROUTE_CHANGE ? 1000 : 0,
		.port = &router->ports[event->kind == ROUTE_CHANGE],
		.flow = scenario->model.flows,
		.obstacle = { .type = RESV, .flows = ~0U },
		.begins = event->begins * REFRESH,
		.ends = event->ends * REFRESH,
	};
}

static void play(struct scenario *scenario, const struct event *event)
{
	for (int i = 0; i < ROUTERS && event->ends; i++)
		if (event->router == i || event->router == EVERY_ROUTER)
			add_incident(scenario, event,
				     &scenario->network.routers[i]);
}

bool set_scene(struct scenario *scenario, const char *name, uint64_t seed)
{
	for (unsigned int i = 0; i < COUNT_OF(scenes); i++) {
		if (strcmp(scenes[i].name, name) != 0)
			continue;
		scenario_init(scenario, seed, 4);
		lay_out(scenario, &scenes[i]);
		scenario->ends = scenes[i].lasts * REFRESH;
		play(scenario, &scenes[i].events[0]);
		play(scenario, &scenes[i].events[1]);
		scenario->incidents->is_set_down = scenes[i].twists &
						   SETS_LINK_DOWN;
		scenario->tests_forwarding =
			is_label_fault(scenario->incidents);
		return true;
	}
	return false;
}
