/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Learn from a capture a little behind the reader, so that its messages can be put
 * in the order of their times, and what follows each is known.
 */
#ifndef RSVPDIAGD_REPLAY_LOOKAHEAD_H
#define RSVPDIAGD_REPLAY_LOOKAHEAD_H

#include "capture/timing.h"
#include "learn/learn.h"
#include "survey.h"

/**
 * struct lookahead - what has been read, but not yet learned
 * @learner: learns it
 * @node: whose state that is
 * @foreign: the capture may have been made on another machine than @node
 * @survey: of @queue, as it was when last put in order
 * @queue: the packets, and some other frames for their times
 * @count: how many entries it has
 * @n_dated: how many of those precede the frame at hand, whose time is in doubt
 * @bytes: of memory in them
 * @frames: how many have been read
 * @stamp: that of the frame at hand
 * @before: what is believed of the one before
 * @shift: from the capture's clock to that of @learner
 * @learned: the time that @learner has reached
 * @file: which one it has reached, or 0
 * @n_left_out: packets that came too late to be put in order, or found no memory
 * @silence: the last span without frames in which a refresh had to come, or 0
 * @silent_until: the frame that ended it
 */
struct lookahead {
	struct learner *learner;
	const struct node *node;
	bool foreign;
	struct survey survey;

	struct pending **queue;
	size_t count;
	size_t n_dated;
	size_t bytes;

	u64 frames;
	struct stamp stamp;
	struct stamp before;

	msec_t shift;
	msec_t learned;
	unsigned int file;

	u64 n_left_out;
	msec_t silence;
	u64 silent_until;
};

void lookahead_init(struct lookahead *ahead, struct learner *learner,
		    const struct node *node, bool foreign, msec_t now);

/* The next frame has been read. Any packets that it gives are added after this. */
void lookahead_advance(struct lookahead *ahead, struct stamp stamp);
void lookahead_add(struct lookahead *ahead,
		   const struct captured_packet *packet);

/* The capture has ended: learn the rest. The survey is the caller's to clear. */
void lookahead_finish(struct lookahead *ahead);

#endif /* RSVPDIAGD_REPLAY_LOOKAHEAD_H */
