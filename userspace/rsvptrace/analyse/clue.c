// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Most events are effects: a router also falls silent or tears down when it loses
 * its input. The first of the rules[] that applies says what an event shows, and
 * docs/learner.md lists them.
 */
#include "clue.h"

#include <stdlib.h>

#include "objects/heartbeat.h"
#include "objects/message.h"
#include "review.h"

/* A change of route is over within this. */
#define TO_REROUTE (5 * SECOND)

msec_t first_time(const struct story *story, const struct witness *witness,
		  uint8_t type, uint8_t about, msec_t from)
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

bool happened(const struct story *story, const struct witness *witness,
	      uint8_t type, uint8_t about, msec_t from, msec_t until)
{
	msec_t time = first_time(story, witness, type, about, from);

	return time != NEVER && time <= until;
}

bool happened_anywhere(const struct story *story, uint8_t type, msec_t from,
		       msec_t until)
{
	for_each_witness(witness, story->path)
		if (happened(story, witness, type, 0, from, until))
			return true;
	return false;
}

bool is_cut_off(const struct story *story)
{
	for (unsigned int i = 0; i < story->path->count; i++)
		if (story->path->hops[i].cut_off)
			return true;
	return story->path->sender_is_cut_off;
}

/* Every router above a down link lacks a route, and errors of a backup are passed on. */
static bool is_refusal(const struct clue *c)
{
	struct rsvpdiag_last_error error = event_error(c->event);

	if (!event_is_error(c->event) || error_lacks_path(error.code) ||
	    error_is_misdelivery(&error))
		return false;
	if (error_is_no_route(&error) &&
	    (!error.raised ||
	     happened_anywhere(c->story, EVENT(LINK_DOWN),
			       c->time -
				       periods(c->story, 2 * LIFETIME_QUARTERS),
			       c->time + periods(c->story, 6))))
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
		until = c->time + periods(c->story, LIFETIME_QUARTERS);
	return happened(c->story, c->witness, EVENT(STOPPED), ABOUT(PATH_IN),
			from, until) &&
	       !happened(c->story, c->witness, EVENT(RESUMED), ABOUT(PATH_IN),
			 from, c->time + SECOND);
}

static bool was_down(const struct story *story, const struct witness *witness,
		     msec_t time)
{
	bool is_down = false;

	for_each_moment(moment, story)
		if (moment->witness == witness &&
		    event_is_state(&moment->event) &&
		    (msec_t)moment->event.time < time)
			is_down = moment->event.type == EVENT(DOWN);
	return is_down;
}

