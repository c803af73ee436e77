/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Check a DREQ or DREP and find its parts. */
#ifndef RSVP_PROTO_PARSE_H
#define RSVP_PROTO_PARSE_H

#include "rsvp_diag.h"
#include "wire.h"

/* No counter has this number: the step succeeded, carry on. */
#define RSVP_OK RSVP_DIAG_C_UNSPEC

/**
 * struct rsvp_msg - the parts of a well-formed diagnostic message
 * @header: its first octet
 * @session: SESSION
 * @hop: RSVP_HOP
 * @diagnostic: DIAGNOSTIC
 * @sender: the SENDER_TEMPLATE inside it
 * @requester: the FILTER_SPEC inside it
 * @select: DIAG_SELECT, or NULL
 * @route: ROUTE, or NULL
 * @len: octets in the message
 * @responses_len: octets of DIAG_RESPONSE objects, each well framed inside.
 *	Objects of other classes may lie between them.
 * @ignored_len: octets of unknown objects that must not be sent on
 * @alen: 4 or 16
 */
struct rsvp_msg {
	struct rsvp_header *header;
	struct rsvp_object *session;
	struct rsvp_object *hop;
	struct rsvp_diagnostic *diagnostic;
	struct rsvp_object *sender;
	struct rsvp_object *requester;
	struct rsvp_object *select;
	struct rsvp_route *route;
	unsigned int len;
	unsigned int responses_len;
	unsigned int ignored_len;
	unsigned int alen;
};

/*
 * Check the framing, checksum, order and C-Types of @len octets, which are
 * not written to. Returns RSVP_OK, RSVP_DIAG_C_PASSED_UP for a message that
 * is not a DREQ or DREP or has INTEGRITY, or else the refusal.
 */
enum rsvp_diag_counter rsvp_parse(struct rsvp_msg *msg, void *data,
				  unsigned int len, unsigned int alen);

static inline const __be32 *rsvp_requester_addr(const struct rsvp_msg *msg)
{
	return rsvp_object_body(msg->requester);
}

static inline __be16 rsvp_requester_port(const struct rsvp_msg *msg)
{
	const __be16 *words = rsvp_object_body(msg->requester);

	return words[msg->alen / 2 + 1];
}

#endif /* RSVP_PROTO_PARSE_H */
