// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "hearing.h"

const char *const mark_names[MARKS] = { "right", "unsure", "late", "wrong" };

static struct ruling rule(enum mark given, const char *why)
{
	return (struct ruling){ .mark = given, .why = why };
}

/* A fault on one branch or one LSP is the whole session's. */
static struct interval touch_of(const struct trial *trial, int fault)
{
	struct interval widest = { NEVER, LONG_AGO };

	for_each_subject(subject, trial->scenario->truth) {
		const struct interval *touched = &subject->touched[fault];

		if (subject->sender->flow != trial->sender->flow ||
		    touched->until == LONG_AGO)
			continue;
		widest.since = earlier(widest.since, touched->since);
		widest.until = later(widest.until, touched->until);
	}
	return widest;
}

static msec_t sighted(const struct hearing *hearing, const struct site *site)
{
	const struct sender *sender = hearing->subject->sender;

	return site->sighted[sender->flow->index][sender->index];
}

static bool is_past_deadline(const struct hearing *hearing,
			     const struct incident *fault, msec_t start)
{
	return start != NEVER &&
	       hearing->trial->began >
		       start + time_allowed(hearing->subject, fault);
}

/* A symptom that another fault is causing now is no memory of a repaired one. */
static bool is_anothers_doing(const struct hearing *hearing)
{
	const struct subject *subject = hearing->subject;

	for (int i = 0; i < MAX_FAULTS; i++)
		if (subject->explained[i].until >= hearing->opens &&
		    !is_label_fault(fault_at(hearing, i)) &&
		    last_shown(hearing, subject->shows) >= hearing->opens)
			return true;
	return false;
}

static struct ruling rule_on_memory(const struct hearing *hearing,
				    const struct incident *fault,
				    msec_t repaired)
{
	if (hearing->named->was_blind)
		repaired = later(repaired, sighted(hearing, hearing->named));
	return rule(is_past_deadline(hearing, fault, repaired) ? LATE : UNSURE,
		    "still reports a repaired fault");
}

static struct ruling rule_on_repaired(const struct hearing *hearing,
				      const struct incident *fault,
				      struct interval touch)
{
	if (is_anothers_doing(hearing) ||
	    !gives_true_reason(hearing, fault, touch.since + GRACE))
		return rule(WRONG, NULL);
	return rule_on_memory(hearing, fault, touch.until);
}

/* No signalling shows whether a session ended just before a fault on its way. */
static bool follows_teardown(const struct hearing *hearing,
			     const struct incident *fault)
{
	const struct subject *subject = hearing->subject;
	bool is_on_route = false;

	for (int i = 0; i < subject->port_count; i++)
		is_on_route |= is_link_fault(fault) ?
				       subject->ports[i]->wire ==
					       fault->port->wire :
				       subject->ports[i]->router ==
					       fault->port->router;
	return is_on_route && fault->stands &&
	       subject->wanted.until < hearing->opens &&
	       !says(hearing, "no-path") && has_true_words(hearing, fault);
}

static struct ruling rule_on_culprit(const struct hearing *hearing, int index)
{
	const struct incident *fault = fault_at(hearing, index);
	struct interval touch = touch_of(hearing->trial, index);
	struct ruling ruling = rule(RIGHT, "names the fault");

	if (index >= (int)hearing->trial->scenario->incident_count ||
	    !is_fault(fault) ||
	    !(culprits_of(fault) & router_bit(hearing->named->router)))
		return rule(WRONG, NULL);
	if (touch.until == LONG_AGO)
		return follows_teardown(hearing, fault) ?
			       rule(UNSURE,
				    "names a fault that came after the teardown") :
			       rule(WRONG, NULL);
	if (touch.until < hearing->opens)
		return rule_on_repaired(hearing, fault, touch);
	if (!gives_true_reason(hearing, fault, hearing->opens))
		return rule(WRONG, "gives a false reason");
	ruling.found = hearing->subject->sender->is_on << index;
	ruling.periods = later(hearing->trial->ended - touch.since, 0) /
			 (double)hearing->subject->refresh;
	return ruling;
}

