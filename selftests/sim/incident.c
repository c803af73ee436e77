// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What each incident does when it begins, and when it ends. */
#include "product/station.h"
#include "timeline.h"
#include "truth.h"

static struct site *place_of(const struct incident *incident)
{
	return site_of(incident->scenario, incident->port->router);
}

static void notify_daemons(struct scenario *scenario)
{
	for_each_router(router, &scenario->network)
		if (site_of(scenario, router)->daemon)
			daemon_notify(site_of(scenario, router)->daemon);
	truth_update(scenario);
}

static void kill_daemon(struct incident *incident)
{
	struct site *site = place_of(incident);

	site->is_out_of_order = incident->stands;
	if (incident->stands)
		daemon_kill(site->daemon);
	else
		daemon_start(site->daemon);
}

static void hang_daemon(struct incident *incident)
{
	place_of(incident)->is_out_of_order = incident->stands;
	daemon_hang(place_of(incident)->daemon, incident->stands);
}

/* An LSP that has a successor grows by make-before-break. */
static void increase(struct incident *incident)
{
	struct sender *sender = incident->flow->senders;

	if (!incident->stands)
		return;
	if (sender[1].replaces) {
		sender[1].is_on |= sender->is_on;
		sender++;
	}
	for_each_sender(each, incident->flow)
		if (each == sender || incident->flow->kind == FLOW_P2MP)
			each->rate = 50;
	notify_daemons(incident->scenario);
}

static void obstruct(struct incident *incident)
{
	struct daemon *daemon = place_of(incident)->daemon;

	if (incident->stands)
		daemon_obstruct(daemon, &incident->obstacle);
	else
		daemon_unobstruct(daemon, &incident->obstacle);
}

static void filter(struct incident *incident)
{
	enum incident_kind kind = incident->kind;
	bool is_in = kind == PATH_FILTERED_IN || kind == RESV_FILTERED_IN;

	incident->obstacle.kind = is_in ? FILTER_IN : FILTER_OUT;
	incident->obstacle.type = kind <= PATH_FILTERED_OUT ? PATH : RESV;
	obstruct(incident);
}

static void refuse(struct incident *incident)
{
	static const enum problem problems[FAULT_KINDS] = {
		[ADMISSION_REFUSED] = NO_BANDWIDTH,
		[INCREASE_REFUSED] = NO_BANDWIDTH,
		[POLICY_REFUSED] = POLICY_REJECTION,
		[ROUTE_REFUSED] = BAD_STRICT_NODE,
		[PREEMPTION] = PREEMPTED,
	};

	incident->obstacle.kind = REFUSAL;
	incident->obstacle.problem = problems[incident->kind];
	incident->obstacle.admits = incident->kind == INCREASE_REFUSED ? 30 : 0;
	obstruct(incident);
	if (incident->kind == INCREASE_REFUSED)
		increase(incident);
}

static void converge(void *arg)
{
	struct incident *incident = arg;
	struct wire *wire = incident->port->wire;

	world_say(&incident->scenario->world, "routing converges");
	wire->is_routed = !wire->is_down;
	network_converge(&incident->scenario->network);
	notify_daemons(incident->scenario);
}

static void take_link_down(struct incident *incident)
{
	struct scenario *scenario = incident->scenario;
	struct wire *wire = incident->port->wire;

	wire->is_down = incident->stands;
	wire->set_down = incident->stands && incident->is_set_down ?
				 incident->port :
				 NULL;
	for (unsigned int i = 0; i < wire->end_count; i++) {
		struct site *site = site_of(scenario, wire->ends[i]->router);

		if (!site->station)
			continue;
		station_link_changed(site->station, wire->ends[i]);
		if (incident->stands && !site->blindness)
			incident->seen_by |= router_bit(site->router);
	}
	notify_daemons(scenario);
	world_at(&scenario->world, scenario->world.now + incident->amount,
		 converge, incident);
}

static void drop_everything(struct incident *incident)
{
	incident->port->wire->drops_all = incident->stands;
}

