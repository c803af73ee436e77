// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <string.h>

#include "truth.h"

/**
 * struct snapshot - one subject at one moment
 * @scenario: that it is in
 * @subject: itself
 * @hops: the routers that should hold its state, from the sender on
 * @links: a bit for each wire between each of those and the next
 * @hop_count: how many
 * @concerned: those routers, and those that the previous hops lead through
 * @chain: only the latter
 * @shows: where each symptom is
 * @loses_packets: the signalling is whole, but packets do not arrive
 */
struct snapshot {
	struct scenario *scenario;
	struct subject *subject;
	struct router *hops[2 * MAX_ROUTERS];
	unsigned int links[2 * MAX_ROUTERS];
	int hop_count;
	routers_t concerned, chain, shows[SYMPTOMS];
	bool loses_packets;
};

static const struct interval never_so = { LONG_AGO, LONG_AGO };

static void span_set(struct interval *span, bool is_so, msec_t now)
{
	if (is_so && span->until != NEVER)
		*span = (struct interval){ now, NEVER };
	else if (!is_so && span->until == NEVER)
		span->until = now;
}

static void history_set(struct history *history, routers_t routers, msec_t now)
{
	for (routers_t left = history->routers & ~routers; left;
	     left &= left - 1)
		history->ended[__builtin_ctz(left)] = now;
	history->routers = routers;
}

msec_t history_last(const struct history *history, const struct router *router)
{
	if (history->routers & router_bit(router))
		return NEVER;
	return history->ended[router->index] ?: LONG_AGO;
}

routers_t culprits_of(const struct incident *fault)
{
	return is_link_fault(fault) ? routers_on(fault->port->wire) :
				      router_bit(fault->port->router);
}

msec_t time_allowed(const struct subject *subject, const struct incident *fault)
{
	return is_label_fault(fault) &&
			       !site_of(fault->scenario, fault->port->router)
					->was_blind ?
		       FORWARDING_DEADLINE :
		       DEADLINE(subject->refresh);
}

static void follow_backup(struct subject *subject, struct port *const *primary,
			  int count)
{
	const struct backup *backup = &subject->sender->flow->backup;
	int at = 0;

	while (primary[at] != backup->avoided)
		at++;
	subject->port_count = at;
	for (struct port *const *port = backup->ports; *port; port++) {
		subject->ports[subject->port_count++] = *port;
		if (backup->method == FACILITY && port[1])
			subject->in_tunnel |= router_bit((*port)->router);
	}
	while (primary[at++]->router != backup->merge_point)
		;
	while (at < count)
		subject->ports[subject->port_count++] = primary[at++];
}

static void follow_route(struct scenario *scenario, struct subject *subject)
{
	const struct flow *flow = subject->sender->flow;
	struct port *ports[MAX_ROUTERS] = {};
	int count = ports_on_route(subject->sender, subject->receiver, ports);

	subject->is_unrouted = count < 0;
	if (subject->is_unrouted)
		return;
	memcpy(subject->ports, ports, sizeof(ports));
	subject->port_count = count;
	subject->in_tunnel = 0;
	if (flow->backup.method &&
	    daemon_is_repairing(
		    site_of(scenario, flow->backup.repair_point)->daemon, flow))
		follow_backup(subject, ports, count);
}

static void list_hops(struct snapshot *snapshot)
{
	struct subject *subject = snapshot->subject;

	snapshot->hops[snapshot->hop_count++] = subject->sender->router;
	for (int i = 0; i < subject->port_count; i++) {
		const struct port *port = subject->ports[i];

		snapshot->links[snapshot->hop_count - 1] |=
			1U << port->wire->index;
		if (site_of(snapshot->scenario, port->router)->has_rsvp &&
		    !(subject->in_tunnel & router_bit(port->router)))
			snapshot->hops[snapshot->hop_count++] = port->router;
	}
}

static void examine_labels(struct snapshot *snapshot,
			   const struct router *router)
{
	const struct sender *sender = snapshot->subject->sender;
	struct label_entry route = label_entry_at(router, label_slot(sender));

	if (sender->flow->kind != FLOW_LSP || router->labels.is_elsewhere)
		return;
	if (!route.is_set)
		snapshot->shows[LACKS_LABEL_ROUTE] |= router_bit(router);
	else if (label_entry_is_dead(&route))
		snapshot->shows[HAS_DEAD_NEXT_HOP] |= router_bit(router);
}

