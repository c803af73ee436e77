/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the handlers of each message type share. */
#ifndef LEARN_SIGNALLING_H
#define LEARN_SIGNALLING_H

#include "capture/packet.h"
#include "objects/message.h"
#include "node.h"
#include "state.h"

/**
 * struct signalling - one sound message that the node sent or received
 * @state: what it applies to
 * @node: the node
 * @packet: what it came in
 * @message: the message
 * @sent: by the node
 * @forwarded: another's Path that is leaving the node as it came
 * @link_guessed: the capture did not say which link it was on
 * @src: its IP source
 * @dst: its IP destination
 * @hop: its RSVP_HOP, or without one its IP source, and its link
 * @id: its MESSAGE_ID, or NULL
 * @key: its session
 * @session: the state of that session, or NULL
 */
struct signalling {
	struct state *state;
	const struct node *node;
	const struct captured_packet *packet;
	const struct rsvp_message *message;
	bool sent;
	bool forwarded;
	bool link_guessed;
	struct rsvpdiag_addr src;
	struct rsvpdiag_addr dst;
	struct advert_hop hop;
	const struct rsvp_object *id;
	struct session_key key;
	struct session *session;
};

/* A masked SENDER_TEMPLATE */
union sender {
	struct rsvp_object object;
	uint32_t words[RSVP_MAX_SENDER_LEN / 4];
};

/* Read a SENDER_TEMPLATE or FILTER_SPEC. False if it cannot be a key. */
bool signalling_sender(const struct signalling *s,
		       const struct rsvp_object *object, union sender *sender);

/* The sender of a facility backup names the @path that it protects. */
struct resolved {
	struct learned_path *path;
	enum role role;
};

/* What a SENDER_TEMPLATE or FILTER_SPEC names; @path is NULL if nothing. */
struct resolved signalling_path(const struct signalling *s,
				const struct rsvp_object *object);

static inline const struct rsvp_object *
signalling_template(const struct signalling *s)
{
	return rsvp_message_find(s->message, RSVP_CLASS_SENDER_TEMPLATE);
}

/* Begin a claim with what every message gives. */
void signalling_claim(const struct signalling *s, enum advert_kind kind,
		      struct claim *claim);

#define NO_USABLE_SENDER "no usable SENDER_TEMPLATE"

/* Each returns NULL, or why the message cannot be used. */
const char *learn_path(const struct signalling *s);
const char *learn_path_tear(const struct signalling *s);
const char *learn_path_err(const struct signalling *s);
const char *learn_resv(const struct signalling *s);
const char *learn_resv_tear(const struct signalling *s);
const char *learn_resv_err(const struct signalling *s);
const char *learn_srefresh(const struct signalling *s);
const char *learn_hello(const struct signalling *s);

/* Draw the conclusions from a message that has set or refreshed @advert. */
void learn_from_refresh(struct state *state, struct advert *advert);

/* Extend a session's WF reservations to its newest sender. */
void learn_wildcards(struct state *state, struct learned_path *path);

#endif /* LEARN_SIGNALLING_H */
