/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the handlers of each message type share. They only feed the machines. */
#ifndef LEARN_RX_H
#define LEARN_RX_H

#include "objects/message.h"
#include "objects/names.h"
#include "state.h"

/**
 * struct rx - one sound message that the node sent or received
 * @learner: what it applies to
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
 * @key: its session; no object if it names none that we can use
 * @session: the state of that session, or NULL
 * @masked: what @key points to
 */
struct rx {
	struct learner *learner;
	const struct node *node;
	const struct captured_packet *packet;
	const struct rsvp_message *message;
	bool sent;
	bool forwarded;
	bool link_guessed;
	struct rsvpdiag_addr src;
	struct rsvpdiag_addr dst;
	struct block_hop hop;
	const struct rsvp_object *id;
	struct session_key key;
	struct learned_session *session;
	uint32_t masked[RSVP_DIAG_MAX_SESSION_LEN / 4];
};

/* What a sender names: @path, or NULL if nothing. @role may say "its backup". */
struct named_path {
	struct learned_path *path;
	enum role role;
	uint32_t sub_group;
};

static inline const struct rsvp_object *rx_find(const struct rx *rx,
						u8 class_num)
{
	return rsvp_message_find(rx->message, class_num);
}

#define for_each_object_of(object, rx) \
	rsvp_for_each_object(object, (rx)->message->objects, (rx)->message->end)

/* input.c */

/* Call @fn for each sound message, whichever router it is from. */
void rx_each(const struct node *node, const struct captured_packet *packet,
	     void (*fn)(struct survey *survey, const struct rx *rx),
	     struct survey *survey);

/* rx.c */

/* Is @addr one of the node's? It may be none. */
bool rx_owns(const struct rx *rx, struct rsvpdiag_addr addr);
/* The message's hop, as it is for @target */
struct block_hop rx_hop(const struct rx *rx, struct named_path target);
bool same_interface(const struct block_hop *a, const struct block_hop *b);
/* The next hop that a Resv is from, on the interface that it is for */
struct block_hop rx_next_hop(const struct rx *rx, struct named_path target);
/* Begin a draft with what every message gives. */
void rx_draft(const struct rx *rx, enum block_kind kind, struct draft *draft);
/* Is the message older than the one that made @block, which may be NULL? */
bool rx_is_overtaken(const struct rx *rx, const struct block *block);
bool rx_names_leaf(const struct rx *rx, const struct rsvpdiag_addr *leaf);

/* rx_backup.c */

/* What a SENDER_TEMPLATE or FILTER_SPEC names; @object may be NULL. */
struct named_path rx_resolve(const struct rx *rx,
			     const struct rsvp_object *object);
/* What a Path with these objects asks for */
enum lsp_protection protection_in(const void *objects, size_t len);

/* rx_descriptor.c */

typedef void descriptor_fn(const struct rx *rx, struct named_path target,
			   const struct flow_descriptor *descriptor);

/*
 * Call @fn for each path that the message selects, and mark those paths. Returns
 * false if it names a sender that has none.
 */
bool descriptor_apply(const struct rx *rx, struct flow_descriptor *descriptor,
		      descriptor_fn *fn);
/* Does a WF reservation on link @ifindex cover @path? @scope may be NULL. */
bool wildcard_covers(const struct rsvp_object *scope, uint32_t ifindex,
		     const struct learned_path *path);

/* The handlers. Each returns NULL, or why the message cannot be used. */
const char *rx_path(const struct rx *rx);
const char *rx_path_tear(const struct rx *rx);
const char *rx_path_err(const struct rx *rx);
const char *rx_resv(const struct rx *rx);
const char *rx_resv_tear(const struct rx *rx);
const char *rx_resv_err(const struct rx *rx);
const char *rx_srefresh(const struct rx *rx);
const char *rx_hello(const struct rx *rx);
/* Any message may carry NACKs. */
void rx_nacks(const struct rx *rx);

/* What follows from a message, whole or Srefresh, that has refreshed a block */
void rx_own_path_refreshed(const struct rx *rx, struct block *out);
void rx_own_resv_refreshed(const struct rx *rx, struct block *answer);
void rx_resv_refreshed(const struct rx *rx, struct block *request);

/* Give a new path the reservations that came before it. */
void resv_catch_up(struct learner *learner, struct learned_path *path);
void resv_drop_on_link(struct learner *learner, struct learned_path *path,
		       uint32_t ifindex, const char *reason);

/* quirks.c */

/* The block that a PathTear is for, if its RSVP_HOP is a router ID; or NULL */
struct block *quirk_torn_block(const struct rx *rx, struct named_path target);
void quirk_may_be_torn(const struct rx *rx, struct learned_path *path);

#endif /* LEARN_RX_H */
