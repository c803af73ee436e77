// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "hearing.h"

#define UNSENT "not sent it on"
#define MAX_REASONS 4

/* The words with which "not-signalling" and "no-path" may describe each fault */
static const char *const true_reasons[FAULT_KINDS][MAX_REASONS] = {
	[DAEMON_DIES] = { "dead", "stuck", "without RSVP" },
	[DAEMON_HANGS] = { "dead", "stuck" },
	[DAEMON_ABSENT] = { "dead", "absent", "without RSVP" },
	[PATH_FILTERED_IN] = { "or filtered" },
	[PATH_FILTERED_OUT] = { "or filtered", "its messages out", UNSENT },
	[RESV_FILTERED_IN] = { "or filtered", "Resv is filtered" },
	[RESV_FILTERED_OUT] = { "or filtered", "Resv is filtered",
				"its messages out" },
	[LINK_DOWN] = { "or filtered", "its messages out", "link", UNSENT },
	[LINK_DROPS_ALL] = { "or filtered", "its messages out", "link" },
	[ROUTE_LOST] = { "its messages out", "no route", UNSENT },
};

static const char *const symptom_kinds[SYMPTOMS] = {
	[LACKS_PATH] = "no-path",
	[LACKS_RESERVATION] = "no-reservation",
	[RESERVES_TOO_LITTLE] = "under-reserved",
	[IS_IN_LOOP] = "loop",
	[FELL_SILENT] = "not-signalling",
};

/* What "not-forwarding" must say differs */
static const char *const true_differences[FAULT_KINDS] = {
	[LABEL_ROUTE_MISSING] = "no-route",  [LABEL_WRONG] = "other-label",
	[NEXT_HOP_WRONG] = "other-next-hop", [NEXT_HOP_DEAD] = "dead-next-hop",
	[INPUT_OFF] = "input-off",
};

static bool finds_difference(const struct hearing *hearing,
			     enum incident_kind kind)
{
	return says(hearing, "not-forwarding") &&
	       !strcmp(hearing->trial->verdict.difference,
		       true_differences[kind]);
}

msec_t last_shown(const struct hearing *hearing,
		  const struct history *histories)
{
	for (int i = 0; i < SYMPTOMS; i++)
		if (symptom_kinds[i] && says(hearing, symptom_kinds[i]) &&
		    (i != FELL_SILENT || mentions(hearing, "torn down")))
			return history_last(&histories[i],
					    hearing->named->router);
	return LONG_AGO;
}

bool describes_table(const struct hearing *hearing)
{
	const struct history *shows = hearing->subject->shows;
	const struct router *named = hearing->named->router;

	return (finds_difference(hearing, LABEL_ROUTE_MISSING) &&
		history_last(&shows[LACKS_LABEL_ROUTE], named) >=
			hearing->opens) ||
	       (finds_difference(hearing, NEXT_HOP_DEAD) &&
		history_last(&shows[HAS_DEAD_NEXT_HOP], named) >=
			hearing->opens);
}

static enum problem problem_in(const struct verdict *verdict)
{
	return verdict->code << 16 | verdict->value;
}

msec_t last_refused(const struct hearing *hearing)
{
	const struct verdict *verdict = &hearing->trial->verdict;

	if (!says(hearing, "refused"))
		return LONG_AGO;
	return last_complaint(hearing->trial->scenario->truth,
			      hearing->subject->sender->flow,
			      hearing->named->router, verdict->message,
			      problem_in(verdict));
}

static bool link_fault_touches(const struct hearing *hearing)
{
	for (int i = 0; i < MAX_FAULTS; i++)
		if (hearing->subject->touched[i].since <= hearing->opens &&
		    hearing->subject->touched[i].until == NEVER &&
		    is_link_fault(fault_at(hearing, i)))
			return true;
	return false;
}

/*
 * A packet that is lost anywhere can make any later hop seem silent. Behind the
 * session's own faulty link all are, and none of them is the cause.
 */