static void lose_route(struct incident *incident)
{
	incident->port->router->lost_route =
		incident->stands ? &incident->flow->destination : NULL;
	notify_daemons(incident->scenario);
}

static void spoil_labels(struct incident *incident)
{
	static const enum flaw flaws[FAULT_KINDS] = {
		[LABEL_ROUTE_MISSING] = MISSING_ROUTE,
		[LABEL_WRONG] = WRONG_LABEL,
		[NEXT_HOP_WRONG] = WRONG_NEXT_HOP,
		[NEXT_HOP_DEAD] = DEAD_NEXT_HOP,
	};
	struct router *router = incident->port->router;

	for_each_sender(sender, incident->flow)
		router->labels.flaws[label_slot(sender)] =
			incident->stands ? flaws[incident->kind] : NO_FLAW;
	router_labels_changed(router);
}

static void turn_input_off(struct incident *incident)
{
	incident->port->has_input_off = incident->stands;
	router_labels_changed(incident->port->router);
}

static void lose_some(struct incident *incident)
{
	incident->port->wire->loss = incident->stands ? incident->amount : 0;
}

static void reorder(struct incident *incident)
{
	incident->port->wire->jitter = incident->stands ? incident->amount : 0;
}

static void change_route(struct incident *incident)
{
	struct wire *wire = incident->port->wire;

	for (unsigned int i = 0; i < wire->end_count; i++)
		wire->ends[i]->cost += incident->stands ? incident->amount :
							  -incident->amount;
	network_converge(&incident->scenario->network);
	notify_daemons(incident->scenario);
}

static void switch_flow(struct scenario *scenario, struct flow *flow, bool on)
{
	for_each_sender(sender, flow)
		sender->is_on = on && !sender->replaces;
	for_each_router(router, &scenario->network)
		site_of(scenario, router)->saw_itself[flow->index] = 0;
	notify_daemons(scenario);
}

static void tear_down(struct incident *incident)
{
	switch_flow(incident->scenario, incident->flow, !incident->stands);
}

static void forget_sightings(struct site *site)
{
	for (unsigned int i = 0; i < MAX_FLOWS * MAX_SENDERS; i++)
		site->sighted[i / MAX_SENDERS][i % MAX_SENDERS] = NEVER;
}

void site_sees(struct site *site, const struct signal *signal)
{
	msec_t *sighted;

	for (unsigned int i = 0; signal->parts && i < signal->count; i++)
		site_sees(site, signal->parts[i].meaning);
	if (signal->type != PATH || !site->station || site->blindness)
		return;
	if (!signal->descriptors->who.alias &&
	    !signal->descriptors->who.is_detour)
		site->saw_itself[signal->flow->index] |=
			1U << signal->descriptors->who.sender->index;
	sighted = &site->sighted[signal->flow->index]
				[signal->descriptors->who.sender->index];
	*sighted = earlier(*sighted, site->router->network->world->now);
}

static void install(struct site *site)
{
	site->station = station_new(site->router, site->rate);
	site->answers_from = site->router->network->world->now ?: LONG_AGO;
	station_start_learner(site->station);
}

static void blind_learner(struct incident *incident)
{
	struct site *site = place_of(incident);
	bool stands = incident->stands;

	site->blindness = stands ? incident : NULL;
	site->was_blind = true;
	site->has_shown_label = false;
	forget_sightings(site);
	if (incident->kind == LEARNER_STOPPED)
		station_pause_learner(site->station, stands);
	else if (incident->kind == LEARNER_LOSES_PACKETS)
		station_lose_packets(site->station, stands);
	else if (incident->kind == LEARNER_LOSES_LINK)
		station_watch(site->station, incident->port, !stands);
	else if (incident->kind == LEARNER_LATE && !stands)
		install(site);
	else if (!stands)
		station_start_learner(site->station);
	else if (site->station)
		station_end_learner(site->station,
				    incident->kind == LEARNER_KILLED);
}

