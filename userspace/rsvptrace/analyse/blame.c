// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Most events are effects: a router also falls silent or tears down when it loses
 * its input. The first of the rules[] that applies says what an event shows, and
 * docs/learner.md lists them.
 */
#include "blame.h"

#include <stdlib.h>

#include "objects/message.h"
#include "review.h"

#define EVENT(name) RSVPDIAG_HISTORY_##name
#define ABOUT(name) RSVPDIAG_ABOUT_##name

/* RFC 2205's state lifetime with K = 3, in quarters of a refresh period */
#define LIFETIME_QUARTERS 21

/* How far apart two routers may date one instant */
#define CLOCK_ERROR 200

/* A change of route is over within this. */
#define TO_REROUTE (5 * SECOND)

/* A moment of a story, and the one time of its repeats that is in question */
struct clue {
	const struct story *story;
	const struct moment *moment;
	const struct witness *witness;
	const struct rsvpdiag_history_event *event;
	msec_t time;
};

static msec_t periods(const struct story *story, int quarters)
{
	return story->refresh * quarters / 4;
}

/* When an event of this type first happened there, if it did so @from then on */
static msec_t first_time(const struct story *story,
			 const struct witness *witness, uint8_t type,
			 uint8_t about, msec_t from)
{
	for_each_moment(moment, story) {
		const struct rsvpdiag_history_event *event = &moment->event;

		if (moment->witness == witness && event->type == type &&
		    (!about || event->about == about) &&
		    (msec_t)event->last + (event->count > 1) * SECOND > from)
			return event->time;
	}
	return NEVER;
}

static bool happened(const struct story *story, const struct witness *witness,
		     uint8_t type, uint8_t about, msec_t from, msec_t until)
{
	msec_t time = first_time(story, witness, type, about, from);

	return time != NEVER && time <= until;
}

static bool happened_anywhere(const struct story *story, uint8_t type,
			      msec_t from, msec_t until)
{
	for_each_witness(witness, story->path)
		if (happened(story, witness, type, 0, from, until))
			return true;
	return false;
}

static bool is_cut_off(const struct story *story)
{
	for (unsigned int i = 0; i < story->path->count; i++)
		if (story->path->hops[i].cut_off)
			return true;
	return story->path->sender_is_cut_off;
}

/* Every router above a cut lacks a route, and errors of a backup are passed on too. */
static bool is_refusal(const struct clue *c)
{
	struct rsvpdiag_last_error error = event_error(c->event);

	if (!event_is_error(c->event) || error_lacks_path(error.code) ||
	    error_is_misdelivery(&error) || error_is_no_route(&error))
		return false;
	return error.raised || (!witness_at(c->story->path, &error.node) &&
				!happened_anywhere(c->story, EVENT(ON_BYPASS),
						   LONG_AGO, NEVER));
}

/* A neighbour that sees a daemon die may stop too, but a dead daemon refuses nothing. */
static bool was_starved(const struct clue *c)
{
	msec_t from = c->time - periods(c->story, 2 * LIFETIME_QUARTERS);
	bool had_gap = happened(c->story, c->witness, EVENT(BLIND), 0, from,
				c->time);
	msec_t near = periods(c->story, 6), until = c->time - near * !had_gap;

	if (happened(c->story, c->witness, EVENT(REFUSED), ABOUT(RESV_IN),
		     c->time, c->time + near))
		until = c->time + near;

	return happened(c->story, c->witness, EVENT(STOPPED), ABOUT(PATH_IN),
			from, until) &&
	       !happened(c->story, c->witness, EVENT(RESUMED), ABOUT(PATH_IN),
			 from, c->time + SECOND);
}

static bool was_down(const struct clue *c)
{
	bool is_down = false;

	for_each_moment(moment, c->story)
		if (moment->witness == c->witness &&
		    event_is_state(&moment->event) &&
		    (msec_t)moment->event.time < c->time)
			is_down = moment->event.type == EVENT(DOWN);
	return is_down;
}

/* Once a node has shown its refresh period, an earlier silence can be judged. */
static bool outlasted_its_period(const struct clue *c)
{
	msec_t refresh = witness_hop(c->witness)->watch.refresh * SECOND;
	msec_t due = c->time + 2 * refresh;

	return refresh && c->event->count == 1 && !c->witness->spots.n_gaps &&
	       !happened(c->story, c->witness, EVENT(TORN_DOWN), ABOUT(PATH_IN),
			 c->time, due) &&
	       happened(c->story, c->witness, EVENT(RESUMED), c->event->about,
			due, NEVER);
}

