/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What a survey keeps: a note on each sender, and on each router that passes it on. */
#ifndef RSVPDIAGD_REPLAY_SURVEY_NOTE_H
#define RSVPDIAGD_REPLAY_SURVEY_NOTE_H

#include "learn/rx.h"
#include "survey.h"

/**
 * struct hop_note - another router, as the hop of one sender's Path
 * @first: when it first sent it, or NEVER
 * @last: and last
 * @answered: when the node last sent it a Resv or PathErr, or LONG_AGO
 * @answered_by_other: when another router on its link did
 * @nearness: as nearness_to() gives
 * @heard: the capture does not say that all its Paths were for other hosts
 * @downstream: the node's own Path goes there, after its next hop
 */
struct hop_note {
	msec_t first;
	msec_t last;
	msec_t answered;
	msec_t answered_by_other;
	int nearness;
	bool heard;
	bool downstream;
};

/**
 * struct sender_note - one sender's Path
 * @sent_from: the hop address in the node's own, if it sent one
 * @sent_to: the first node of that one's explicit route, if any
 * @n_hops: how many other routers sent it
 * @nearest: the one of those that is nearest to the node
 * @unreached: it counts in the survey's n_unreached
 */
struct sender_note {
	struct rsvpdiag_addr sent_from;
	struct rsvpdiag_addr sent_to;
	unsigned int n_hops;
	const struct note *nearest;
	bool unreached;
};

/**
 * struct note - what is known of one sender of a session
 * @addr: the router that it is about, or none for the sender as a whole
 * @order: the number of that router's first Path, or of the node's; else 0
 * @taken: a Path was judged to reach the node, from that router or from any
 * @hop: with @addr
 * @sender: without
 * @key: the masked SESSION, and then the masked SENDER_TEMPLATE
 */
struct note {
	struct rsvpdiag_addr addr;
	u64 order;
	bool taken;
	union {
		struct hop_note hop;
		struct sender_note sender;
	};
	uint32_t key[];
};

/* Which notes are meant. @sender is an empty object for a wildcard Resv's. */
struct subject {
	struct survey *survey;
	const struct rsvp_object *session;
	union sender_object sender;
};

union note_buffer {
	struct note note;
	u8 room[sizeof(struct note) + RSVP_DIAG_MAX_SESSION_LEN +
		RSVP_MAX_SENDER_LEN];
};

#define NO_ROUTER ((struct rsvpdiag_addr){})

/* For all senders of the session */
struct subject subject_of_session(struct survey *survey, const struct rx *rx);

/* Narrow it to the sender of a Path or PathTear. False if that is unusable. */
bool subject_take_sender(struct subject *subject, const struct rx *rx);

/* The note on @addr, or else a blank one in @blank */
struct note *note_find(const struct subject *subject, struct rsvpdiag_addr addr,
		       union note_buffer *blank);

/* Returns NULL if there is no room for a new one. */
struct note *note_get(const struct subject *subject, struct rsvpdiag_addr addr);

#endif /* RSVPDIAGD_REPLAY_SURVEY_NOTE_H */
