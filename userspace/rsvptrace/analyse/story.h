/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the routers of a trace remember, on one clock, and the outages in it. */
#ifndef RSVPTRACE_STORY_H
#define RSVPTRACE_STORY_H

#include "rsvptrace/path/witness.h"

/**
 * struct moment - one event
 * @witness: that tells of it
 * @told: as it did; NULL for a time of blindness
 * @event: the same, by our clock
 * @loss: 1 if packets are lost at its router from then on, -1 if no longer, else 0
 * @outage: that it is a part of, or NULL
 */
struct moment {
	const struct witness *witness;
	const struct rsvpdiag_history_event *told;
	struct rsvpdiag_history_event event;
	int loss;
	const struct outage *outage;
};

/* From the surest and most specific. Each has its words in report/timeline.c. */
enum failure {
	FAILURE_UNKNOWN,
	FAILURE_REFUSED,
	FAILURE_PREEMPTED,
	FAILURE_STOPPED,
	FAILURE_SKIPPED,
	FAILURE_DROPPED,
	FAILURE_LINK_DOWN,
	FAILURE_LOST,
	FAILURE_QUIET,
	FAILURE_NOT_FORWARDING,
	FAILURE_BLACK_HOLE,
	FAILURES
};

/**
 * struct blame - what a moment says of why a session failed
 * @failure: see &enum failure
 * @moment: NULL with FAILURE_UNKNOWN
 * @router: where it was; else none
 * @time: when it began, as nearly as is known
 */
struct blame {
	enum failure failure;
	const struct moment *moment;
	struct rsvpdiag_addr router;
	msec_t time;
};

/*
 * A time in which either end was down, or packets were lost. @end is NEVER if it goes
 * on. @loss is the event that began it, if signalling was well; else NULL.
 */
struct outage {
	msec_t start;
	msec_t end;
	const struct moment *loss;
	struct blame cause;
};

/*
 * Both lists have the oldest first. @refresh is the longest period of a router.
 * @lead is the one nearest the sender whose state counts. @error is for a finding
 * to point to. @is_down says that an end is down now, and has been @down_since.
 */
struct story {
	const struct path *path;
	const struct witness *lead;
	struct moment *moments;
	unsigned int n_moments;
	struct outage *outages;
	unsigned int n_outages;
	bool is_down;
	msec_t down_since;
	msec_t refresh;
	struct rsvpdiag_last_error error;
};

#define for_each_moment(each, story)                    \
	for (struct moment * (each) = (story)->moments; \
	     (each) != (story)->moments + (story)->n_moments; (each)++)
#define for_each_outage(each, story)                    \
	for (struct outage * (each) = (story)->outages; \
	     (each) != (story)->outages + (story)->n_outages; (each)++)

/* The result points into @path. Its outages have no causes yet: see blame.h. */
struct story *story_new(const struct path *path);
/* @story may be NULL. */
void story_free(struct story *story);

/* The outage that has not ended, or NULL */
const struct outage *story_present(const struct story *story);

/* @losses has the bit of each type of event whose loss of packets still goes on. */
unsigned int losses_after(const struct rsvpdiag_history_event *event,
			  unsigned int losses);

#endif /* RSVPTRACE_STORY_H */