/* Only a missing Ack or a NACK shows that a sender does not get the Resv. */
static bool leaves_no_sign(const struct hearing *hearing, int index)
{
	const struct incident *fault = fault_at(hearing, index);
	const struct subject *subject = hearing->subject;
	const struct site *head = site_of(fault->scenario, fault->port->router);
	const struct habits *next =
		&site_of(fault->scenario, subject->ports[0]->router)->habits;

	if (fault->kind != RESV_FILTERED_IN ||
	    head->router != subject->sender->router)
		return false;
	return !head->habits.dialect.reduces_refresh ||
	       !next->dialect.reduces_refresh ||
	       !(next->summarises_resv || next->wants_acks);
}

/* When a learner at the fault or next to it could first know the sender */
static msec_t first_witnessed(const struct hearing *hearing, int index)
{
	struct scenario *scenario = hearing->trial->scenario;
	msec_t first = NEVER;

	for_each_router(router, &scenario->network)
		if (hearing->subject->witnesses[index] & router_bit(router))
			first = earlier(first,
					sighted(hearing,
						site_of(scenario, router)));
	return first;
}

/* A sweep traces a multicast tree only above the sweeping router's next hop. */
static bool is_in_sight(const struct hearing *hearing, int index)
{
	const struct trial *trial = hearing->trial;
	routers_t culprits = culprits_of(fault_at(hearing, index));

	if (trial->last_hop == hearing->subject->receiver)
		return true;
	for_each_router(router, &trial->scenario->network)
		if (culprits & router_bit(router) &&
		    router != trial->last_hop &&
		    is_on_tree(router, trial->sender->router,
			       router_bit(trial->last_hop)))
			return true;
	return false;
}

/* A fault that has done no harm by the deadline need not be named. */
static struct ruling rule_on_omission(const struct hearing *hearing, int index)
{
	const struct subject *subject = hearing->subject;
	const struct incident *fault = fault_at(hearing, index);
	const struct interval *explained = &subject->explained[index];
	msec_t start = later(subject->touched[index].since,
			     subject->wanted.since);
	bool harms = explained->until == NEVER &&
		     explained->since <= hearing->opens;

	if (subject->touched[index].until != NEVER ||
	    subject->wanted.until != NEVER || start > hearing->trial->began ||
	    !is_in_sight(hearing, index) ||
	    (!harms && is_past_deadline(hearing, fault, start)))
		return rule(RIGHT, NULL);
	if (first_witnessed(hearing, index) == NEVER ||
	    leaves_no_sign(hearing, index))
		return rule(UNSURE, "no learner can see the fault");
	start = later(start, first_witnessed(hearing, index));
	return rule(is_past_deadline(hearing, fault, start) ? LATE : UNSURE,
		    "misses a standing fault");
}

/* Where no learner can see it, a probe still can. */
static struct ruling rule_on_lost_packets(const struct hearing *hearing,
					  int index)
{
	const struct incident *fault = fault_at(hearing, index);
	const struct interval *explained = &hearing->subject->explained[index];
	const struct interval *in_view = &hearing->subject->in_view[index];
	const struct trial *trial = hearing->trial;
	const struct site *site = site_of(trial->scenario, fault->port->router);
	msec_t start = explained->since;

	if (explained->until != NEVER || start > trial->began)
		return rule(RIGHT, NULL);
	if (in_view->until == NEVER)
		start = later(later(start, in_view->since),
			      sighted(hearing, site));
	else if (says(hearing, "black-hole"))
		return rule(RIGHT, "finds the black hole");
	else if (!trial->verdict.lost_sure_probe)
		return rule(UNSURE, "no learner can see the fault");
	return rule(is_past_deadline(hearing, fault, start) ? LATE : UNSURE,
		    "misses lost packets");
}

static struct ruling rule_without_cause(const struct hearing *hearing)
{
	struct ruling worst = rule(RIGHT, "finds nothing");

	for (int i = 0; i < MAX_FAULTS; i++) {
		struct ruling ruling = is_label_fault(fault_at(hearing, i)) ?
					       rule_on_lost_packets(hearing,
								    i) :
					       rule_on_omission(hearing, i);

		if (ruling.why && ruling.mark >= worst.mark)
			worst = ruling;
	}
	return worst;
}