/* A daemon that is out of order holds nothing of use. */
static struct holding examine(struct snapshot *snapshot,
			      const struct router *router)
{
	const struct site *site = site_of(snapshot->scenario, router);
	struct subject *subject = snapshot->subject;
	struct holding holding = daemon_holding(site->daemon, subject->sender,
						subject->receiver);
	routers_t bit = router_bit(router);

	snapshot->concerned |= bit;
	examine_labels(snapshot, router);
	subject->refresh = later(subject->refresh, site->habits.refresh);
	if (site->is_out_of_order) {
		holding.has_path = false;
		snapshot->shows[LACKS_RESERVATION] |= bit;
	}
	if (!holding.has_path)
		snapshot->shows[LACKS_PATH] |= bit;
	else if (router == subject->receiver)
		return holding;
	else if (holding.reserved == NOT_RESERVED)
		snapshot->shows[LACKS_RESERVATION] |= bit;
	else if (holding.reserved < holding.tspec)
		snapshot->shows[RESERVES_TOO_LITTLE] |= bit;
	return holding;
}

static routers_t short_of_bandwidth(const struct snapshot *snapshot)
{
	return snapshot->shows[LACKS_RESERVATION] |
	       snapshot->shows[RESERVES_TOO_LITTLE];
}

/* Follow the previous hops, as a request would. Returns whether all is well. */
static bool walk_back(struct snapshot *snapshot)
{
	const struct router *router = snapshot->subject->receiver;
	struct holding holding;

	for (; router; router = holding.previous) {
		if (snapshot->chain & router_bit(router)) {
			snapshot->shows[IS_IN_LOOP] = snapshot->chain;
			return false;
		}
		snapshot->chain |= router_bit(router);
		holding = examine(snapshot, router);
		if (!holding.has_path)
			return false;
	}
	return !(snapshot->chain & short_of_bandwidth(snapshot));
}

/* A classic Path passes a dead daemon as it does a router without RSVP. */
static bool is_passed_over(const struct snapshot *snapshot, int hop)
{
	const struct router *router = snapshot->hops[hop];

	return hop && !flow_has_labels(snapshot->subject->sender->flow) &&
	       site_of(snapshot->scenario, router)->is_out_of_order &&
	       !(snapshot->chain & router_bit(router)) &&
	       snapshot->chain & router_bit(snapshot->subject->sender->router);
}

/* The hop after which the Path stops, or else before which the Resv does; or -1 */
static int find_break(struct snapshot *snapshot)
{
	int tspec = snapshot->subject->sender->rate, found = -1;

	for (int i = 0; i < snapshot->hop_count; i++) {
		struct holding holding = examine(snapshot, snapshot->hops[i]);

		if (found < 0 && !is_passed_over(snapshot, i) &&
		    (!holding.has_path || holding.tspec != tspec))
			found = i ? i - 1 : 0;
	}
	for (int i = snapshot->hop_count - 2; found < 0 && i >= 0; i--)
		if (short_of_bandwidth(snapshot) &
			    router_bit(snapshot->hops[i]) &&
		    !is_passed_over(snapshot, i))
			found = i;
	return found;
}

static bool lies_after(const struct snapshot *snapshot,
		       const struct incident *fault, int hop)
{
	if (is_link_fault(fault))
		return snapshot->links[hop] & 1U << fault->port->wire->index;
	return fault->port->router == snapshot->hops[hop] ||
	       fault->port->router == snapshot->hops[hop + 1];
}

/* After a silent teardown, its state is still there for a while. */
static bool is_signalled(const struct snapshot *snapshot)
{
	return snapshot->subject->sender->is_on ||
	       snapshot->concerned & ~snapshot->shows[LACKS_PATH];
}

/* An explicit route needs no other. */
static bool needs_lost_route(const struct subject *subject,
			     const struct incident *fault)
{
	const struct sender *sender = subject->sender;

	return !sender->route && !flow_is_tree(sender->flow) &&
	       ip_equal(&sender->flow->destination, &fault->flow->destination);
}

