/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* From the node's signalling to its state. */
#ifndef LEARN_LEARN_H
#define LEARN_LEARN_H

#include "capture/packet.h"
#include "node.h"
#include "state.h"
#include "rsvpdiagd/replay/survey.h"

/* Apply the messages of one packet. state_publish() passes on the result. */
void learn_packet(struct state *state, const struct node *node,
		  const struct captured_packet *packet);

/*
 * For a capture, which may hold other routers' links too: first note each packet
 * in a survey, and later apply it, less the Paths that did not reach the node.
 */
void learn_survey(struct survey *survey, const struct node *node,
		  const struct captured_packet *packet);
void learn_surveyed(struct state *state, const struct node *node,
		    struct survey *survey,
		    const struct captured_packet *packet);

/* Take back an entry that an earlier run gave the kernel; a rsvpdiag_entry_fn. */
int learn_entry(const struct rsvpdiag_entry *entry, void *state);

/* Give the sink what has changed. */
void state_publish(struct state *state);

/* Move on to @now and publish. Returns when to call again if no packet comes. */
msec_t state_run(struct state *state, msec_t now);

/* Count everything as changed, for a sink that has lost it. */
void state_touch_all(struct state *state);

#endif /* LEARN_LEARN_H */
