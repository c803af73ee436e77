/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the handlers of each message type share. */
#ifndef RSVPDIAGD_LEARN_SIGNALLING_H
#define RSVPDIAGD_LEARN_SIGNALLING_H

#include "objects/message.h"
#include "rsvpdiagd/node.h"
#include "state.h"

/**
 * struct signalling - one sound message that the node sent or received
 * @state: what it applies to
 * @node: the node
 * @message: the message
 * @sent: by the node
 * @dst: its IP destination
 * @hop: its RSVP_HOP, or without one its IP source, and its link
 * @id: its MESSAGE_ID, or NULL
 * @key: its session
 * @session: the state of that session, or NULL
 */
struct signalling {
	struct state *state;
	const struct node *node;
	const struct rsvp_message *message;
	bool sent;
	struct rsvpdiag_addr dst;
	struct hop hop;
	const struct rsvp_object *id;
	struct session_key key;
	struct session *session;
};

/* A masked SENDER_TEMPLATE */
union sender {
	struct rsvp_object object;
	uint32_t words[MAX_SENDER_LEN / 4];
};

/* Read a SENDER_TEMPLATE or FILTER_SPEC. False if it cannot be a key. */
bool signalling_sender(const struct signalling *s,
		       const struct rsvp_object *object, union sender *sender);

/* The path that a SENDER_TEMPLATE or FILTER_SPEC names, or NULL */
struct path *signalling_path(const struct signalling *s,
			     const struct rsvp_object *object);

/* Begin a claim with what every message gives. */
void signalling_claim(const struct signalling *s, enum advert_kind kind,
		      struct claim *claim);

/* Each returns false if the message lacks something that it must have. */
bool learn_path(const struct signalling *s);
bool learn_path_tear(const struct signalling *s);
bool learn_path_err(const struct signalling *s);
bool learn_resv(const struct signalling *s);
bool learn_resv_tear(const struct signalling *s);
bool learn_resv_err(const struct signalling *s);
bool learn_srefresh(const struct signalling *s);

/* Extend a session's WF reservations to its newest sender. */
void learn_wildcards(struct state *state, struct path *path);

#endif /* RSVPDIAGD_LEARN_SIGNALLING_H */
