// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The finding that rests on history, for when live state names no culprit. */
#include "blame.h"
#include "review.h"
#include "rsvptrace/path/memory.h"

static const struct {
	enum finding_kind kind;
	enum reason reason;
} findings[FAILURES] = {
	[FAILURE_UNKNOWN] = { NO_PATH, FAILED_EARLIER },
	[FAILURE_REFUSED] = { REFUSED, ERROR_STANDS },
	[FAILURE_PREEMPTED] = { REFUSED, ERROR_STANDS },
	[FAILURE_LINK_DOWN] = { LINK_DOWN, LINK_WENT_DOWN },
	[FAILURE_STOPPED] = { NOT_SIGNALLING, STOPPED_EARLIER },
	[FAILURE_SKIPPED] = { NOT_SIGNALLING, SKIPPED_EARLIER },
	[FAILURE_DROPPED] = { NOT_SIGNALLING, DROPPED_EARLIER },
	[FAILURE_LOST] = { NOT_SIGNALLING, LOST_EARLIER },
	[FAILURE_QUIET] = { NOT_SIGNALLING, QUIET_EARLIER },
};

/* When the sender was last seen to end its path, or LONG_AGO */
static msec_t ended_at(const struct story *story, const struct witness *head)
{
	const struct rsvpdiag_history_event *end = NULL;

	for_each_moment(moment, story) {
		const struct rsvpdiag_history_event *event = &moment->event;

		if (moment->witness == head &&
		    event->about == RSVPDIAG_ABOUT_PATH_OUT &&
		    (event->type == RSVPDIAG_HISTORY_TORN_DOWN ||
		     event->type == RSVPDIAG_HISTORY_TIMED_OUT) &&
		    (!end || event->last > end->last))
			end = event;
	}
	return end && end->value != RSVPDIAG_HISTORY_UNCONFIRMED ?
		       (msec_t)end->last :
		       LONG_AGO;
}

/* A backup's Path is torn down and sent anew while the LSP lives. */
static bool shows_life(const struct moment *moment, const struct witness *head,
		       msec_t ended)
{
	const struct rsvpdiag_history_event *event = &moment->event;

	if (event->type == RSVPDIAG_HISTORY_ON_BYPASS)
		return moment->witness == head;
	return (event->type == RSVPDIAG_HISTORY_UP ||
		event->type == RSVPDIAG_HISTORY_SIGNALLED) &&
	       (msec_t)event->last > ended;
}

/* What comes back while a learner is blind may then be refreshed only in summary. */
static bool may_be_back(const struct story *story, const struct witness *head,
			msec_t ended)
{
	const struct path *path = story->path;

	for_each_moment(moment, story)
		if (shows_life(moment, head, ended))
			return true;
	if (head->history.n_senders > 1 &&
	    !session_is_multipoint(path->query->session))
		return true;
	if (path->count && hop_hides_path(path, &path->hops[path->count - 1]))
		return true;
	return witness_was_blind(head,
				 witness_has_other_id(path, head) ? LONG_AGO :
								    ended,
				 path->recalled_at);
}

static bool is_given_up(const struct story *story, const struct witness *head,
			msec_t since)
{
	msec_t ended = ended_at(story, head);

	return session_is_lsp(story->path->query->session) &&
	       witness_state(head) == RSVPDIAG_HISTORY_DOWN &&
	       ended >= since - SECOND && !hop_has_path(witness_hop(head)) &&
	       witness_hop(head)->watch.state != WATCH_STALE &&
	       !may_be_back(story, head, ended);
}