/* Its own learner may not have tied its error to this sender. */
static bool is_said_to_refuse(const struct clue *c)
{
	for_each_moment(moment, c->story) {
		const struct rsvpdiag_history_event *event = &moment->event;

		if (event_is_error(event) &&
		    !error_lacks_path(event_error(event).code) &&
		    witness_at(c->story->path, &event->node) == c->witness &&
		    (msec_t)event->time < c->time + SECOND &&
		    (msec_t)event->last + SECOND > c->time)
			return true;
	}
	return false;
}

/* A node may have no route for its Path, or answer a Path from another side. */
static bool may_have_moved(const struct clue *c)
{
	const struct story *story = c->story;
	const struct witness *peer = witness_at(story->path, &c->event->node);
	msec_t near = periods(story, 6), from = c->time - near;

	if (event_is_about_path(c->event))
		return happened_anywhere(story, EVENT(LINK_DOWN), from,
					 c->time + near);
	if (happened_anywhere(story, EVENT(NEW_HOP), from, c->time) ||
	    happened(story, c->witness, EVENT(RESUMED), ABOUT(PATH_IN), from,
		     c->time))
		return true;
	return peer &&
	       peer != witness_at(story->path, &c->witness->sender->phop) &&
	       !happened(story, c->witness, EVENT(NEW_HOP), ABOUT(PATH_IN),
			 c->time + periods(story, 8), NEVER);
}

/* A head end may rest once its LSP has failed, and a branch may have no receiver. */
static bool has_stopped(const struct clue *c)
{
	const struct rsvp_object *session = c->story->path->query->session;
	msec_t soon = c->time + 2 * SECOND * c->witness->sender->refresh;

	if (c->event->type != EVENT(STOPPED) ||
	    event_is_about_input(c->event) ||
	    c->event->value == EVENT(MAY_LACK_ROUTE) ||
	    (c->witness->is_head && was_down(c)) || was_starved(c) ||
	    may_have_moved(c) || is_said_to_refuse(c))
		return false;
	if (c->event->value && session_is_multipoint(session) &&
	    !session_is_lsp(session))
		return false;
	if (c->event->count == 1 &&
	    happened(c->story, c->witness, EVENT(RESUMED), c->event->about,
		     c->time, soon))
		return false;
	return c->event->value != EVENT(MAY_NOT_BE_DUE) ||
	       outlasted_its_period(c);
}

/*
 * A router that the route has left is down already, or is about to be. A flow follows
 * IP, so a link that is still down counts only if there is no way round it.
 */
static bool is_link_down(const struct clue *c)
{
	msec_t from = c->time - periods(c->story, 7),
	       until = c->time - CLOCK_ERROR;

	if (!session_is_lsp(c->story->path->query->session) &&
	    !happened(c->story, c->witness, EVENT(LINK_UP), 0, c->time,
		      NEVER) &&
	    !is_cut_off(c->story))
		return false;
	return c->event->type == EVENT(LINK_DOWN) && !was_down(c) &&
	       !happened_anywhere(c->story, EVENT(NEW_HOP), from, until) &&
	       !happened_anywhere(c->story, EVENT(TORN_DOWN), from, until) &&
	       !happened_anywhere(c->story, EVENT(REFUSED), from, until);
}

/* A node also tears state down when Hellos fail, and then others fall silent too. */
static bool was_provoked(const struct clue *c, msec_t from)
{
	for_each_moment(moment, c->story) {
		const struct rsvpdiag_history_event *event = &moment->event;
		msec_t until = c->time + (event_is_about_input(event) ?
						  0 :
						  periods(c->story, 6));

		if (moment->witness != c->witness &&
		    event->type == EVENT(STOPPED) &&
		    (msec_t)event->time <= until &&
		    (msec_t)event->last >= from &&
		    (!event_is_about_input(event) ||
		     event_is_about_path(event) !=
			     event_is_about_path(c->event)))
			return true;
	}
	return false;
}

