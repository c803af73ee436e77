// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "blame.h"

#include "clue.h"
#include "objects/message.h"

struct blame blame_of(const struct story *story, const struct moment *moment)
{
	return read_clue(&(struct clue){ story, moment, moment->witness,
					 &moment->event, moment->event.time });
}

/* Live state knows best whether an error stands, or a link is down. */
static bool is_denied_now(const struct clue *c)
{
	const struct hop *hop = witness_hop(c->witness);

	/* A head end that has been preempted since may only be resting. */
	if (c->event->type == EVENT(STOPPED) && c->witness->is_head)
		return happened(c->story, c->witness, EVENT(PREEMPTED), 0,
				c->time, NEVER);
	if (!hop_has_path(hop))
		return link_is_back(c);
	if (c->event->type == EVENT(LINK_DOWN))
		return !hop_says(hop, RSVPDIAG_EVIDENCE_LINK_DOWN);
	return event_is_error(c->event) && !hop->evidence.error.standing;
}

static bool shows_path_from(const struct clue *c, const struct moment *moment)
{
	const struct rsvpdiag_history_event *event = &moment->event;
	const struct path *path = c->story->path;

	if (event->type == EVENT(TORN_DOWN) &&
	    (msec_t)event->time < c->time + periods(c->story, 4))
		return c->event->about == ABOUT(PATH_OUT) &&
		       event->about == ABOUT(PATH_IN) &&
		       witness_at(path, &event->node) == c->witness;
	if (event->type == EVENT(UP))
		return c->event->about == ABOUT(PATH_OUT) &&
		       witness_at(path, &moment->witness->sender->phop) ==
			       c->witness;
	return event->type == EVENT(RESUMED) &&
	       event->about == ABOUT(PATH_IN) &&
	       witness_at(path, &event->node) == c->witness;
}

/* Its Path got through again, if only by another link or unseen by its learner. */
static bool was_heard_again(const struct clue *c, msec_t when)
{
	if (!is_one_sided(c->event, ABOUT(RESV_IN)) &&
	    (c->event->type != EVENT(STOPPED) ||
	     c->event->about != ABOUT(PATH_OUT)))
		return false;
	for_each_moment(moment, c->story)
		if (shows_path_from(c, moment) &&
		    moment->event.last > c->event->last &&
		    (msec_t)moment->event.time - CLOCK_ERROR <= when)
			return true;
	return false;
}

/* Had the router got over it by @when? */
static bool is_over(const struct clue *c, msec_t when)
{
	const struct story *story = c->story;
	msec_t last = c->event->last;

	if (happened(story, c->witness, EVENT(UP), 0, last, when) ||
	    happened(story, c->witness, EVENT(CLOSED), 0, last, when))
		return true;
	if (c->event->type == EVENT(STOPPED) && c->event->value &&
	    !event_is_about_input(c->event) &&
	    happened(story, story->lead, EVENT(UP), 0, last - SECOND, when))
		return true;
	if (c->event->type == EVENT(LINK_DOWN) &&
	    happened(story, witness_at(story->path, &c->event->node),
		     EVENT(LINK_UP), 0, last, when))
		return true;
	if ((when == NEVER && is_denied_now(c)) || was_heard_again(c, when))
		return true;
	if (event_is_error(c->event))
		return happened(story, c->witness, EVENT(SIGNALLED), 0,
				last + 3 * SECOND, when);
	return event_is_over(&c->witness->history, c->moment->told) &&
	       happened(story, c->witness, c->event->type + 1, 0, last, when);
}

/* Do the last hops lead from end to end without it? A tree is followed upwards. */
static bool is_off_route(const struct clue *c)
{
	const struct path *path = c->story->path;
	bool upwards = session_is_multipoint(path->query->session);
	const struct witness *at =
		upwards ? witness_at(path, &path->query->last_hop) :
			  witness_at_head(path);

	for (int i = 0; i < MAX_HOPS && at && at->sender && at != c->witness;
	     i++) {
		if (upwards ? at->is_head : at->is_tail)
			return !happened_anywhere(c->story, EVENT(NEW_HOP),
						  c->time -
							  periods(c->story, 4),
						  NEVER);
		at = witness_at(path, upwards ? &at->sender->phop :
						&at->sender->next_hop);
	}
	return false;
}