bool is_truly_silent(const struct hearing *hearing)
{
	const struct trial *trial = hearing->trial;
	struct network *network = &trial->scenario->network;
	const struct router *silent =
		hearing->named ? hearing->named->router :
				 router_with(network, &trial->verdict.hop);

	if (!says(hearing, "silent-hop"))
		return false;
	return (silent && site_of(trial->scenario, silent)->answers_from >=
				  trial->began) ||
	       trial->was_limited ||
	       network->diagnostic_lost_at >= trial->began ||
	       (network->diagnostic_cut_at >= trial->began &&
		!link_fault_touches(hearing));
}

bool truly_lacks_route(const struct hearing *hearing)
{
	return says(hearing, "no-route") &&
	       hearing->named->router->unrouted_at >= hearing->trial->began;
}

bool reported_no_route(const struct hearing *hearing, msec_t since)
{
	return problem_in(&hearing->trial->verdict) == NO_ROUTE_AVAILABLE &&
	       last_refused(hearing) >= since;
}

bool speaks_of_skipping(const struct hearing *hearing)
{
	return says(hearing, "not-signalling") &&
	       (mentions(hearing, "plain IP") ||
		mentions(hearing, "without RSVP"));
}

/* Only the end that was set down may be said to be, and any other has lost carrier. */
static bool describes_link(const struct hearing *hearing,
			   const struct incident *fault)
{
	const struct ip *node = &hearing->trial->verdict.node;
	const struct router *named = hearing->named->router;
	const struct router *far = router_with(named->network, node);
	bool is_set_down = fault->is_set_down && fault->port->router == named;

	if (fault->kind != LINK_DOWN ||
	    mentions(hearing, "set down") != is_set_down ||
	    mentions(hearing, "lost carrier") == is_set_down)
		return false;
	return far ? far != named && port_on(far, fault->port->wire) :
		     ip_equal(node, &(struct ip){});
}

/* A learner that has seen its link go down has no excuse to blame a daemon. */
static bool should_name_link(const struct hearing *hearing,
			     const struct incident *fault)
{
	return says(hearing, "not-signalling") &&
	       fault->begins < hearing->opens &&
	       fault->seen_by & router_bit(hearing->named->router);
}

bool has_true_words(const struct hearing *hearing, const struct incident *fault)
{
	const char *const *reasons = true_reasons[fault->kind];

	if (says(hearing, "link-down"))
		return describes_link(hearing, fault);
	if ((!says(hearing, "not-signalling") && !says(hearing, "no-path")) ||
	    (speaks_of_skipping(hearing) && !stops_daemon(fault)) ||
	    should_name_link(hearing, fault))
		return false;
	for (int i = 0; i < MAX_REASONS && reasons[i]; i++)
		if (mentions(hearing, reasons[i]))
			return true;
	return false;
}

/* A router that a fault has left without the path refuses Resvs for that reason. */
static bool has_true_error(const struct hearing *hearing,
			   const struct incident *fault, msec_t since)
{
	enum problem problem = problem_in(&hearing->trial->verdict);

	if (last_refused(hearing) < fault->begins)
		return false;
	if (problem == NO_PATH_STATE || problem == NO_SENDER_STATE)
		return history_last(&hearing->subject->shows[LACKS_PATH],
				    hearing->named->router) >= since;
	if (fault->kind == ROUTE_LOST)
		return problem == NO_ROUTE_AVAILABLE;
	if (is_link_fault(fault))
		return problem == BAD_STRICT_NODE;
	return problem == fault->obstacle.problem ||
	       (fault->kind == PREEMPTION && problem == NO_BANDWIDTH);
}

bool gives_true_reason(const struct hearing *hearing,
		       const struct incident *fault, msec_t since)
{
	/* A wrong next hop may be on a link that is down. */
	if (is_label_fault(fault))
		return finds_difference(hearing, fault->kind) ||
		       (fault->kind == NEXT_HOP_WRONG &&
			finds_difference(hearing, NEXT_HOP_DEAD) &&
			describes_table(hearing));
	if (says(hearing, "silent-hop"))
		return is_link_fault(fault) &&
		       fault->scenario->network.diagnostic_cut_at >=
			       hearing->trial->began;
	if (says(hearing, "no-route"))
		return fault->kind == ROUTE_LOST && truly_lacks_route(hearing);
	return has_true_words(hearing, fault) ||
	       has_true_error(hearing, fault, since) ||
	       last_shown(hearing, hearing->subject->shows) >= since;
}
