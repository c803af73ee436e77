// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What a seed chooses to happen: up to two faults, and things that are no fault. */
#include "scenario.h"

static struct router *choose_receiver(struct scenario *scenario,
				      const struct sender *sender)
{
	routers_t left = sender->receivers;

	for (int skip = pick(scenario, 0, __builtin_popcount(left) - 1); skip;
	     skip--)
		left &= left - 1;
	return &scenario->network.routers[__builtin_ctz(left)];
}

/* An end of a link that @flow crosses: the one asked for, or else either */
static struct port *choose_port(struct scenario *scenario, struct flow *flow,
				bool upstream, bool downstream)
{
	const struct sender *sender =
		&flow->senders[chance(scenario, 60) ?
				       0 :
				       pick(scenario, 0,
					    flow->sender_count - 1)];
	struct port *ports[MAX_ROUTERS];
	int count = ports_on_route(sender, choose_receiver(scenario, sender),
				   ports);
	int at = pick(scenario, 0, count - 1);

	if (downstream || (!upstream && chance(scenario, 50)))
		return ports[at];
	return port_on(at ? ports[at - 1]->router : sender->router,
		       ports[at]->wire);
}

/* A filter or a refusal must be where its message passes. */
static struct port *choose_place(struct scenario *scenario,
				 const struct incident *incident)
{
	enum incident_kind kind = incident->kind;
	const struct backup *backup = &incident->flow->backup;
	bool is_refusal = kind >= ADMISSION_REFUSED && kind <= PREEMPTION;
	bool of_path = incident->obstacle.type == PATH;

	if (backup->method && is_fault(incident) && chance(scenario, 70) &&
	    (is_link_fault(incident) || kind <= DAEMON_HANGS))
		return backup->avoided;
	if (backup->method && chance(scenario, 20))
		return backup->ports[0];
	return choose_port(
		scenario, incident->flow,
		kind == PATH_FILTERED_OUT || kind == RESV_FILTERED_IN ||
			kind == ROUTE_LOST || (is_refusal && !of_path),
		kind == PATH_FILTERED_IN || kind == RESV_FILTERED_OUT ||
			is_label_fault(incident) || (is_refusal && of_path));
}

static bool needs_labels(enum incident_kind kind)
{
	return kind == ROUTE_REFUSED || kind == PREEMPTION;
}

static bool is_about_wire(const struct incident *incident)
{
	return is_link_fault(incident) ||
	       (incident->kind >= LOSS && incident->kind <= ROUTE_CHANGE);
}

/* Two incidents would undo each other's work. */
static bool clash(const struct incident *a, const struct incident *b)
{
	if (is_about_learner(a) != is_about_learner(b) ||
	    is_fault(a) != is_fault(b) || is_about_wire(a) != is_about_wire(b))
		return false;
	if (is_about_wire(a))
		return a->port->wire == b->port->wire;
	if (is_fault(a) || is_about_learner(a))
		return a->port->router == b->port->router;
	return a->kind == b->kind && a->flow == b->flow;
}

/* Hellos and a bypass's Resv go to router IDs, so the harm would be far and wide. */
static bool can_lose_route(struct scenario *scenario,
			   const struct incident *next)
{
	const struct router *end = router_with(&scenario->network,
					       &next->flow->destination);

	if (flow_is_tree(next->flow) || end == next->port->router ||
	    site_of(scenario, end)->habits.hellos == NODE_HELLOS)
		return false;
	for_each_flow(flow, &scenario->model)
		if (flow->backup.method == FACILITY &&
		    flow->backup.repair_point == end)
			return false;
	return true;
}

/* The tail has no next hop, and the head end no incoming label. */
static bool can_spoil_labels(const struct incident *next)
{
	const struct sender *sender = next->flow->senders;
	const struct router *router = next->port->router;

	return next->flow->kind == FLOW_LSP && router != sender->router &&
	       (next->kind == INPUT_OFF ||
		sender->receivers != router_bit(router));
}

static bool can_happen(struct scenario *scenario, const struct incident *next)
{
	const struct site *site = site_of(scenario, next->port->router);

	if ((needs_labels(next->kind) && !flow_has_labels(next->flow)) ||
	    (is_about_learner(next) && !site->has_module) ||
	    (is_label_fault(next) && !can_spoil_labels(next)) ||
	    (next->kind == ROUTE_LOST && !can_lose_route(scenario, next)) ||
	    (is_fault(next) && !is_link_fault(next) && !site->has_rsvp))
		return false;
	for_each_incident(old, scenario)
		if (clash(old, next))
			return false;
	return scenario->incident_count < MAX_INCIDENTS;
}

static struct incident draft(struct scenario *scenario, enum incident_kind kind)
{
	struct model *model = &scenario->model;
	struct incident next = { .kind = kind, .flow = model->flows };

	if (chance(scenario, 20))
		next.flow += pick(scenario, 0, model->flow_count - 1);
	next.obstacle.flows = chance(scenario, 50) ? ~0U :
						     1U << next.flow->index;
	next.obstacle.type = RESV;
	if (kind == ROUTE_REFUSED ||
	    (kind != PREEMPTION && flow_has_labels(next.flow) &&
	     chance(scenario, 40)))
		next.obstacle.type = PATH;
	next.port = choose_place(scenario, &next);
	return next;
}

