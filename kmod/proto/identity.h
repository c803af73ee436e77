/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The SESSION and SENDER_TEMPLATE C-Types that we know. */
#ifndef RSVP_PROTO_IDENTITY_H
#define RSVP_PROTO_IDENTITY_H

#include "wire.h"

/**
 * struct rsvp_form - the layout of one C-Type
 * @mask: the bits of the word after the address that are neither flags nor
 *	reserved
 * @len: octets in the object
 * @alen: octets in the address that opens its body; 0 for an unknown C-Type
 */
struct rsvp_form {
	__be32 mask;
	u8 len;
	u8 alen;
};

#define RSVP_FORMS (RSVP_CTYPE_SENDER_P2MP6 + 1)
#define RSVP_MAX_SENDER_LEN 44

extern const struct rsvp_form rsvp_session_forms[RSVP_FORMS];
extern const struct rsvp_form rsvp_sender_forms[RSVP_FORMS];

static inline const struct rsvp_form *rsvp_session_form(u8 ctype)
{
	return &rsvp_session_forms[ctype < RSVP_FORMS ? ctype : 0];
}

/* FILTER_SPEC has the same forms. */
static inline const struct rsvp_form *rsvp_sender_form(u8 ctype)
{
	return &rsvp_sender_forms[ctype < RSVP_FORMS ? ctype : 0];
}

/*
 * The length of the extended tunnel ID of a P2MP SESSION, or 0 for any other.
 * Such a session opens with no address, so it has no form.
 */
unsigned int rsvp_p2mp_session_alen(const struct rsvp_object *session);

static inline bool rsvp_sender_is_p2mp(const struct rsvp_object *sender)
{
	return sender->ctype == RSVP_CTYPE_SENDER_P2MP4 ||
	       sender->ctype == RSVP_CTYPE_SENDER_P2MP6;
}

/*
 * Zero the flags and reserved fields of a SESSION, SENDER_TEMPLATE or
 * FILTER_SPEC. One of an unknown C-Type, or the wrong length, stays as it is.
 */
void rsvp_identity_mask(struct rsvp_object *object);

/*
 * Check an object of @len octets that is offered as half of a key. Each
 * returns NULL, or a message that says what is wrong.
 */
const char *rsvp_session_error(const struct rsvp_object *session,
			       unsigned int len);
const char *rsvp_sender_error(const struct rsvp_object *sender,
			      unsigned int len);

/* The same for a pair of checked objects. */
const char *rsvp_pair_error(const struct rsvp_object *session,
			    const struct rsvp_object *sender);

#endif /* RSVP_PROTO_IDENTITY_H */