/* Returns NEVER unless an end knows that it is down, or live state shows so. */
static msec_t down_since(const struct analysis *analysis,
			 const struct witness *head)
{
	const struct story *story = analysis->story;
	const struct outage *outage = story_present(story);

	if (head && !hop_has_path(witness_hop(head)) &&
	    (head->sender || path_is_unsent(story->path)) &&
	    witness_state(head) != RSVPDIAG_HISTORY_DOWN)
		return NEVER;
	if (outage && story->is_down &&
	    (story->lead->is_head || story->lead->is_tail))
		return outage->loss ? story->down_since : outage->start;
	/* A classic Path passes a dead daemon as it does a router without RSVP. */
	if (!session_is_lsp(story->path->query->session) &&
	    story->path->count && hop_has_path(story->path->hops) &&
	    witness_state(head) != RSVPDIAG_HISTORY_UP)
		return NEVER;
	for_each_finding(finding, analysis)
		if (finding->kind < NOT_FORWARDING ||
		    finding->kind == UNDER_RESERVED)
			return story->path->recalled_at;
	return NEVER;
}

/* It is listed under the hop of the trace that is the same router, if any is. */
static struct finding *find_at(struct review *review,
			       const struct witness *witness,
			       enum failure failure)
{
	const struct path *path = review->path;
	const struct hop *hop = witness_in_trace(path, witness);
	struct finding *finding;

	review->hop = hop ?: witness_hop(witness);
	review->beyond = !hop;
	review->kind = findings[failure].kind;
	finding = find(review, findings[failure].reason);
	if (review->beyond)
		finding->address = witness->router;
	finding->told_in = review->beyond ? witness->answer : path;
	finding->culprit = review->hop;
	finding->is_remembered = true;
	return finding;
}

/* A record of an earlier release lacks the router's own address on the link. */
static void describe_link(struct finding *finding, const struct path *path,
			  const struct moment *moment)
{
	const struct rsvpdiag_history_event *event = &moment->event;
	bool is_above = event->about == RSVPDIAG_ABOUT_PATH_OUT;

	finding->link = (struct down_link){
		.flags = event->value |
			 (is_above ? RSVPDIAG_EVIDENCE_NHOP_LINK :
				     RSVPDIAG_EVIDENCE_PHOP_LINK),
		.near = event->other.len ? event->other :
					   moment->witness->router,
		.device = "",
	};
	keep_far_end(finding, &moment->witness->router, path);
}

static struct finding *find_blamed(struct review *review, struct blame blame)
{
	const struct rsvpdiag_history_event *event = &blame.moment->event;
	const struct witness *culprit = witness_at(review->path, &blame.router);
	struct finding *finding = find_at(review,
					  culprit ?: blame.moment->witness,
					  blame.failure);
	struct story *story = review->analysis->story;

	finding->router = blame.router;
	finding->since = blame.time;
	finding->node = event->node;
	if (!culprit)
		finding->culprit = NULL;
	if (!culprit || finding->kind == REFUSED)
		finding->address = event->node;
	if (finding->kind == REFUSED) {
		story->error = event_error(event);
		finding->error = &story->error;
	}
	if (finding->kind == LINK_DOWN)
		describe_link(finding, review->path, blame.moment);
	if (blame.failure == FAILURE_STOPPED && culprit && culprit->is_head)
		finding->reason = SENDER_STOPPED_EARLIER;
	return finding;
}

/* A router may have no route, or send nothing on, because of trouble further down. */
static bool outranks(const struct blame *blame, const struct finding *cause)
{
	return blame->failure == FAILURE_LINK_DOWN ||
	       (!cause->error && blame->failure &&
		blame->failure < FAILURE_LINK_DOWN);
}

struct finding *find_remembered(struct analysis *analysis,
				const struct path *path)
{
	struct review review = { .analysis = analysis, .path = path };
	const struct witness *head = witness_at_head(path);
	msec_t since = down_since(analysis, head);
	struct finding *finding;
	struct blame blame;

	if (since == NEVER)
		return NULL;
	blame = blame_standing(analysis->story, since);

	if (finding_names_culprit(analysis->cause) &&
	    !outranks(&blame, analysis->cause))
		return NULL;
	if (blame.moment && !witness_has_other_id(path, head))
		return find_blamed(&review, blame);
	if (!is_given_up(analysis->story, head, since))
		return NULL;
	finding = find_at(&review, head, FAILURE_UNKNOWN);
	finding->since = since;
	blame_nobody(finding);
	finding->culprit = NULL;
	finding->router = finding->address;
	return finding;
}