static bool add(struct scenario *scenario, const struct incident *next)
{
	if (!can_happen(scenario, next))
		return false;
	scenario->incidents[scenario->incident_count++] = *next;
	return true;
}

/* Fast reroute and graceful restart must often have something to do. */
static enum incident_kind choose_fault(struct scenario *scenario)
{
	static const enum incident_kind stressed[] = { DAEMON_DIES,
						       DAEMON_ABSENT, LINK_DOWN,
						       ROUTE_LOST, ROUTE_LOST };

	if (scenario->tests_forwarding && chance(scenario, 50))
		return pick(scenario, LABEL_ROUTE_MISSING, INPUT_OFF);
	if (scenario->tests_forwarding && chance(scenario, 60))
		return stressed[pick(scenario, 0, COUNT_OF(stressed) - 1)];
	if (scenario->model.flows->backup.method && chance(scenario, 35))
		return pick(scenario, LINK_DOWN, LINK_DROPS_ALL);
	if (scenario->sites->habits.restart_time && chance(scenario, 20))
		return DAEMON_DIES;
	return pick(scenario, 0, LINK_DROPS_ALL);
}

/* Most faults outlast the deadline, but a graceful restart is usually in time. */
static msec_t choose_duration(struct scenario *scenario,
			      const struct incident *fault)
{
	msec_t restart =
		site_of(scenario, fault->port->router)->habits.restart_time;
	msec_t period = scenario->period;

	if (fault->kind == DAEMON_DIES && restart && chance(scenario, 70))
		return pick(scenario, period / 4, restart);
	if (chance(scenario, 25))
		return pick(scenario, period / 4, 3 * period);
	return DEADLINE(period) + pick(scenario, 2 * period, 5 * period);
}

/* Some stand before anything is signalled. */
static void add_fault(struct scenario *scenario)
{
	msec_t period = scenario->period;
	struct incident next;

	for (int tries = 0; tries < 8; tries++) {
		next = draft(scenario, choose_fault(scenario));
		next.amount = pick(scenario, 50, 3 * SECOND);
		next.begins = pick(scenario, 2 * period, 5 * period);
		if (next.kind == DAEMON_ABSENT ||
		    (next.kind != DAEMON_DIES && next.kind != PREEMPTION &&
		     next.kind != INCREASE_REFUSED && chance(scenario, 25)))
			next.begins = 0;
		next.ends = next.begins + choose_duration(scenario, &next);
		next.is_set_down = next.kind == LINK_DOWN &&
				   next.port->wire->end_count == 2 &&
				   spare_chance(scenario, 50);
		if (add(scenario, &next))
			return;
	}
}

static unsigned int choose_amount(struct scenario *scenario,
				  enum incident_kind kind)
{
	if (kind == LOSS)
		return pick(scenario, 2, 30);
	return kind == REORDERING ? pick(scenario, 20, 400) : 1000;
}

/* Late learners often come together, as when our software is rolled out. */
static void start_all_late(struct scenario *scenario, struct incident next)
{
	for_each_router(router, &scenario->network) {
		next.port = router->ports;
		next.ends += pick(scenario, 0, SECOND);
		add(scenario, &next);
	}
}

static void add_mishap(struct scenario *scenario, msec_t calm)
{
	msec_t period = scenario->period;
	struct incident next = draft(scenario, pick(scenario, FAULT_KINDS,
						    INCIDENT_KINDS - 1));

	next.amount = choose_amount(scenario, next.kind);
	next.begins = pick(scenario, period, calm);
	next.ends = next.begins + (chance(scenario, 50) ?
					   pick(scenario, 100, period) :
					   pick(scenario, period, 7 * period));
	if (next.kind == LEARNER_LATE) {
		next.ends = next.begins;
		next.begins = 0;
	}
	if (next.kind == LEARNER_LATE && chance(scenario, 50))
		start_all_late(scenario, next);
	else
		add(scenario, &next);
}

/* Once all is over, traces go on until a stale verdict would be late. */
void choose_plot(struct scenario *scenario)
{
	msec_t period = scenario->period, calm = 6 * period;
	int faults = chance(scenario, 25) ? 0 : chance(scenario, 80) ? 1 : 2;

	faults += scenario->is_harsh && faults < MAX_FAULTS &&
		  chance(scenario, 60);
	for_each_flow(flow, &scenario->model)
		scenario->starts[flow->index] = pick(scenario, SECOND, period);
	while (faults--)
		add_fault(scenario);
	for_each_incident(fault, scenario)
		calm = later(calm, fault->ends);
	for (int more = pick(scenario, -1, 3) + 2 * scenario->is_harsh;
	     more > 0; more--)
		add_mishap(scenario, calm);
	for_each_incident(incident, scenario)
		calm = later(calm, incident->ends);
	scenario->ends = calm + DEADLINE(period) + 2 * period;
}
