// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The cases of selftests/interop/kom.py, with a model in the real daemon's place. */
#include <string.h>

#include "scenario.h"

#define ROUTERS 4
#define REFRESH (5 * SECOND)
#define EVERY_ROUTER (-1)

/* Times are in refresh periods. As there, a scene ends before the head gives up. */
static const struct scene {
	const char *name;
	enum incident_kind kind;
	int router, begins, ends, lasts;
} scenes[] = {
	{ "healthy", INCIDENT_KINDS, 0, 0, 0, 5 },
	{ "refused", ADMISSION_REFUSED, 2, 0, 9, 4 },
	{ "refused_increase", INCREASE_REFUSED, 2, 1, 12, 8 },
	{ "learner_started_late", LEARNER_LATE, EVERY_ROUTER, 0, 2, 9 },
	{ "transit_killed", DAEMON_DIES, 2, 3, 12, 6 },
	{ "tail_killed", DAEMON_DIES, 3, 3, 12, 6 },
	{ "path_filtered", PATH_FILTERED_IN, 2, 1, 12, 8 },
	{ "teardown", TEARDOWN, 0, 1, 9, 3 },
};

static void lay_out(struct scenario *scenario)
{
	struct network *network = &scenario->network;
	struct port *ports[MAX_ROUTERS];
	struct flow *flow;

	for (int i = 0; i < ROUTERS; i++) {
		struct habits *habits = &scenario_add_site(scenario)->habits;

		habits->refresh = REFRESH;
		adopt_kom_habits(habits);
		if (i)
			network_add_wire(network, 3U << (i - 1));
	}
	network_converge(network);
	flow = scenario_add_flow(scenario, FLOW_LSP, network->routers,
				 1U << (ROUTERS - 1));
	flow->senders->route = route_through(
		scenario, ports,
		ports_on_route(flow->senders, &network->routers[ROUTERS - 1],
			       ports));
	scenario->period = REFRESH;
	scenario->starts[0] = SECOND;
}

static void play(struct scenario *scenario, const struct scene *scene)
{
	scenario->ends = scene->lasts * REFRESH;
	for (int i = 0; i < ROUTERS && scene->kind != INCIDENT_KINDS; i++)
		if (scene->router == i || scene->router == EVERY_ROUTER)
			scenario->incidents[scenario->incident_count++] =
				(struct incident){
					.kind = scene->kind,
					.port = scenario->network.routers[i]
							.ports,
					.flow = scenario->model.flows,
					.obstacle = { .type = RESV,
						      .flows = ~0U },
					.begins = scene->begins * REFRESH,
					.ends = scene->ends * REFRESH,
				};
}

bool set_scene(struct scenario *scenario, const char *name, uint64_t seed)
{
	for (unsigned int i = 0; i < COUNT_OF(scenes); i++) {
		if (strcmp(scenes[i].name, name) != 0)
			continue;
		scenario_init(scenario, seed, 4);
		lay_out(scenario);
		play(scenario, &scenes[i]);
		return true;
	}
	return false;
}