static bool is_innocent_truth(const struct hearing *hearing)
{
	const struct subject *subject = hearing->subject;

	return last_shown(hearing, subject->shows_innocently) >=
		       hearing->opens ||
	       (subject->unexplained.until >= hearing->opens &&
		last_refused(hearing) >= subject->broken.since - GRACE);
}

static bool touches_signalling(const struct hearing *hearing, int index,
			       msec_t since)
{
	return touch_of(hearing->trial, index).until >= since &&
	       !is_label_fault(fault_at(hearing, index));
}

static bool any_fault_touches(const struct hearing *hearing)
{
	for (int i = 0; i < MAX_FAULTS; i++)
		if (touches_signalling(hearing, i, hearing->opens))
			return true;
	return false;
}

/* A down link leaves routers without a route, and none of them is the culprit. */
static struct ruling rule_on_consequence(const struct hearing *hearing,
					 int index)
{
	const struct incident *fault = fault_at(hearing, index);
	struct interval touch = touch_of(hearing->trial, index);

	if (touch.until == LONG_AGO || fault->kind != LINK_DOWN ||
	    !reported_no_route(hearing, fault->begins))
		return rule(WRONG, NULL);
	return touch.until < hearing->opens ?
		       rule_on_memory(hearing, fault, touch.until) :
		       rule_without_cause(hearing);
}

static bool names_a_culprit(const struct hearing *hearing, msec_t since)
{
	for (int i = 0; i < MAX_FAULTS; i++)
		if (touches_signalling(hearing, i, since) &&
		    culprits_of(fault_at(hearing, i)) &
			    router_bit(hearing->named->router))
			return true;
	return false;
}

/* A daemon that restarts empties its table, but that is only a result of the fault. */
static bool describes_culprits_table(const struct hearing *hearing)
{
	return describes_table(hearing) &&
	       names_a_culprit(hearing,
			       hearing->opens -
				       DEADLINE(hearing->subject->refresh));
}

/* Its neighbours cannot tell why a router without the module sends nothing on. */
static bool suspects_silent_culprit(const struct hearing *hearing)
{
	return says(hearing, "not-signalling") &&
	       hearing->named->answers_from >= hearing->trial->began &&
	       mentions(hearing, "dead, stuck or filtered") &&
	       mentions(hearing, "link") &&
	       names_a_culprit(hearing, hearing->opens);
}

static struct ruling rule_on_bystander(const struct hearing *hearing)
{
	if (is_innocent_truth(hearing))
		return rule(RIGHT, "reports what is so for a moment");
	if (is_truly_silent(hearing) || truly_lacks_route(hearing) ||
	    suspects_silent_culprit(hearing) ||
	    describes_culprits_table(hearing))
		return rule_without_cause(hearing);
	if (any_fault_touches(hearing))
		return rule(WRONG, "blames an innocent router");
	if (hearing->subject->broken.until >= hearing->opens)
		return rule(WRONG, "misreads what is nobody's fault");
	return rule(WRONG, "faults a healthy session");
}

static bool is_healthy(const struct hearing *hearing)
{
	return hearing->subject->broken.until < hearing->opens &&
	       !any_fault_touches(hearing);
}

/* Only an explicit route says which router a Path should have stopped at. */
static struct ruling rule_on_unnamed_skipping(const struct hearing *hearing)
{
	struct ruling ruling = rule(WRONG,
				    "sees a router without RSVP where none is");

	for (int i = 0; i < MAX_FAULTS; i++) {
		msec_t until = touch_of(hearing->trial, i).until;

		if (until == LONG_AGO || !stops_daemon(fault_at(hearing, i)))
			continue;
		if (until >= hearing->opens && !hearing->subject->sender->route)
			return rule(
				RIGHT,
				"finds the fault, whose router cannot be known");
		ruling = rule_without_cause(hearing);
	}
	return ruling;
}

