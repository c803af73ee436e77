/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What one moment of a story shows, when read beside the others. */
#ifndef RSVPTRACE_CLUE_H
#define RSVPTRACE_CLUE_H

#include "story.h"

#define EVENT(name) RSVPDIAG_HISTORY_##name
#define ABOUT(name) RSVPDIAG_ABOUT_##name

/* RFC 2205's state lifetime with K = 3, in quarters of a refresh period */
#define LIFETIME_QUARTERS 21

/* How far apart two routers may date one instant */
#define CLOCK_ERROR 200

/* A moment of a story, and the one time of its repeats that is in question */
struct clue {
	const struct story *story;
	const struct moment *moment;
	const struct witness *witness;
	const struct rsvpdiag_history_event *event;
	msec_t time;
};

static inline msec_t periods(const struct story *story, int quarters)
{
	return story->refresh * quarters / 4;
}

/* When an event of this type first happened there, if it did so @from then on */
msec_t first_time(const struct story *story, const struct witness *witness,
		  uint8_t type, uint8_t about, msec_t from);
bool happened(const struct story *story, const struct witness *witness,
	      uint8_t type, uint8_t about, msec_t from, msec_t until);
bool happened_anywhere(const struct story *story, uint8_t type, msec_t from,
		       msec_t until);

/* Does IP have no way to a hop, or to the sender? */
bool is_cut_off(const struct story *story);

/* Is it about a link that its router now says is up? */
bool link_is_back(const struct clue *c);

/* Did refreshes that come in stop, while the node went on with its own? */
bool is_one_sided(const struct rsvpdiag_history_event *event, uint8_t about);

/* For most, FAILURE_UNKNOWN */
struct blame read_clue(const struct clue *c);

#endif /* RSVPTRACE_CLUE_H */