/* Had a neighbour just taken another hop in its place? */
static bool was_left(const struct clue *c)
{
	for_each_moment(moment, c->story) {
		const struct rsvpdiag_history_event *event = &moment->event;

		if (event->type == EVENT(NEW_HOP) &&
		    event->about == ABOUT(PATH_OUT) &&
		    witness_at(c->story->path, &event->other) == c->witness &&
		    (msec_t)event->last <= c->time &&
		    (msec_t)event->last >= c->time - periods(c->story, 6))
			return true;
	}
	return false;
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

/*
 * A node may have no route for its Path, or answer a Path from another side. A head
 * end may let an old LSP ID lapse.
 */
static bool may_have_moved(const struct clue *c)
{
	const struct story *story = c->story;
	const struct witness *peer = witness_at(story->path, &c->event->node);
	msec_t near = periods(story, 6), from = c->time - near;

	if (event_is_about_path(c->event))
		return happened_anywhere(
			       story, EVENT(LINK_DOWN),
			       c->time - periods(story, 2 * LIFETIME_QUARTERS),
			       c->time + near) ||
		       (c->witness->is_head &&
			happened_anywhere(story, EVENT(MAKE_BEFORE_BREAK),
					  c->time, c->time + near));
	if (happened_anywhere(story, EVENT(NEW_HOP), from, c->time) ||
	    happened(story, c->witness, EVENT(LINK_DOWN), 0, from,
		     c->time + near) ||
	    happened(story, c->witness, EVENT(ON_BYPASS), 0, LONG_AGO,
		     c->time) ||
	    happened(story, c->witness, EVENT(RESUMED), ABOUT(PATH_IN), from,
		     c->time))
		return true;
	return peer &&
	       peer != witness_at(story->path, &c->witness->sender->phop) &&
	       !happened(story, c->witness, EVENT(NEW_HOP), ABOUT(PATH_IN),
			 c->time + periods(story, 8), NEVER);
}

/* A branch that it later served had a receiver, and it was down until then. */
static bool came_up_with_its_daemon(const struct clue *c)
{
	return c->event->value == EVENT(NEVER_SENT) &&
	       event_is_about_path(c->event) &&
	       happened(c->story, c->witness, EVENT(DOWN), 0, c->time, NEVER) &&
	       happened(c->story, c->witness, EVENT(UP), 0, c->time, NEVER);
}

/* A head end may rest once its LSP has failed, and a branch may have no receiver. */
static bool has_stopped(const struct clue *c)
{
	const struct rsvp_object *session = c->story->path->query->session;
	msec_t soon = c->time + 2 * SECOND * c->witness->sender->refresh;

	if (c->event->type != EVENT(STOPPED) ||
	    event_is_about_input(c->event) ||
	    c->event->value == EVENT(MAY_LACK_ROUTE) ||
	    (c->witness->is_head && was_down(c->story, c->witness, c->time)) ||
	    was_starved(c) || was_left(c) || may_have_moved(c) ||
	    is_said_to_refuse(c))
		return false;
	if (c->event->value && session_is_multipoint(session) &&
	    !session_is_lsp(session) && !came_up_with_its_daemon(c))
		return false;
	if (c->event->count == 1 &&
	    happened(c->story, c->witness, EVENT(RESUMED), c->event->about,
		     c->time, soon))
		return false;
	return c->event->value != EVENT(MAY_NOT_BE_DUE) ||
	       outlasted_its_period(c);
}

bool link_is_back(const struct clue *c)
{
	const struct watch *watch = &witness_hop(c->witness)->watch;
	u32 number = c->event->value & LINK_NUMBER_MASK;

	return c->event->type == EVENT(LINK_DOWN) && number &&
	       watch->state == WATCH_LIVE &&
	       !(watch->down_links & link_bit(number));
}

/* Once the path has gone, no event tells that its link came back. */
static bool has_passed_for_both(const struct clue *c)
{
	const struct witness *far = witness_at(c->story->path, &c->event->node);

	return link_is_back(c) && happened(c->story, far, EVENT(LINK_DOWN), 0,
					   c->time - SECOND, c->time + SECOND);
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
	    !has_passed_for_both(c) && !is_cut_off(c->story))
		return false;
	return c->event->type == EVENT(LINK_DOWN) &&
	       !was_down(c->story, c->witness, c->time) &&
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

/* A tree that stays up has only lost a branch, which may have failed further down. */
static bool was_pruned(const struct clue *c)
{
	if (!session_is_multipoint(c->story->path->query->session))
		return false;
	if (event_is_about_path(c->event))
		return !happened(c->story, c->witness, EVENT(DOWN), 0,
				 c->time - SECOND, c->time + TO_REROUTE);
	for_each_witness(other, c->story->path)
		if (was_down(c->story, other, c->time - CLOCK_ERROR))
			return true;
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
	    is_said_to_refuse(c) || was_provoked(c, from) || was_pruned(c) ||
	    happened_anywhere(c->story, EVENT(NEW_HOP), before, after) ||
	    happened_anywhere(c->story, EVENT(LINK_DOWN), before, after))
		return false;
	return happened(c->story, c->witness, EVENT(STOPPED), c->event->about,
			from, until) ||
	       happened(c->story, c->witness, EVENT(STOPPED), ABOUT(RESV_OUT),
			from, until);
}

bool is_one_sided(const struct rsvpdiag_history_event *event, uint8_t about)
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

/* Most next hops that merely lose a reservation send a ResvTear, but not all. */
static bool next_hop_went_quiet(const struct clue *c)
{
	const struct rsvp_object *session = c->story->path->query->session;
	msec_t until = c->time + periods(c->story, LIFETIME_QUARTERS);
	msec_t from = c->time - periods(c->story, 2 * LIFETIME_QUARTERS);

	if (session_is_multipoint(session) &&
	    !same_addr(&c->witness->sender->leaf,
		       &c->story->path->query->last_hop))
		return false;
	return has_lost_next_hop(c) &&
	       !witness_at(c->story->path, &c->event->node) &&
	       !happened_anywhere(c->story, EVENT(STOPPED), from,
				  c->time - periods(c->story, 6)) &&
	       !happened(c->story, c->witness, EVENT(NEW_HOP), ABOUT(PATH_OUT),
			 from, c->time) &&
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

struct blame read_clue(const struct clue *c)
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