static struct ruling rule_without_address(const struct hearing *hearing)
{
	if (!ip_equal(&hearing->trial->verdict.address, &(struct ip){}))
		return rule(WRONG, "gives nobody's address");
	if (is_healthy(hearing) && !is_truly_silent(hearing))
		return rule(WRONG, "faults a healthy session");
	if (says(hearing, "link-down") || says(hearing, "no-route"))
		return rule(WRONG, "names no router");
	if (speaks_of_skipping(hearing))
		return rule_on_unnamed_skipping(hearing);
	return rule_without_cause(hearing);
}

static bool denies_the_session(const struct hearing *hearing)
{
	const struct subject *subject = hearing->subject;

	return says(hearing, "no-path") &&
	       hearing->trial->verdict.no_such_session &&
	       history_last(&subject->shows[LACKS_PATH],
			    subject->sender->router) < hearing->opens;
}

/*
 * A head end that has lost its route tears down just as one that was told to. Only a
 * link of its own that is down shows the difference.
 */
static bool may_have_been_told(const struct subject *subject,
			       const struct incident *fault)
{
	const struct router *head = subject->sender->router;

	if (head->lost_route && !subject->sender->route &&
	    ip_equal(head->lost_route, &subject->sender->flow->destination))
		return true;
	return subject->is_unrouted && !(fault->seen_by & router_bit(head));
}

/* Only a learner that saw the sender all along is bound to remember it. */
static bool has_decayed(const struct hearing *hearing)
{
	const struct subject *subject = hearing->subject;
	const struct site *head = site_of(hearing->trial->scenario,
					  subject->sender->router);

	if (!hearing->trial->verdict.forgets || !head->station ||
	    head->was_blind ||
	    !(head->saw_itself[subject->sender->flow->index] &
	      1U << subject->sender->index) ||
	    subject->wanted.until != NEVER)
		return false;
	for (int i = 0; i < MAX_FAULTS; i++)
		if (subject->was_named & 1U << i &&
		    !may_have_been_told(subject, fault_at(hearing, i)) &&
		    subject->explained[i].until == NEVER &&
		    subject->explained[i].since <= hearing->opens &&
		    subject->wanted.since <= subject->first_touched[i])
			return true;
	return false;
}

static struct ruling rule_on_subject(const struct hearing *hearing)
{
	struct ruling best;

	if (has_decayed(hearing))
		return rule(WRONG, "forgets a lasting fault");
	if (!*hearing->trial->verdict.kind)
		return rule_without_cause(hearing);
	if (denies_the_session(hearing))
		return rule(WRONG, "denies that the sender has the path");
	if (says(hearing, "black-hole") && !hearing->named)
		return hearing->subject->undelivered.until < hearing->opens ?
			       rule(WRONG,
				    "sees a black hole where packets arrive") :
			       rule_without_cause(hearing);
	if (!hearing->named)
		return rule_without_address(hearing);
	best = rule_on_bystander(hearing);
	for (int i = 0; i < MAX_FAULTS; i++) {
		struct ruling ruling = rule_on_consequence(hearing, i);

		if (!ruling.why)
			ruling = rule_on_culprit(hearing, i);
		if (ruling.why && ruling.mark <= best.mark)
			best = ruling;
	}
	return best;
}

/* A trace that begins short of any receiver gets the best of their marks. */
struct ruling judge(const struct trial *trial)
{
	struct scenario *scenario = trial->scenario;
	struct router *named = router_with(&scenario->network,
					   &trial->verdict.address);
	bool is_whole = trial->sender->receivers & router_bit(trial->last_hop);
	struct hearing hearing = {
		.trial = trial,
		.named = named ? site_of(scenario, named) : NULL,
		.opens = trial->began - GRACE,
	};
	struct ruling best = rule(MARKS, NULL), ruling;

	for_each_subject(subject, scenario->truth) {
		if (subject->sender != trial->sender ||
		    (is_whole && subject->receiver != trial->last_hop))
			continue;
		hearing.subject = subject;
		ruling = rule_on_subject(&hearing);
		ruling.is_healthy = is_healthy(&hearing) &&
				    subject->undelivered.until < hearing.opens;
		if (ruling.mark < best.mark)
			best = ruling;
	}
	for (int i = 0; i < MAX_FAULTS; i++)
		if (touch_of(trial, i).until != LONG_AGO)
			best.faults |= 1U << i;
	return best;
}
