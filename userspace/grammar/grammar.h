/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Reading the phrases that name a flow and describe its traffic. */
#ifndef GRAMMAR_GRAMMAR_H
#define GRAMMAR_GRAMMAR_H

#include "grammar/words.h"

/* For help texts */
#define GRAMMAR_SESSION_HELP                                                         \
	"SESSION := session ADDR [proto NAME|N] [port N] |\n"                        \
	"           session ADDR tunnel-id N ext-id ADDR |\n"                        \
	"           session p2mp-id N tunnel-id N ext-id ADDR |\n"                   \
	"           session hex OBJECT\n"                                            \
	"SENDER  := sender ADDR [sport N | lsp-id N] |\n"                            \
	"           sender ADDR lsp-id N sub-group-id N [sub-group-origin ADDR] |\n" \
	"           sender hex OBJECT\n"
#define GRAMMAR_OBJECT_HELP \
	"OBJECT  := one whole RSVP object in hex, header included\n"

/* Room for any SESSION, and for any SENDER_TEMPLATE or FILTER_SPEC */
struct flow {
	uint32_t session[RSVP_DIAG_MAX_SESSION_LEN / 4];
	uint32_t sender[RSVPDIAG_BUILD_MAX / 4];
};

/* Each reads its phrase, first keyword included; see words.h for errors. */
int grammar_session(struct words *words, struct flow *flow);
/* With no port, the form follows @session, which may be NULL. */
int grammar_sender(struct words *words, const void *session, void *sender);
/* SESSION SENDER, in one address family */
int grammar_flow(struct words *words, struct flow *flow);
/* SESSION SENDER [vrf NAME]; @key points into @flow. */
int grammar_key(struct words *words, struct flow *flow,
		struct rsvpdiag_key *key);

/* What follows "sender" or "filter"; @class_num says which to make. */
int grammar_source(struct words *words, const void *session, uint8_t class_num,
		   void *out);
/* What follows "proto", and "ext-id". An @alen of 0 allows either family. */
int grammar_proto(struct words *words, uint32_t *proto);
int grammar_ext_id(struct words *words, unsigned int alen,
		   struct rsvpdiag_addr *ext_id);
/* What follows "vrf": a device, or "default" for 0 */
int grammar_vrf(struct words *words, uint32_t *vrf);
/* What follows "owner": static, learned or a number */
int grammar_owner(struct words *words, uint8_t *owner);
/* What follows "style": ff, se, wf, or none for 0 */
int grammar_style(struct words *words, uint32_t *style);

/* allow or deny */
int grammar_action(struct words *words, uint8_t *action);

/* BUCKET, which is what follows "tspec" */
int grammar_bucket(struct words *words, struct rsvpdiag_intserv *spec);
/* What follows "flowspec" */
int grammar_flowspec(struct words *words, struct rsvpdiag_intserv *spec);

/* The word for a number, or NULL if it has none */
const char *grammar_proto_name(uint8_t proto);
const char *grammar_owner_name(uint8_t owner);

/* "unknown" for an action of a newer module */
const char *grammar_action_name(uint8_t action);

#endif /* GRAMMAR_GRAMMAR_H */
