/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Learn from a capture a little behind the reader, so that what follows is known. */
#ifndef RSVPDIAGD_REPLAY_LOOKAHEAD_H
#define RSVPDIAGD_REPLAY_LOOKAHEAD_H

#include <sys/queue.h>

#include "learn/learn.h"
#include "survey.h"

/**
 * struct lookahead - what has been read and surveyed, but not yet learned
 * @learner: learns it
 * @node: whose state that is
 * @survey: of all that has been read; its clock is that of the reader
 * @queue: oldest first
 * @bytes: of memory in @queue
 * @queued: the time of its last entry
 * @learned: the time that @learner has reached
 */
struct lookahead {
	struct learner *learner;
	const struct node *node;
	struct survey survey;

	STAILQ_HEAD(, pending) queue;
	size_t bytes;
	msec_t queued;
	msec_t learned;
};

void lookahead_init(struct lookahead *ahead, struct learner *learner,
		    const struct node *node, msec_t now);

/* The capture has reached @now, by the clock of the learner. */
void lookahead_advance(struct lookahead *ahead, msec_t now);
void lookahead_add(struct lookahead *ahead,
		   const struct captured_packet *packet);

/* The capture has ended: learn the rest. The survey is the caller's to clear. */
void lookahead_finish(struct lookahead *ahead);

#endif /* RSVPDIAGD_REPLAY_LOOKAHEAD_H */