/* The routers that it lies between or next to, if it is on the way */
static routers_t witnesses_of(const struct snapshot *snapshot,
			      const struct incident *fault)
{
	routers_t witnesses = is_link_fault(fault) ?
				      0 :
				      snapshot->concerned & culprits_of(fault);

	if (!fault->stands || !is_signalled(snapshot) ||
	    (fault->kind == ROUTE_LOST &&
	     !needs_lost_route(snapshot->subject, fault)) ||
	    (is_obstacle(fault) &&
	     !(fault->obstacle.has_hit &
	       1U << snapshot->subject->sender->flow->index)))
		return 0;
	for (int i = 0; i + 1 < snapshot->hop_count; i++)
		if (lies_after(snapshot, fault, i))
			witnesses |= router_bit(snapshot->hops[i]) |
				     router_bit(snapshot->hops[i + 1]);
	return witnesses;
}

/* Unless it is on an old route, whose ports are not known any more */
static bool enters_elsewhere(const struct subject *subject,
			     const struct port *port)
{
	for (int i = 0; i < subject->port_count; i++)
		if (subject->ports[i]->router == port->router)
			return subject->ports[i] != port;
	return false;
}

static bool spoils_labels(const struct snapshot *snapshot,
			  const struct incident *fault)
{
	const struct subject *subject = snapshot->subject;
	const struct router *router = fault->port->router;
	const struct label_entry *route =
		&router->labels.programmed[label_slot(subject->sender)];

	if (!fault->stands || !route->is_set ||
	    !(snapshot->concerned & router_bit(router)))
		return false;
	if (fault->kind != INPUT_OFF)
		return subject->sender->flow == fault->flow;
	return route->in != IMPLICIT_NULL &&
	       !enters_elsewhere(subject, fault->port);
}

/* Until then, the learner must suppose that its router forwards elsewhere. */
static bool has_shown_label(struct site *site)
{
	for (int i = 0; i < LABEL_SLOTS && site->station && !site->blindness;
	     i++) {
		struct label_entry route = label_entry_at(site->router, i);

		site->has_shown_label |= kernel_lists(site->router, &route);
	}
	return site->has_shown_label;
}

static void record_weight(struct snapshot *snapshot, int index,
			  routers_t witnesses, bool explains)
{
	struct subject *subject = snapshot->subject;
	msec_t now = snapshot->scenario->world.now;

	if (witnesses)
		subject->witnesses[index] = witnesses;
	if (witnesses && !subject->first_touched[index])
		subject->first_touched[index] = now;
	if (subject->explained[index].until == NEVER)
		subject->harmed[index] =
			later(subject->harmed[index],
			      now - subject->explained[index].since);
	span_set(&subject->touched[index], witnesses, now);
	span_set(&subject->explained[index], explains, now);
}

static void weigh_label_fault(struct snapshot *snapshot, int index)
{
	struct scenario *scenario = snapshot->scenario;
	const struct incident *fault = &scenario->incidents[index];
	bool can_see = has_shown_label(site_of(scenario, fault->port->router));
	bool touches = spoils_labels(snapshot, fault);

	record_weight(snapshot, index, touches ? culprits_of(fault) : 0,
		      touches && snapshot->loses_packets);
	span_set(&snapshot->subject->in_view[index], touches && can_see,
		 scenario->world.now);
}

/* A head end gives up because of a fault anywhere. Returns whether this explains. */
static bool weigh_fault(struct snapshot *snapshot, int index, int broken_at)
{
	const struct incident *fault = &snapshot->scenario->incidents[index];
	const struct subject *subject = snapshot->subject;
	routers_t witnesses = witnesses_of(snapshot, fault);
	bool explains = witnesses && broken_at >= 0 && subject->sender->is_on &&
			(subject->sender->resting_until ||
			 (subject->is_unrouted && is_link_fault(fault)) ||
			 lies_after(snapshot, fault, broken_at));

	record_weight(snapshot, index, witnesses, explains);
	return explains;
}

/* Returns whether any explains a break in the signalling. */
static bool weigh_faults(struct snapshot *snapshot, int broken_at)
{
	bool any = false;
	int i = 0;

	for_each_incident(fault, snapshot->scenario) {
		if (is_label_fault(fault))
			weigh_label_fault(snapshot, i++);
		else if (is_fault(fault))
			any |= weigh_fault(snapshot, i++, broken_at);
	}
	return any;
}

static bool is_undelivered(const struct subject *subject)
{
	const struct sender *sender = subject->sender;

	return sender->flow->kind == FLOW_LSP &&
	       walk_labels(sender->router, label_slot(sender),
			   subject->receiver) != ARRIVES;
}

