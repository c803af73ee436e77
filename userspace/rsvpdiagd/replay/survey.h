/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Which Paths of a capture reached the node. A Path is addressed to the session,
 * so in a capture of many links only the messages around it tell who took it.
 */
#ifndef RSVPDIAGD_REPLAY_SURVEY_H
#define RSVPDIAGD_REPLAY_SURVEY_H

#include "base/addr.h"
#include "base/clock.h"
#include "capture/packet.h"

struct rx;

/**
 * struct survey - what is known of a capture's routers; begin with zeros
 * @notes: for tsearch()
 * @n_notes: how many there are
 * @now: the time of the packet that is being surveyed; the caller sets it
 * @direction: likewise, which way it went for whoever made the capture
 * @from_node: a bit for each direction that a message of the node has had
 * @to_node: likewise for those to its addresses, Paths that it answered, and
 *	unicast ones that came in
 * @has_overheard: some router's was captured as it passed by
 * @n_paths: how many Path messages have been noted
 * @node_seen: a message is from the node, or names it as the next hop
 * @node_depths: a bit for each number of tunnels that one from the node was in
 * @guess: the last hop whose Path was judged with little reason, if any
 * @guess_taken: it was judged to be a previous hop
 * @n_unreached: paths that the node sends on or ends, though all their Path
 *	messages were judged to be for others
 */
struct survey {
	void *notes;
	unsigned int n_notes;
	msec_t now;
	enum frame_direction direction;
	unsigned int from_node;
	unsigned int to_node;
	bool has_overheard;
	uint64_t n_paths;
	bool node_seen;
	unsigned int node_depths;
	struct rsvpdiag_addr guess;
	bool guess_taken;
	unsigned int n_unreached;
};

/* Take note of a message of any router. */
void survey_add(struct survey *survey, const struct rx *rx);

/* Was a packet that the capture calls overheard not for the node either? */
bool survey_is_for_another_host(const struct survey *survey,
				enum frame_direction direction);

/* Was another router's Path or PathTear not for the node, by all that is noted? */
bool survey_overheard(struct survey *survey, const struct rx *rx);

void survey_clear(struct survey *survey);

#endif /* RSVPDIAGD_REPLAY_SURVEY_H */
