/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What one router remembers of a session. */
#ifndef RSVPTRACE_WITNESS_H
#define RSVPTRACE_WITNESS_H

#include "path.h"

#define for_each_witness(each, path)                              \
	for (struct witness * (each) = (path)->witnesses; (each); \
	     (each) = (each)->next)

/*
 * Add the router that gave @answer to @path, which takes that over. It got the
 * request between @sent and @answered, by our time of day.
 */
void witness_add(struct path *path, struct path *answer, msec_t sent,
		 msec_t answered);

/* Each returns NULL if there is none. */
struct witness *witness_at(const struct path *path,
			   const struct rsvpdiag_addr *address);
const struct witness *witness_at_head(const struct path *path);
const struct hop *witness_in_trace(const struct path *path,
				   const struct witness *witness);

static inline const struct hop *witness_hop(const struct witness *witness)
{
	return witness->answer->hops;
}

/* Is @event about the traced sender? */
static inline bool witness_owns(const struct witness *witness,
				const struct rsvpdiag_history_event *event)
{
	return witness->sender &&
	       event->sender == witness->sender - witness->history.senders;
}

/* The sender's state there, or 0 */
static inline unsigned int witness_state(const struct witness *witness)
{
	return witness && witness->sender ? witness->sender->state : 0;
}

/* A record stands for a whole LSP. Is its last LSP ID not the traced one? */
bool witness_has_other_id(const struct path *path,
			  const struct witness *witness);

/* Might its learner have missed something between these times of ours? */
bool witness_was_blind(const struct witness *witness, msec_t from,
		       msec_t until);

#endif /* RSVPTRACE_WITNESS_H */