/* When one end of a link is set down, the other only loses carrier. */
static struct blame at_end_set_down(const struct story *story,
				    struct blame blame)
{
	const struct witness *far;

	if (blame.failure != FAILURE_LINK_DOWN)
		return blame;
	far = witness_at(story->path, &blame.moment->event.node);
	for_each_moment(moment, story) {
		const struct rsvpdiag_history_event *event = &moment->event;

		if (moment->witness == far && event->type == EVENT(LINK_DOWN) &&
		    event->value & RSVPDIAG_EVIDENCE_SET_DOWN &&
		    addr_on_one_link(&event->node, &blame.moment->event.node) &&
		    llabs((msec_t)event->last - blame.time) < 2 * SECOND)
			return (struct blame){ blame.failure, moment,
					       far->router, blame.time };
	}
	return blame;
}

/* What began between @from and @until, and had not ended by @when */
static struct blame earliest(const struct story *story, msec_t from,
			     msec_t until, msec_t when)
{
	struct blame first = {};

	for_each_moment(moment, story) {
		const struct rsvpdiag_history_event *event = &moment->event;
		struct clue clue = { story, moment, moment->witness, event,
				     event->time };
		struct blame blame;

		if (clue.time < from || (event->type == EVENT(STOPPED) &&
					 (msec_t)event->last <= until))
			clue.time = event->last;
		if (!moment->told || clue.time < from || clue.time > until ||
		    (event->type == EVENT(LINK_DOWN) &&
		     clue.time - CLOCK_ERROR > when) ||
		    is_over(&clue, when))
			continue;
		blame = read_clue(&clue);
		if (blame.moment &&
		    (blame.failure == FAILURE_SKIPPED ||
		     !is_off_route(&clue)) &&
		    (!first.moment || blame.time < first.time))
			first = blame;
	}
	return at_end_set_down(story, first);
}

/* State may time out at one router after another. */
static msec_t longest_delay(const struct story *story)
{
	return periods(story, 3 * LIFETIME_QUARTERS);
}

static struct blame first_cause(const struct story *story,
				const struct outage *outage, msec_t after)
{
	return earliest(story,
			later(outage->start - longest_delay(story),
			      after - periods(story, 4)),
			earlier(outage->start + periods(story, 4), outage->end),
			outage->start);
}

/* A silence ends nothing if it is shorter than a period, or the session outlives it. */
static bool is_coincidence(const struct story *story,
			   const struct outage *outage)
{
	const struct moment *moment = outage->cause.moment;
	msec_t end = outage->end, near = periods(story, 8);

	if (outage->cause.failure == FAILURE_DROPPED)
		return end < (msec_t)moment->event.time + periods(story, 2);
	if (!moment || moment->event.type != EVENT(STOPPED) || end == NEVER)
		return false;
	if (end <
	    outage->cause.time + moment->witness->sender->refresh * SECOND)
		return true;
	return happened_anywhere(story, EVENT(UP), end - 1, end) &&
	       first_time(story, moment->witness, EVENT(RESUMED),
			  moment->event.about, outage->cause.time) -
			       near >
		       end &&
	       !witness_was_blind(moment->witness, outage->cause.time,
				  story->path->recalled_at) &&
	       !happened_anywhere(story, EVENT(NEW_HOP), outage->cause.time,
				  end + near);
}

/* A router that is skipped still sees the Path go by, from the same previous hop. */
static bool is_skipped(const struct story *story, const struct witness *witness,
		       const struct moment *skip)
{
	msec_t time = skip->event.time;

	if (witness == skip->witness || !witness->sender ||
	    !same_addr(&witness->sender->phop, &skip->event.node))
		return false;
	for_each_moment(moment, story)
		if (moment->witness == skip->witness &&
		    moment->event.type == EVENT(NEW_HOP) &&
		    llabs((msec_t)moment->event.time - time) < SECOND &&
		    witness_at(story->path, &moment->event.other) == witness)
			return true;
	return happened(story, witness, EVENT(STOPPED), ABOUT(PATH_OUT),
			time - periods(story, 6), time + periods(story, 4));
}

