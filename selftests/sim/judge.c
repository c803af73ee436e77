// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <string.h>

#include "judge.h"

const char *const mark_names[MARKS] = { "right", "unsure", "late", "wrong" };

/**
 * struct hearing - a trial against one subject
 * @trial: itself
 * @subject: the truth
 * @named: the site in the cause, or NULL
 * @opens: what has ended before this is out of date
 */
struct hearing {
	const struct trial *trial;
	const struct subject *subject;
	const struct site *named;
	msec_t opens;
};

#define UNSENT "not sent it on"
#define MAX_REASONS 4

/* The words with which "not-signalling" and "no-path" may describe each fault */
static const char *const true_reasons[FAULT_KINDS][MAX_REASONS] = {
	[DAEMON_DIES] = { "dead", "stuck" },
	[DAEMON_HANGS] = { "dead", "stuck" },
	[DAEMON_ABSENT] = { "dead", "absent" },
	[PATH_FILTERED_IN] = { "filtered" },
	[PATH_FILTERED_OUT] = { "filtered", "its messages out", UNSENT },
	[RESV_FILTERED_IN] = { "filtered" },
	[RESV_FILTERED_OUT] = { "filtered", "its messages out" },
	[LINK_DOWN] = { "filtered", "its messages out", "link", UNSENT },
	[LINK_DROPS_ALL] = { "filtered", "its messages out", "link" },
};

static const char *const symptom_kinds[SYMPTOMS] = {
	[LACKS_PATH] = "no-path",
	[LACKS_RESERVATION] = "no-reservation",
	[RESERVES_TOO_LITTLE] = "under-reserved",
	[IS_IN_LOOP] = "loop",
	[FELL_SILENT] = "not-signalling",
};

static struct ruling rule(enum mark given, const char *why)
{
	return (struct ruling){ .mark = given, .why = why };
}

static bool says(const struct hearing *hearing, const char *kind)
{
	return !strcmp(hearing->trial->verdict.kind, kind);
}

static const struct incident *fault_at(const struct hearing *hearing, int index)
{
	return &hearing->trial->scenario->incidents[index];
}

/* When the named router last had the symptom that the cause gives it */
static msec_t last_shown(const struct hearing *hearing,
			 const struct history *histories)
{
	for (int i = 0; i < SYMPTOMS; i++)
		if (says(hearing, symptom_kinds[i]) &&
		    (i != FELL_SILENT ||
		     strstr(hearing->trial->verdict.text, "torn down")))
			return history_last(&histories[i],
					    hearing->named->router);
	return LONG_AGO;
}

