/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Which Paths of a capture reached the node. A Path is addressed to the session,
 * so in a capture of many links only the messages around it tell who took it.
 */
#ifndef RSVPDIAGD_REPLAY_SURVEY_H
#define RSVPDIAGD_REPLAY_SURVEY_H

#include "base/addr.h"
#include "base/clock.h"

struct rx;

/**
 * struct survey - what is known of a capture's routers; begin with zeros
 * @notes: for tsearch()
 * @n_notes: how many there are
 * @now: the time of the packet that is being surveyed; the caller sets it
 * @n_paths: how many Path messages have been noted
 * @node_seen: a message is from the node, or names it as the next hop
 * @node_seen_bare: one from the node was in no tunnel
 * @guess: the last hop whose Path was judged with little reason, if any
 * @guess_taken: it was judged to be a previous hop
 * @n_unreached: paths that the node sends on or ends, though all their Path
 *	messages were judged to be for others
 */
struct survey {
	void *notes;
	unsigned int n_notes;
	msec_t now;
	uint64_t n_paths;
	bool node_seen;
	bool node_seen_bare;
	struct rsvpdiag_addr guess;
	bool guess_taken;
	unsigned int n_unreached;
};

/* Take note of a message of any router, whose @rx->key has its session. */
void survey_add(struct survey *survey, const struct rx *rx);

/* Was another router's Path or PathTear not for the node, by all that is noted? */
bool survey_overheard(struct survey *survey, const struct rx *rx);

void survey_clear(struct survey *survey);

#endif /* RSVPDIAGD_REPLAY_SURVEY_H */