/* It timed out what it was still sent, so that did not reach its daemon. */
static bool has_dropped(const struct clue *c)
{
	msec_t from = c->time - periods(c->story, 6);
	msec_t until = earlier(c->time + periods(c->story, 8),
			       first_time(c->story, c->story->lead, EVENT(UP),
					  0, c->time));
	msec_t before = c->time - TO_REROUTE, after = c->time + TO_REROUTE;

	if (c->event->type != EVENT(TORN_DOWN) ||
	    c->event->value != EVENT(UNPROVOKED) ||
	    witness_was_blind(c->witness, before, after) ||
	    happened(c->story, c->witness, EVENT(RESUMED), c->event->about,
		     from, c->time) ||
	    is_said_to_refuse(c) || was_provoked(c, from) ||
	    happened_anywhere(c->story, EVENT(NEW_HOP), before, after) ||
	    happened_anywhere(c->story, EVENT(LINK_DOWN), before, after))
		return false;
	return happened(c->story, c->witness, EVENT(STOPPED), c->event->about,
			from, until) ||
	       happened(c->story, c->witness, EVENT(STOPPED), ABOUT(RESV_OUT),
			from, until);
}

static bool is_one_sided(const struct rsvpdiag_history_event *event,
			 uint8_t about)
{
	return event->type == EVENT(STOPPED) && event->about == about &&
	       event->value == EVENT(ONE_SIDED);
}

/* Did it go on sending its Path until it had lost the reservation? */
static bool kept_asking(const struct clue *c)
{
	msec_t near = periods(c->story, 6);
	msec_t lost = earlier(first_time(c->story, c->witness, EVENT(DOWN), 0,
					 c->time),
			      first_time(c->story, c->witness, EVENT(TIMED_OUT),
					 ABOUT(RESV_IN), c->time));

	return lost != NEVER &&
	       !happened(c->story, c->witness, EVENT(RESUMED), ABOUT(RESV_IN),
			 c->time, lost) &&
	       !happened(c->story, c->witness, EVENT(STOPPED), ABOUT(PATH_OUT),
			 c->time - near, c->time + near) &&
	       !happened(c->story, c->witness, EVENT(TIMED_OUT),
			 ABOUT(PATH_OUT), c->time, lost);
}

/* A router that is left by the route, or starved, sends its Path for a while yet. */
static bool has_lost_next_hop(const struct clue *c)
{
	msec_t near = periods(c->story, 6);
	msec_t from = c->time - periods(c->story, 2 * LIFETIME_QUARTERS);

	return is_one_sided(c->event, ABOUT(RESV_IN)) && kept_asking(c) &&
	       !happened(c->story, c->witness, EVENT(NEW_HOP), ABOUT(PATH_OUT),
			 c->time - near, c->time + near) &&
	       !happened(c->story, c->witness, EVENT(LINK_DOWN), 0,
			 c->time - near, c->time + near) &&
	       !happened(c->story, c->witness, EVENT(STOPPED), ABOUT(PATH_IN),
			 from, c->time + near);
}

/* The two ends of a link ceased to hear each other, and both still spoke. */
static bool is_lost_both_ways(const struct clue *c)
{
	const struct path *path = c->story->path;
	const struct witness *below = witness_at(path, &c->event->node);
	msec_t near = periods(c->story, 6);

	if (!has_lost_next_hop(c) ||
	    happened(c->story, below, EVENT(STOPPED), ABOUT(RESV_OUT),
		     c->time - near, c->time + near) ||
	    happened(c->story, below, EVENT(STOPPED), ABOUT(PATH_OUT),
		     c->time - near, c->time + near))
		return false;
	for_each_moment(moment, c->story) {
		const struct rsvpdiag_history_event *event = &moment->event;

		if (moment->witness == below &&
		    is_one_sided(event, ABOUT(PATH_IN)) &&
		    addr_on_one_link(&event->node, &c->event->node) &&
		    witness_at(path, &event->node) == c->witness &&
		    (llabs((msec_t)event->time - c->time) <= near ||
		     llabs((msec_t)event->last - c->time) <= near))
			return true;
	}
	return false;
}

/* A next hop that merely loses its reservation says so with a ResvTear. */
static bool next_hop_went_quiet(const struct clue *c)
{
	const struct rsvp_object *session = c->story->path->query->session;
	msec_t until = c->time + periods(c->story, LIFETIME_QUARTERS);

	if (session_is_multipoint(session) &&
	    !same_addr(&c->witness->sender->leaf,
		       &c->story->path->query->last_hop))
		return false;
	return has_lost_next_hop(c) &&
	       !witness_at(c->story->path, &c->event->node) &&
	       !happened(c->story, c->witness, EVENT(NEW_HOP), ABOUT(PATH_OUT),
			 c->time - periods(c->story, 2 * LIFETIME_QUARTERS),
			 c->time) &&
	       !happened(c->story, c->witness, EVENT(TORN_DOWN), ABOUT(RESV_IN),
			 c->time, until) &&
	       !happened(c->story, c->witness, EVENT(REFUSED), ABOUT(PATH_OUT),
			 c->time - periods(c->story, 8), until);
}

