/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Check a DREQ or DREP and find its parts. */
#ifndef RSVP_PROTO_PARSE_H
#define RSVP_PROTO_PARSE_H

#include "identity.h"
#include "rsvp_diag.h"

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
 * @fixed_sum: the one's complement sum of all but rsvp_editable_sum()'s words,
 *	or 0 if it is not known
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
	u64 fixed_sum;
	unsigned int len;
	unsigned int responses_len;
	unsigned int ignored_len;
	unsigned int alen;
};

static inline const __be32 *rsvp_requester_addr(const struct rsvp_msg *msg)
{
	return rsvp_object_body(msg->requester);
}

static inline __be16 rsvp_requester_port(const struct rsvp_msg *msg)
{
	const __be16 *words = rsvp_object_body(msg->requester);

	return words[msg->alen / 2 + 1];
}

static inline struct rsvp_object *
rsvp_diagnostic_sender(const struct rsvp_diagnostic *diagnostic,
		       unsigned int alen)
{
	return (void *)(diagnostic->last_hop + alen / 4);
}

/* RFC 2205 section 3.10: an unknown class 10bbbbbb is not sent on. */
static inline bool rsvp_class_is_ignored(u8 class_num)
{
	return class_num >> 6 == 2;
}

static inline bool rsvp_type_is_diagnostic(u8 type)
{
	return type == RSVP_MSG_DREQ || type == RSVP_MSG_DREP;
}

/*
 * Check the framing, checksum, order and C-Types of @len octets, which are
 * not written to. Returns RSVP_OK, RSVP_DIAG_C_PASSED_UP for a message that
 * is not a DREQ or DREP or has INTEGRITY, or else the refusal.
 */
RSVP_LINKAGE enum rsvp_diag_counter rsvp_parse(struct rsvp_msg *msg, void *data,
					       unsigned int len,
					       unsigned int alen);

/* Fill in @msg from the objects of a message whose header is good. */
RSVP_LINKAGE enum rsvp_diag_counter
rsvp_parse_objects(struct rsvp_msg *msg, struct rsvp_header *header,
		   unsigned int len, unsigned int alen);

/* The sum of the words that a hop rewrites where they are */
RSVP_LINKAGE u64 rsvp_editable_sum(const struct rsvp_msg *msg,
				   unsigned int alen);

#endif /* RSVP_PROTO_PARSE_H */