/* If it has no learner, the router above may name it by its explicit route. */
static struct rsvpdiag_addr skipped_router(const struct story *story,
					   const struct moment *skip)
{
	const struct witness *above = witness_at(story->path,
						 &skip->event.node);

	for_each_witness(witness, story->path)
		if (is_skipped(story, witness, skip))
			return witness->router;
	if (!above || !above->sender ||
	    !addr_on_one_link(&above->sender->next_hop, &skip->event.node) ||
	    witness_at(story->path, &above->sender->next_hop) ||
	    happened(story, above, EVENT(NEW_HOP), ABOUT(PATH_OUT),
		     skip->event.time + SECOND, NEVER))
		return (struct rsvpdiag_addr){};
	return above->sender->next_hop;
}

/*
 * A daemon also removes a label when it gives a neighbour up, or takes a PathTear
 * for the route in use. Its learner may not know that. Signalling was last down @after.
 */
static bool is_effect(const struct story *story, const struct moment *loss,
		      msec_t after)
{
	msec_t time = loss->event.time, near = 5 * SECOND;
	msec_t from = time - periods(story, LIFETIME_QUARTERS),
	       until = time + periods(story, 4);

	if (loss->event.type != EVENT(NOT_FORWARDING))
		return false;
	if (loss->event.value >> 24 == RSVPDIAG_FORWARDING_NO_ROUTE &&
	    (after > time - near ||
	     happened_anywhere(story, EVENT(TORN_DOWN), time - near,
			       time + near)))
		return true;
	return happened(story, loss->witness, EVENT(STOPPED), ABOUT(PATH_IN),
			from, until) ||
	       happened(story, loss->witness, EVENT(STOPPED), ABOUT(RESV_IN),
			from, until);
}

static struct blame blame_loss(const struct story *story,
			       const struct moment *moment)
{
	struct blame blame = { FAILURE_BLACK_HOLE,
			       moment,
			       {},
			       moment->event.time };

	if (moment->event.type == EVENT(NOT_FORWARDING)) {
		blame.failure = FAILURE_NOT_FORWARDING;
		blame.router = moment->witness->router;
	} else if (moment->event.type == EVENT(SKIPPED)) {
		blame.failure = FAILURE_SKIPPED;
		blame.router = skipped_router(story, moment);
	}
	return blame;
}

/* An outage begins with its cause, and takes in what happened until its end. */
static void explain(struct story *story, struct outage *outage)
{
	msec_t after = outage == story->outages ? LONG_AGO : outage[-1].end;

	outage->cause = outage->loss && !is_effect(story, outage->loss, after) ?
				blame_loss(story, outage->loss) :
				first_cause(story, outage, after);
	if (is_coincidence(story, outage))
		outage->cause = (struct blame){};
	if (outage->cause.moment)
		outage->start =
			later(earlier(outage->start,
				      later(outage->cause.time,
					    outage->cause.moment->event.time)),
			      after);
	for_each_moment(moment, story) {
		/* A busy learner may date a cause a little after its effects. */
		msec_t slack = event_does_harm(&moment->event) * SECOND;

		if (moment == outage->cause.moment ||
		    (!moment->outage &&
		     (msec_t)moment->event.time >= outage->start - slack &&
		     (msec_t)moment->event.time <= outage->end))
			moment->outage = outage;
	}
}

void blame_outages(struct story *story)
{
	for_each_outage(outage, story)
		explain(story, outage);
}

/* IP may have found a way round, the loss be slight, or the route have moved. */
static bool may_be_harmless(const struct story *story,
			    const struct blame *blame)
{
	return blame->failure >= FAILURE_LINK_DOWN ||
	       (blame->failure == FAILURE_STOPPED &&
		happened(story, blame->moment->witness, EVENT(STOPPED),
			 ABOUT(PATH_IN), blame->time - longest_delay(story),
			 blame->time));
}

struct blame blame_standing(const struct story *story, msec_t since)
{
	struct blame blame = earliest(story, since - longest_delay(story),
				      NEVER, NEVER);

	if (!blame.moment)
		return blame;
	/* Hearsay that comes long after the failure may be about a backup. */
	if (event_is_error(&blame.moment->event) &&
	    !event_is_about_input(&blame.moment->event) &&
	    blame.time > since + periods(story, 4) &&
	    !blame.moment->witness->is_head)
		return (struct blame){};
	/* A router also falls silent when IP has no route for it. */
	if ((blame.failure == FAILURE_STOPPED && is_cut_off(story)) ||
	    (since == story->path->recalled_at &&
	     may_be_harmless(story, &blame)))
		return (struct blame){};
	return blame;
}