/* The router that saw the Path go by which this one refused as misdelivered */
static const struct witness *skipped_by(const struct clue *c)
{
	struct rsvpdiag_last_error error = event_error(c->event);
	const struct path *path = c->story->path;
	const struct witness *above, *skipped;

	if (!event_is_error(c->event) || !error.raised ||
	    !error_is_misdelivery(&error))
		return NULL;
	above = witness_at(path, &c->witness->sender->phop);
	if (!above || !above->sender ||
	    !addr_on_one_link(&c->witness->sender->phop,
			      &above->sender->next_hop) ||
	    !happened(c->story, above, EVENT(TORN_DOWN), ABOUT(PATH_OUT),
		      c->time - SECOND, c->time + 2 * SECOND) ||
	    !happened(c->story, above, EVENT(REFUSED), ABOUT(PATH_OUT),
		      c->time - SECOND, c->time + 2 * SECOND))
		return NULL;
	skipped = witness_at(path, &above->sender->next_hop);
	if (!skipped || skipped == c->witness || !skipped->sender ||
	    witness_at(path, &skipped->sender->phop) != above ||
	    !happened(c->story, skipped, EVENT(TORN_DOWN), ABOUT(PATH_IN),
		      c->time - SECOND, c->time + 2 * SECOND))
		return NULL;
	return skipped;
}

static bool was_skipped(const struct clue *c)
{
	return skipped_by(c);
}

static const struct rule {
	bool (*applies)(const struct clue *c);
	enum failure failure;
} rules[] = {
	{ is_refusal, FAILURE_REFUSED },
	{ was_skipped, FAILURE_SKIPPED },
	{ is_link_down, FAILURE_LINK_DOWN },
	{ has_stopped, FAILURE_STOPPED },
	{ has_dropped, FAILURE_DROPPED },
	{ is_lost_both_ways, FAILURE_LOST },
	{ next_hop_went_quiet, FAILURE_QUIET },
	{},
};

/* The router that tells of a failure need not be the one that failed. */
static struct rsvpdiag_addr culprit_of(const struct clue *c,
				       enum failure failure)
{
	if (failure == FAILURE_SKIPPED)
		return skipped_by(c)->router;
	if (failure == FAILURE_QUIET ||
	    (event_is_error(c->event) && !event_is_about_input(c->event)))
		return c->event->node;
	return c->witness->router;
}

static struct blame read_clue(const struct clue *c)
{
	const struct rule *rule = rules;
	struct blame blame = { .moment = c->moment, .time = c->time };

	while (c->moment->told && rule->applies && !rule->applies(c))
		rule++;
	if (!c->moment->told || !rule->applies)
		return (struct blame){};
	blame.failure = c->event->type == EVENT(PREEMPTED) ? FAILURE_PREEMPTED :
							     rule->failure;
	blame.router = culprit_of(c, blame.failure);
	/* The last refresh that its daemon read came a lifetime before. */
	if (blame.failure == FAILURE_DROPPED)
		blame.time -= c->witness->sender->refresh * SECOND *
			      (LIFETIME_QUARTERS - 4) / 4;
	return blame;
}

struct blame blame_of(const struct story *story, const struct moment *moment)
{
	return read_clue(&(struct clue){ story, moment, moment->witness,
					 &moment->event, moment->event.time });
}

/* Live state knows best whether an error stands, or a link is down. */
static bool is_denied_now(const struct clue *c)
{
	const struct hop *hop = witness_hop(c->witness);

	if (!hop_has_path(hop))
		return false;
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
	return first;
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

/* An outage begins with its cause, and takes in what happened until its end. */
static void explain(struct story *story, struct outage *outage)
{
	msec_t after = outage == story->outages ? LONG_AGO : outage[-1].end;

	outage->cause = first_cause(story, outage, after);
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

	/* A router also falls silent when IP has no route for it. */
	if ((blame.failure == FAILURE_STOPPED && is_cut_off(story)) ||
	    (since == story->path->recalled_at &&
	     may_be_harmless(story, &blame)))
		return (struct blame){};
	return blame;
}
