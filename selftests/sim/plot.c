// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What a seed chooses to happen: up to two faults, and things that are no fault. */
#include "scenario.h"

static bool chance(struct scenario *scenario, unsigned int percent)
{
	return dice_percent(&scenario->dice, percent);
}

static msec_t pick(struct scenario *scenario, msec_t low, msec_t high)
{
	return dice_range(&scenario->dice, low, high);
}

/* Either end of a link that @flow crosses; @downstream insists on the far end. */
static struct port *choose_port(struct scenario *scenario, struct flow *flow,
				bool upstream, bool downstream)
{
	const struct sender *sender = flow->senders;
	struct router *receiver =
		&scenario->network.routers[__builtin_ctz(sender->receivers)];
	struct port *ports[MAX_ROUTERS];
	int at = pick(scenario, 0, ports_on_route(sender, receiver, ports) - 1);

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
	return choose_port(scenario, incident->flow,
			   kind == PATH_FILTERED_OUT ||
				   kind == RESV_FILTERED_IN ||
				   (is_refusal && !of_path),
			   kind == PATH_FILTERED_IN ||
				   kind == RESV_FILTERED_OUT ||
				   (is_refusal && of_path));
}

static bool needs_labels(enum incident_kind kind)
{
	return kind == ROUTE_REFUSED || kind == PREEMPTION;
}

static bool is_about_learner(const struct incident *incident)
{
	return incident->kind >= LEARNER_LATE;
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

static bool can_happen(struct scenario *scenario, const struct incident *new)
{
	const struct site *site = site_of(scenario, new->port->router);

	if ((needs_labels(new->kind) && !flow_has_labels(new->flow)) ||
	    (is_about_learner(new) && !site->has_module) ||
	    (is_fault(new) && !is_link_fault(new) && !site->has_rsvp))
		return false;
	for_each_incident(old, scenario)
		if (clash(old, new))
			return false;
	return scenario->incident_count < MAX_INCIDENTS;
}

static struct incident draft(struct scenario *scenario, enum incident_kind kind)
{
	struct model *model = &scenario->model;
	struct incident new = { .kind = kind, .flow = model->flows };

	if (chance(scenario, 20))
		new.flow += pick(scenario, 0, model->flow_count - 1);
	new.obstacle.flows = chance(scenario, 50) ? ~0U : 1U << new.flow->index;
	new.obstacle.type = RESV;
	if (kind == ROUTE_REFUSED ||
	    (kind != PREEMPTION && flow_has_labels(new.flow) &&
	     chance(scenario, 40)))
		new.obstacle.type = PATH;
	new.port = choose_place(scenario, &new);
	return new;
}

static bool add(struct scenario *scenario, const struct incident *new)
{
	if (!can_happen(scenario, new))
		return false;
	scenario->incidents[scenario->incident_count++] = *new;
	return true;
}

/* Fast reroute and graceful restart must often have something to do. */
static enum incident_kind choose_fault(struct scenario *scenario)
{
	if (scenario->model.flows->backup.method && chance(scenario, 35))
		return pick(scenario, LINK_DOWN, LINK_DROPS_ALL);
	if (scenario->sites->habits.restart_time && chance(scenario, 20))
		return DAEMON_DIES;
	return pick(scenario, 0, FAULT_KINDS - 1);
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
	struct incident new;

	for (int tries = 0; tries < 8; tries++) {
		new = draft(scenario, choose_fault(scenario));
		new.amount = pick(scenario, 50, 3 * SECOND);
		new.begins = pick(scenario, 2 * period, 5 * period);
		if (new.kind == DAEMON_ABSENT ||
		    (new.kind != DAEMON_DIES &&new.kind !=
		     PREEMPTION &&new.kind !=
		     INCREASE_REFUSED &&chance(scenario, 25)))
			new.begins = 0;
		new.ends = new.begins + choose_duration(scenario, &new);
		if (add(scenario, &new))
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
static void start_all_late(struct scenario *scenario, struct incident new)
{
	for_each_router(router, &scenario->network) {
		new.port = router->ports;
		new.ends += pick(scenario, 0, SECOND);
		add(scenario, &new);
	}
}

static void add_mishap(struct scenario *scenario, msec_t calm)
{
	msec_t period = scenario->period;
	struct incident new = draft(scenario, pick(scenario, FAULT_KINDS,
						   INCIDENT_KINDS - 1));

	new.amount = choose_amount(scenario, new.kind);
	new.begins = pick(scenario, period, calm);
	new.ends = new.begins + (chance(scenario, 50) ?
					 pick(scenario, 100, period) :
					 pick(scenario, period, 7 * period));
	if (new.kind == LEARNER_LATE) {
		new.ends = new.begins;
		new.begins = 0;
	}
	if (new.kind == LEARNER_LATE && chance(scenario, 50))
		start_all_late(scenario, new);
	else
		add(scenario, &new);
}

/* Once all is over, traces go on until a stale verdict would be late. */
void choose_plot(struct scenario *scenario)
{
	msec_t period = scenario->period, calm = 6 * period;
	int faults = chance(scenario, 25) ? 0 : chance(scenario, 80) ? 1 : 2;

	for_each_flow(flow, &scenario->model)
		scenario->starts[flow->index] = pick(scenario, SECOND, period);
	while (faults--)
		add_fault(scenario);
	for_each_incident(fault, scenario)
		calm = later(calm, fault->ends);
	for (int more = pick(scenario, -1, 3); more > 0; more--)
		add_mishap(scenario, calm);
	for_each_incident(incident, scenario)
		calm = later(calm, incident->ends);
	scenario->ends = calm + DEADLINE(period) + 2 * period;
}