static msec_t last_refused(const struct hearing *hearing)
{
	const struct verdict *verdict = &hearing->trial->verdict;

	if (!says(hearing, "refused"))
		return LONG_AGO;
	return last_complaint(hearing->trial->scenario->truth,
			      hearing->subject->sender->flow,
			      hearing->named->router,
			      verdict->code << 16 | verdict->value);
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

static bool is_cut_off(const struct hearing *hearing)
{
	struct scenario *scenario = hearing->trial->scenario;

	for_each_incident(incident, scenario)
		if (is_link_fault(incident) &&
		    incident->begins <= scenario->world.now &&
		    incident->ends + incident->amount >= hearing->opens)
			return true;
	return false;
}

/* Behind the session's own faulty link every router is silent, and none is the cause. */
static bool is_truly_silent(const struct hearing *hearing)
{
	const struct site *named = hearing->named;

	if (!says(hearing, "silent-hop"))
		return false;
	return named->answers_from >= hearing->opens ||
	       hearing->trial->was_limited ||
	       hearing->trial->scenario->network.diagnostic_lost_at >=
		       hearing->opens ||
	       (is_cut_off(hearing) && !link_fault_touches(hearing));
}

/* A symptom must have shown @since, and an error have been sent @by. */
static bool gives_true_reason(const struct hearing *hearing,
			      const struct incident *fault, msec_t since,
			      msec_t by)
{
	const char *const *reasons = true_reasons[fault->kind];
	msec_t refused = last_refused(hearing);

	for (int i = 0; i < MAX_REASONS && reasons[i]; i++)
		if ((says(hearing, "not-signalling") ||
		     says(hearing, "no-path")) &&
		    strstr(hearing->trial->verdict.text, reasons[i]))
			return true;
	if (says(hearing, "silent-hop"))
		return is_link_fault(fault) || is_truly_silent(hearing);
	return (refused >= fault->begins && refused <= by) ||
	       last_shown(hearing, hearing->subject->shows) >= since;
}

/* A fault on one branch or one LSP is the whole session's. */
static struct span touch_of(const struct trial *trial, int fault)
{
	struct span widest = { NEVER, LONG_AGO };

	for_each_subject(subject, trial->scenario->truth) {
		const struct span *touched = &subject->touched[fault];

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

static bool is_past_deadline(const struct hearing *hearing, msec_t start)
{
	return start != NEVER &&
	       hearing->trial->began >
		       start + DEADLINE(hearing->subject->refresh);
}

static struct ruling rule_on_repaired(const struct hearing *hearing,
				      msec_t repaired)
{
	if (hearing->named->was_blind)
		repaired = later(repaired, sighted(hearing, hearing->named));
	return rule(is_past_deadline(hearing, repaired) ? LATE : UNSURE,
		    "still reports a repaired fault");
}

static struct ruling rule_on_culprit(const struct hearing *hearing, int index)
{
	const struct incident *fault = fault_at(hearing, index);
	struct span touch = touch_of(hearing->trial, index);
	struct ruling ruling = rule(RIGHT, "names the fault");

	if (touch.until == LONG_AGO ||
	    !(culprits_of(fault) & router_bit(hearing->named->router)))
		return rule(WRONG, NULL);
	if (touch.until < hearing->opens)
		return gives_true_reason(
			       hearing, fault, touch.since + GRACE,
			       touch.until +
				       DEADLINE(hearing->subject->refresh)) ?
			       rule_on_repaired(hearing, touch.until) :
			       rule(WRONG, NULL);
	if (!gives_true_reason(hearing, fault, hearing->opens, NEVER))
		return rule(WRONG, "gives a false reason");
	ruling.found = hearing->subject->sender->is_on << index;
	ruling.periods = later(hearing->trial->ended - touch.since, 0) /
			 (double)hearing->subject->refresh;
	return ruling;
}

/* No message shows that a sender misses the Resv, unless it answers a summary. */
static bool leaves_no_sign(const struct hearing *hearing, int index)
{
	const struct incident *fault = fault_at(hearing, index);
	const struct site *site = site_of(fault->scenario, fault->port->router);

	return fault->kind == RESV_FILTERED_IN &&
	       site->router == hearing->subject->sender->router &&
	       !site->habits.dialect.reduces_refresh;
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
	const struct span *explained = &subject->explained[index];
	msec_t start = later(subject->touched[index].since,
			     subject->wanted.since);
	bool harms = explained->until == NEVER &&
		     explained->since <= hearing->opens;

	if (subject->touched[index].until != NEVER ||
	    subject->wanted.until != NEVER || start > hearing->trial->began ||
	    !is_in_sight(hearing, index) ||
	    (!harms && is_past_deadline(hearing, start)))
		return rule(RIGHT, NULL);
	if (first_witnessed(hearing, index) == NEVER ||
	    leaves_no_sign(hearing, index))
		return rule(UNSURE, "no learner can see the fault");
	start = later(start, first_witnessed(hearing, index));
	return rule(is_past_deadline(hearing, start) ? LATE : UNSURE,
		    "misses a standing fault");
}

static struct ruling rule_without_cause(const struct hearing *hearing)
{
	struct ruling worst = rule(RIGHT, "finds nothing");

	for (int i = 0; i < MAX_FAULTS; i++) {
		struct ruling ruling = rule_on_omission(hearing, i);

		if (ruling.mark > worst.mark)
			worst = ruling;
	}
	return worst;
}

/* What was true when a learner stopped is out of date, but no invention. */
static bool is_left_over(const struct hearing *hearing)
{
	const struct incident *blindness = hearing->named->blindness;

	return blindness &&
	       last_shown(hearing, hearing->subject->shows_innocently) >=
		       blindness->begins - GRACE;
}

static bool is_innocent_truth(const struct hearing *hearing)
{
	const struct subject *subject = hearing->subject;

	return last_shown(hearing, subject->shows_innocently) >=
		       hearing->opens ||
	       (subject->unexplained.until >= hearing->opens &&
		last_refused(hearing) >= subject->broken.since - GRACE);
}

static bool any_fault_touches(const struct hearing *hearing)
{
	for (int i = 0; i < MAX_FAULTS; i++)
		if (touch_of(hearing->trial, i).until >= hearing->opens)
			return true;
	return false;
}

static struct ruling rule_on_bystander(const struct hearing *hearing)
{
	if (is_innocent_truth(hearing))
		return rule(RIGHT, "reports what is so for a moment");
	if (is_truly_silent(hearing))
		return rule_without_cause(hearing);
	if (is_left_over(hearing))
		return rule(UNSURE, "reports what a blind learner last saw");
	if (any_fault_touches(hearing))
		return rule(WRONG, "blames an innocent router");
	if (hearing->subject->broken.until >= hearing->opens)
		return rule(WRONG, "misreads what is nobody's fault");
	return rule(WRONG, "faults a healthy session");
}

static struct ruling rule_on_subject(const struct hearing *hearing)
{
	struct ruling best;

	if (!*hearing->trial->verdict.kind)
		return rule_without_cause(hearing);
	if (!hearing->named)
		return hearing->subject->broken.until >= hearing->opens ||
				       any_fault_touches(hearing) ?
			       rule_without_cause(hearing) :
			       rule(WRONG, "faults a healthy session");
	best = rule_on_bystander(hearing);
	for (int i = 0; i < MAX_FAULTS; i++) {
		struct ruling ruling = rule_on_culprit(hearing, i);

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
		if (ruling.mark < best.mark)
			best = ruling;
	}
	for (int i = 0; i < MAX_FAULTS; i++)
		if (touch_of(trial, i).until != LONG_AGO)
			best.faults |= 1U << i;
	return best;
}
