// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "hindsight.h"

#include <stdlib.h>
#include <string.h>

/* What each fault may be called. A filter cannot be told from a dead daemon. */
static const char *const true_kinds[FAULT_KINDS] = {
	[DAEMON_DIES] = "not-signalling dropped lost unheard",
	[DAEMON_HANGS] = "not-signalling dropped lost unheard",
	[DAEMON_ABSENT] = "not-signalling dropped lost unheard",
	[PATH_FILTERED_IN] = "not-signalling dropped lost unheard",
	[PATH_FILTERED_OUT] = "not-signalling dropped lost unheard",
	[RESV_FILTERED_IN] = "not-signalling dropped lost unheard",
	[RESV_FILTERED_OUT] = "not-signalling lost unheard",
	[ADMISSION_REFUSED] = "refused",
	[INCREASE_REFUSED] = "refused",
	[POLICY_REFUSED] = "refused",
	[ROUTE_REFUSED] = "refused",
	[PREEMPTION] = "preempted refused",
	[LINK_DOWN] = "link-down not-signalling dropped lost unheard refused",
	[LINK_DROPS_ALL] = "not-signalling dropped lost unheard refused",
	[ROUTE_LOST] = "no-route refused not-signalling",
	[LABEL_ROUTE_MISSING... INPUT_OFF] = "not-forwarding",
};

struct review {
	struct scenario *scenario;
	const struct subject *subject;
	const struct told_outage *outages, *end;
};

static const struct router *named_in(const struct review *review,
				     const struct told_outage *outage)
{
	return router_with(&review->scenario->network, &outage->router);
}

/* A fault on one branch or one LSP ID is the whole session's. */
static msec_t first_touched(const struct review *review, int fault)
{
	msec_t first = NEVER;

	for_each_subject(subject, review->scenario->truth)
		if (subject->sender->flow == review->subject->sender->flow &&
		    subject->first_touched[fault])
			first = earlier(first, subject->first_touched[fault]);
	return first;
}

/* No signalling shows whether a session ended just before a fault on its way. */
static bool follows_teardown(const struct review *review,
			     const struct incident *fault)
{
	for_each_incident(incident, review->scenario)
		if (incident->kind == TEARDOWN &&
		    incident->flow == review->subject->sender->flow &&
		    incident->begins <= fault->begins &&
		    fault->begins < incident->ends)
			return true;
	return false;
}

static bool is_of_its_time(const struct review *review,
			   const struct told_outage *outage,
			   const struct incident *fault)
{
	return outage->end >= fault->begins &&
	       outage->start <=
		       fault->ends + DEADLINE(review->scenario->period);
}

static bool names(const struct review *review, const struct told_outage *outage,
		  int index)
{
	const struct incident *fault = &review->scenario->incidents[index];
	const struct router *named = named_in(review, outage);

	return named && index < (int)review->scenario->incident_count &&
	       is_fault(fault) &&
	       (first_touched(review, index) != NEVER ||
		follows_teardown(review, fault)) &&
	       culprits_of(fault) & router_bit(named) &&
	       strstr(true_kinds[fault->kind], outage->kind) &&
	       !(fault->seen_by & router_bit(named) &&
		 !strcmp(outage->kind, "not-signalling")) &&
	       is_of_its_time(review, outage, fault);
}

/* A sender that tears down without a PathTear has truly fallen silent. */
static bool is_innocent_truth(const struct review *review,
			      const struct told_outage *outage)
{
	const struct history *silent =
		&review->subject->shows_innocently[FELL_SILENT];

	return !strcmp(outage->kind, "not-signalling") &&
	       history_last(silent, named_in(review, outage)) >= outage->start;
}

/* Heavy loss is nobody's fault, but it is on that link. */
static bool is_lossy(const struct review *review,
		     const struct told_outage *outage)
{
	for_each_incident(incident, review->scenario)
		if (incident->kind == LOSS &&
		    strstr("lost unheard", outage->kind) &&
		    routers_on(incident->port->wire) &
			    router_bit(named_in(review, outage)) &&
		    incident->begins <= outage->end &&
		    incident->ends + review->subject->refresh >= outage->start)
			return true;
	return false;
}

/* A down link leaves routers without a route, and they truly say so. */
static bool is_consequence(const struct review *review,
			   const struct told_outage *outage)
{
	msec_t said = last_complaint(review->scenario->truth,
				     review->subject->sender->flow,
				     named_in(review, outage), PATH_ERR,
				     NO_ROUTE_AVAILABLE);

	for_each_incident(incident, review->scenario)
		if (incident->kind == LINK_DOWN &&
		    strstr("refused no-route", outage->kind) &&
		    said >= incident->begins &&
		    is_of_its_time(review, outage, incident))
			return true;
	return false;
}

