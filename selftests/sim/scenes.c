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

static const struct scene {
	const char *name;
	int lasts;
	struct event events[2];
} scenes[] = {
	/* The cases of interop/kom.py, which end before the head gives up */
	{ "healthy", 5, {} },
	{ "refused", 4, { { ADMISSION_REFUSED, 2, 0, 9 } } },
	{ "refused_increase", 8, { { INCREASE_REFUSED, 2, 1, 12 } } },
	{ "learner_started_late", 9, { { LEARNER_LATE, EVERY_ROUTER, 0, 2 } } },
	{ "transit_killed", 6, { { DAEMON_DIES, 2, 3, 12 } } },
	{ "tail_killed", 6, { { DAEMON_DIES, 3, 3, 12 } } },
	{ "path_filtered", 11, { { PATH_FILTERED_IN, 2, 1, 15 } } },
	{ "teardown", 4, { { TEARDOWN, 0, 1, 9 } } },

	/* Where the evidence points at the wrong router */
	{ "resv_missed",
	  16,
	  { { LEARNER_RESTARTS, 1, 2, 4 }, { INCREASE, 0, 3, 4 } } },
	{ "link_unwatched", 16, { { LEARNER_LOSES_LINK, 0, 2, 12 } } },
	{ "teardown_missed",
	  12,
	  { { LEARNER_RESTARTS, 0, 2, 4 }, { TEARDOWN, 0, 3, 20 } } },
	{ "refusal_restored",
	  12,
	  { { ADMISSION_REFUSED, 2, 0, 20 }, { LEARNER_RESTARTS, 2, 3, 4 } } },
	{ "learner_stopped", 20, { { LEARNER_STOPPED, 1, 2, 9 } } },
	{ "resv_filtered", 14, { { RESV_FILTERED_IN, 2, 2, 20 } } },
	{ "link_drops_all", 14, { { LINK_DROPS_ALL, 2, 2, 20 } } },
	{ "route_change", 14, { { ROUTE_CHANGE, 3, 2, 6 } } },
};

static void lay_out(struct scenario *scenario, enum incident_kind kind)
{
	bool has_choice = kind == ROUTE_CHANGE;
	struct network *network = &scenario->network;
	struct port *ports[MAX_ROUTERS];
	struct flow *flow;

	for (int i = 0; i < ROUTERS; i++) {
		struct habits *habits = &scenario_add_site(scenario)->habits;

		habits->refresh = REFRESH;
		adopt_kom_habits(habits);
		/* An Srefresh would pass the filter. */
		habits->summarises_resv = kind != RESV_FILTERED_IN;
		if (i)
			network_add_wire(network, 3U << (i - 1));
	}
	if (has_choice)
		network_add_wire(network, 1U << 1 | 1U << 3);
	network_converge(network);
	flow = scenario_add_flow(scenario, FLOW_LSP, network->routers,
				 1U << (ROUTERS - 1));
	if (!has_choice)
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
		lay_out(scenario, scenes[i].events->kind);
		scenario->ends = scenes[i].lasts * REFRESH;
		play(scenario, &scenes[i].events[0]);
		play(scenario, &scenes[i].events[1]);
		return true;
	}
	return false;
}