static const struct {
	const char *name;
	void (*apply)(struct incident *incident);
} kinds[INCIDENT_KINDS] = {
	[DAEMON_DIES] = { "daemon dies", kill_daemon },
	[DAEMON_HANGS] = { "daemon hangs", hang_daemon },
	[DAEMON_ABSENT] = { "daemon absent", kill_daemon },
	[PATH_FILTERED_IN] = { "Path filtered in", filter },
	[PATH_FILTERED_OUT] = { "Path filtered out", filter },
	[RESV_FILTERED_IN] = { "Resv filtered in", filter },
	[RESV_FILTERED_OUT] = { "Resv filtered out", filter },
	[ADMISSION_REFUSED] = { "admission refused", refuse },
	[INCREASE_REFUSED] = { "increase refused", refuse },
	[POLICY_REFUSED] = { "policy refuses", refuse },
	[ROUTE_REFUSED] = { "route refused", refuse },
	[PREEMPTION] = { "preemption", refuse },
	[LINK_DOWN] = { "link down", take_link_down },
	[LINK_DROPS_ALL] = { "link drops all", drop_everything },
	[ROUTE_LOST] = { "route lost", lose_route },
	[LABEL_ROUTE_MISSING] = { "no label route", spoil_labels },
	[LABEL_WRONG] = { "wrong label", spoil_labels },
	[NEXT_HOP_WRONG] = { "wrong next hop", spoil_labels },
	[NEXT_HOP_DEAD] = { "dead next hop", spoil_labels },
	[INPUT_OFF] = { "MPLS input off", turn_input_off },
	[LOSS] = { "loss", lose_some },
	[REORDERING] = { "reordering", reorder },
	[ROUTE_CHANGE] = { "route change", change_route },
	[TEARDOWN] = { "teardown", tear_down },
	[INCREASE] = { "increase", increase },
	[LEARNER_LATE] = { "learner late", blind_learner },
	[LEARNER_RESTARTS] = { "learner restarts", blind_learner },
	[LEARNER_KILLED] = { "learner killed", blind_learner },
	[LEARNER_STOPPED] = { "learner stopped", blind_learner },
	[LEARNER_LOSES_PACKETS] = { "learner loses packets", blind_learner },
	[LEARNER_LOSES_LINK] = { "learner loses a link", blind_learner },
};

const char *incident_name(enum incident_kind kind)
{
	return kinds[kind].name;
}

static void toggle(void *arg)
{
	struct incident *incident = arg;

	incident->stands = !incident->stands;
	say_incident(incident);
	kinds[incident->kind].apply(incident);
	truth_update(incident->scenario);
}

static void start_flows(void *arg)
{
	struct scenario *scenario = arg;

	for_each_flow(flow, &scenario->model)
		if (scenario->starts[flow->index] == scenario->world.now)
			switch_flow(scenario, flow, true);
}

static bool is_late(struct scenario *scenario, const struct router *router)
{
	for_each_incident(incident, scenario)
		if (incident->kind == LEARNER_LATE &&
		    incident->port->router == router)
			return true;
	return false;
}

static void start_site(struct scenario *scenario, struct site *site)
{
	forget_sightings(site);
	if (site->has_module && !is_late(scenario, site->router))
		install(site);
	if (!site->has_rsvp)
		return;
	site->daemon = daemon_new(&scenario->model, site->router, &site->habits,
				  dice_roll(&scenario->dice));
	daemon_start(site->daemon);
}

void scenario_start(struct scenario *scenario)
{
	struct world *world = &scenario->world;

	for_each_incident(incident, scenario) {
		incident->scenario = scenario;
		world_at(world, incident->begins, toggle, incident);
		world_at(world, incident->ends, toggle, incident);
	}
	for_each_flow(flow, &scenario->model)
		world_at(world, scenario->starts[flow->index], start_flows,
			 scenario);
	for_each_router(router, &scenario->network)
		start_site(scenario, site_of(scenario, router));
}

void scenario_end(struct scenario *scenario)
{
	for_each_router(router, &scenario->network)
		if (site_of(scenario, router)->station)
			station_free(site_of(scenario, router)->station);
	world_end(&scenario->world);
}