/* A daemon that restarts empties its table, and a down link kills its next hops. */
static bool describes_culprits_table(const struct review *review,
				     const struct told_outage *outage)
{
	const struct history *shows = review->subject->shows;
	const struct router *named = named_in(review, outage);

	if (strcmp(outage->kind, "not-forwarding") != 0 ||
	    later(history_last(&shows[LACKS_LABEL_ROUTE], named),
		  history_last(&shows[HAS_DEAD_NEXT_HOP], named)) <
		    outage->start)
		return false;
	for_each_incident(fault, review->scenario)
		if (is_fault(fault) && culprits_of(fault) & router_bit(named) &&
		    is_of_its_time(review, outage, fault))
			return true;
	return false;
}

/* The router that a Path has skipped cannot always be known. */
static bool is_true_of_nobody(const struct review *review,
			      const struct told_outage *outage)
{
	for_each_incident(fault, review->scenario)
		if (stops_daemon(fault) &&
		    first_touched(review,
				  fault - review->scenario->incidents) !=
			    NEVER &&
		    !strcmp(outage->kind, "not-signalling") &&
		    is_of_its_time(review, outage, fault))
			return true;
	return !strcmp(outage->kind, "unknown");
}

static bool is_false(const struct review *review,
		     const struct told_outage *outage)
{
	for (int i = 0; i < MAX_FAULTS; i++)
		if (names(review, outage, i))
			return false;
	if (!named_in(review, outage))
		return !is_true_of_nobody(review, outage);
	return !is_innocent_truth(review, outage) &&
	       !is_lossy(review, outage) && !is_consequence(review, outage) &&
	       !describes_culprits_table(review, outage);
}

static bool saw_everything(const struct review *review,
			   const struct router *router)
{
	const struct site *site = site_of(review->scenario, router);

	return site->station && !site->was_blind;
}

static bool was_in_full_view(const struct review *review, int index)
{
	const struct incident *fault = &review->scenario->incidents[index];

	if (!review->subject->first_touched[index] ||
	    (is_label_fault(fault) &&
	     review->subject->in_view[index].until == LONG_AGO))
		return false;
	for_each_router(router, &review->scenario->network)
		if (culprits_of(fault) & router_bit(router) &&
		    !saw_everything(review, router))
			return false;
	return saw_everything(review, review->subject->sender->router);
}

static struct ruling rule_on_fault(const struct review *review, int index)
{
	const struct incident *fault = &review->scenario->incidents[index];
	const struct subject *subject = review->subject;
	msec_t onset = subject->first_touched[index] ?:
			       first_touched(review, index);
	enum mark failed = was_in_full_view(review, index) ? LATE : UNSURE;
	bool is_named = false;

	for (const struct told_outage *outage = review->outages;
	     outage < review->end; outage++) {
		if (!names(review, outage, index))
			continue;
		if (llabs(outage->start - onset) <= subject->refresh ||
		    llabs(outage->start - fault->begins) <= subject->refresh)
			return (struct ruling){
				.mark = RIGHT,
				.why = "history names the fault"
			};
		is_named = true;
	}
	if (is_named)
		return (struct ruling){ .mark = failed,
					.why = "history misdates the fault" };
	if (subject->harmed[index] &&
	    subject->harmed[index] > time_allowed(subject, fault))
		return (struct ruling){ .mark = failed,
					.why = "history misses the fault" };
	return (struct ruling){ .mark = RIGHT };
}

struct ruling judge_history(struct scenario *scenario,
			    const struct subject *subject,
			    const struct told_outage *outages,
			    unsigned int count)
{
	struct review review = { scenario, subject, outages, outages + count };
	struct ruling worst = { .mark = RIGHT };

	for (unsigned int i = 0; i < count; i++)
		if (!outages[i].is_event && is_false(&review, &outages[i]))
			return (struct ruling){
				.mark = WRONG,
				.why = "history blames an innocent router"
			};
	for (int i = 0; i < MAX_FAULTS; i++) {
		struct ruling ruling = rule_on_fault(&review, i);

		if (ruling.why && ruling.mark >= worst.mark) {
			worst = ruling;
			worst.faults = 1U << i;
		}
	}
	return worst;
}