static bool has_fallen_silent(struct scenario *scenario,
			      const struct sender *sender)
{
	const struct habits *habits =
		&site_of(scenario, sender->router)->habits;

	return sender->is_on ? sender->resting_until &&
				       habits->head == HEAD_FALLS_SILENT :
			       habits->omits_path_tear;
}

static void update_subject(struct scenario *scenario, struct subject *subject)
{
	struct snapshot snapshot = { .scenario = scenario, .subject = subject };
	struct sender *sender = subject->sender;
	msec_t now = scenario->world.now;
	bool is_whole, is_explained;
	int broken_at;

	follow_route(scenario, subject);
	list_hops(&snapshot);
	subject->refresh = 0;
	is_whole = walk_back(&snapshot);
	broken_at = find_break(&snapshot);
	is_whole &= broken_at < 0;
	span_set(&subject->undelivered, is_undelivered(subject), now);
	snapshot.loses_packets = is_whole && sender->is_on &&
				 subject->undelivered.until == NEVER;
	is_explained = weigh_faults(&snapshot, broken_at);
	if (has_fallen_silent(scenario, sender))
		snapshot.shows[FELL_SILENT] = router_bit(sender->router);
	span_set(&subject->wanted, sender->is_on, now);
	span_set(&subject->broken, !is_whole, now);
	span_set(&subject->unexplained, !is_whole && !is_explained, now);
	for (int i = 0; i < SYMPTOMS; i++) {
		history_set(&subject->shows[i], snapshot.shows[i], now);
		history_set(&subject->shows_innocently[i],
			    is_explained ? 0 : snapshot.shows[i], now);
	}
}

static void update_flow(void *arg, struct flow *flow)
{
	struct scenario *scenario = arg;

	for_each_subject(subject, scenario->truth)
		if (subject->sender->flow == flow)
			update_subject(scenario, subject);
}

void truth_update(struct scenario *scenario)
{
	for_each_subject(subject, scenario->truth)
		update_subject(scenario, subject);
}

static struct complaint *find_complaint(const struct truth *truth,
					const struct complaint *like)
{
	struct complaint *each = truth->complaints;

	while (each &&
	       (each->flow != like->flow || each->router != like->router ||
		each->type != like->type || each->problem != like->problem))
		each = each->next;
	return each;
}

msec_t last_complaint(const struct truth *truth, const struct flow *flow,
		      const struct router *router, enum signal_type type,
		      enum problem problem)
{
	const struct complaint like = { flow, router, type, problem, 0, NULL };
	const struct complaint *found = find_complaint(truth, &like);

	return found ? found->at : LONG_AGO;
}

static void note_complaint(void *arg, const struct signal *error)
{
	struct scenario *scenario = arg;
	struct truth *truth = scenario->truth;
	const struct complaint like = { error->flow, error->author,
					error->type, error->error.problem,
					0,	     truth->complaints };
	struct complaint *complaint = find_complaint(truth, &like);

	if (!complaint) {
		complaint = world_alloc(&scenario->world, sizeof(*complaint));
		*complaint = like;
		truth->complaints = complaint;
	}
	complaint->at = scenario->world.now;
}

static void add_subject(struct scenario *scenario, struct sender *sender,
			struct router *receiver)
{
	struct truth *truth = scenario->truth;
	struct subject *subject = &truth->subjects[truth->subject_count++];

	subject->sender = sender;
	subject->receiver = receiver;
	subject->port_count = ports_on_route(sender, receiver, subject->ports);
	subject->wanted = never_so;
	subject->broken = never_so;
	subject->unexplained = never_so;
	subject->undelivered = never_so;
	for (int i = 0; i < MAX_FAULTS; i++) {
		subject->touched[i] = never_so;
		subject->explained[i] = never_so;
		subject->in_view[i] = never_so;
	}
}

void truth_begin(struct scenario *scenario)
{
	scenario->truth = world_alloc(&scenario->world, sizeof(struct truth));
	scenario->model.on_change = update_flow;
	scenario->model.on_error = note_complaint;
	scenario->model.arg = scenario;
	for_each_flow(flow, &scenario->model)
		for_each_sender(sender, flow)
			for_each_router(router, &scenario->network)
				if (sender->receivers & router_bit(router))
					add_subject(scenario, sender, router);
}
