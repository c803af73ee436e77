// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "story.h"

#include <stdlib.h>

#include "rsvptrace/path/memory.h"

/* A fault that takes signalling down may be seen to lose packets this much sooner. */
#define SAME_FAULT (5 * SECOND)

static void add_moment(struct story *story, const struct witness *witness,
		       const struct rsvpdiag_history_event *told,
		       struct rsvpdiag_history_event event)
{
	unsigned int at = story->n_moments++;

	event.time -= witness->skew;
	event.last -= witness->skew;
	story->moments = must_resize(story->moments, story->n_moments,
				     sizeof(*story->moments));
	for (; at && story->moments[at - 1].event.time > event.time; at--)
		story->moments[at] = story->moments[at - 1];
	story->moments[at] = (struct moment){ witness, told, event, 0, NULL };
}

/* Blindness matters only once there is something to miss. */
static void add_gaps(struct story *story, const struct witness *witness,
		     msec_t first)
{
	const struct blind_spots *spots = &witness->spots;
	struct gap open = { spots->written,
			    (story->path->recalled_at + witness->skew) /
				    SECOND };

	for (unsigned int i = 0; i < spots->n_gaps; i++)
		if (spots->gaps[i].until * SECOND - witness->skew >= first)
			add_moment(story, witness, NULL,
				   event_of_gap(spots->gaps[i]));
	if (spots->written && witness_hop(witness)->watch.state == WATCH_STALE)
		add_moment(story, witness, NULL, event_of_gap(open));
}

static void gather(struct story *story)
{
	msec_t first;

	for_each_witness(witness, story->path) {
		for_each_event(event, &witness->history)
			if (witness_owns(witness, event))
				add_moment(story, witness, event, *event);
		if (witness->sender)
			story->refresh =
				later(story->refresh,
				      witness->sender->refresh * SECOND);
	}
	first = story->n_moments ? (msec_t)story->moments->event.time : NEVER;
	for_each_witness(witness, story->path)
		add_gaps(story, witness, first);
}

/* A router between them may be down only because the route has left it. */
static void find_ends(const struct story *story, const struct witness *ends[2])
{
	for_each_witness(witness, story->path) {
		if (witness->sender && (witness->is_head || witness->is_tail))
			ends[witness->is_head] = witness;
	}
	/* The head end of a tree is up while any branch is. */
	if (ends[1] && !session_is_multipoint(story->path->query->session))
		ends[0] = NULL;
	if (ends[0] || ends[1])
		return;
	for_each_witness(witness, story->path) {
		if (witness->sender &&
		    path_hop_at(story->path, &witness_hop(witness)->asked_at))
			ends[1] = witness;
	}
}

static void set_down(struct story *story, bool is_down, msec_t time)
{
	if (is_down == !!story_present(story))
		return;
	if (!is_down) {
		struct outage *last = &story->outages[story->n_outages - 1];

		last->end = time;
		story->n_outages -= last->start == time;
		return;
	}
	story->outages = must_resize(story->outages, ++story->n_outages,
				     sizeof(*story->outages));
	story->outages[story->n_outages - 1] = (struct outage){ .start = time,
								.end = NEVER };
}

/* Each event that tells of lost packets is followed in the list by its opposite. */
unsigned int losses_after(const struct rsvpdiag_history_event *event,
			  unsigned int losses)
{
	struct rsvpdiag_history_event opposite = { .type = event->type - 1 };

	if (event_loses_packets(event))
		return losses | 1U << event->type;
	if (event_loses_packets(&opposite))
		return losses & ~(1U << opposite.type);
	/* Only another probe could tell whether a black hole outlasts its LSP. */
	if (event_is_state(event) ||
	    event->type == RSVPDIAG_HISTORY_MAKE_BEFORE_BREAK)
		return losses & ~(1U << RSVPDIAG_HISTORY_BLACK_HOLE);
	return losses;
}

/* A router that is down may have been left by the route, and then loses nothing. */
static void mark_losses(struct story *story, const struct witness *witness)
{
	bool is_up = true, was_losing = false;
	unsigned int losses = 0;

	for_each_moment(moment, story) {
		if (moment->witness != witness)
			continue;
		losses = losses_after(&moment->event, losses);
		if (event_is_state(&moment->event))
			is_up = moment->event.type == RSVPDIAG_HISTORY_UP;
		moment->loss = (losses && is_up) - was_losing;
		was_losing = losses && is_up;
	}
}

/* Once the head end is up again or has closed it, the tail is of no account. */
static void follow_ends(struct story *story, const struct moment *moment,
			const struct witness *const ends[2], bool is_down[2])
{
	bool is_head = moment->witness == ends[1];

	if (!event_is_state(&moment->event) || moment->witness != ends[is_head])
		return;
	is_down[is_head] = moment->event.type == RSVPDIAG_HISTORY_DOWN;
	if (is_head && !is_down[1])
		is_down[0] = false;
	if (!story->is_down)
		story->down_since = moment->event.time;
	if (is_head || witness_state(ends[1]) != RSVPDIAG_HISTORY_CLOSED ||
	    !is_down[0])
		story->is_down = is_down[0] || is_down[1];
}

static void note_loss(struct story *story, const struct moment *moment,
		      bool is_new)
{
	struct outage *outage = &story->outages[story->n_outages - 1];

	if (is_new && event_loses_packets(&moment->event))
		outage->loss = moment;
	if (story->is_down &&
	    (msec_t)moment->event.time < outage->start + SAME_FAULT)
		outage->loss = NULL;
}

static void find_outages(struct story *story)
{
	const struct witness *ends[2] = {};
	bool is_down[2] = {};
	int losing = 0;

	find_ends(story, ends);
	story->lead = ends[1] ?: ends[0];
	for_each_witness(witness, story->path)
		mark_losses(story, witness);
	for_each_moment(moment, story) {
		bool was_out = story_present(story);

		losing += moment->loss;
		follow_ends(story, moment, ends, is_down);
		set_down(story, story->is_down || losing, moment->event.time);
		if (story_present(story))
			note_loss(story, moment, !was_out);
	}
}

struct story *story_new(const struct path *path)
{
	struct story *story = must_allocate(sizeof(*story));

	story->path = path;
	story->moments = must_allocate(1);
	story->outages = must_allocate(1);
	gather(story);
	story->refresh = story->refresh ?: RSVPDIAG_DEFAULT_REFRESH * SECOND;
	find_outages(story);
	return story;
}

void story_free(struct story *story)
{
	if (!story)
		return;
	free(story->moments);
	free(story->outages);
	free(story);
}

const struct outage *story_present(const struct story *story)
{
	const struct outage *end = story->outages + story->n_outages;

	return story->n_outages && end[-1].end == NEVER ? end - 1 : NULL;
}
