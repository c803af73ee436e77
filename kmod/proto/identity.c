// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "identity.h"
#include "rsvp_diag.h"

#define PROTO_AND_PORT __cpu_to_be32(0xff00ffff)
#define PORT_OR_ID __cpu_to_be32(0x0000ffff)
#define FLOW_LABEL __cpu_to_be32(0x00ffffff)
#define WHOLE_WORD __cpu_to_be32(0xffffffff)

/* The header, P2MP ID and tunnel ID */
#define P2MP_SESSION_FIXED_LEN 12

const struct rsvp_form rsvp_session_forms[RSVP_FORMS] = {
	[RSVP_CTYPE_IPV4] = { PROTO_AND_PORT, 12, RSVP_ALEN4 },
	[RSVP_CTYPE_IPV6] = { PROTO_AND_PORT, 24, RSVP_ALEN6 },
	[RSVP_CTYPE_SESSION_GPI4] = { PROTO_AND_PORT, 12, RSVP_ALEN4 },
	[RSVP_CTYPE_SESSION_GPI6] = { PROTO_AND_PORT, 24, RSVP_ALEN6 },
	[RSVP_CTYPE_LSP4] = { PORT_OR_ID, 16, RSVP_ALEN4 },
	[RSVP_CTYPE_LSP6] = { PORT_OR_ID, 40, RSVP_ALEN6 },
};

const struct rsvp_form rsvp_sender_forms[RSVP_FORMS] = {
	[RSVP_CTYPE_IPV4] = { PORT_OR_ID, 12, RSVP_ALEN4 },
	[RSVP_CTYPE_IPV6] = { PORT_OR_ID, 24, RSVP_ALEN6 },
	[RSVP_CTYPE_SENDER_FLOW_LABEL] = { FLOW_LABEL, 24, RSVP_ALEN6 },
	[RSVP_CTYPE_SENDER_GPI4] = { WHOLE_WORD, 12, RSVP_ALEN4 },
	[RSVP_CTYPE_SENDER_GPI6] = { WHOLE_WORD, 24, RSVP_ALEN6 },
	[RSVP_CTYPE_LSP4] = { PORT_OR_ID, 12, RSVP_ALEN4 },
	[RSVP_CTYPE_LSP6] = { PORT_OR_ID, 24, RSVP_ALEN6 },
	[RSVP_CTYPE_SENDER_P2MP4] = { PORT_OR_ID, 20, RSVP_ALEN4 },
	[RSVP_CTYPE_SENDER_P2MP6] = { PORT_OR_ID, 44, RSVP_ALEN6 },
};

unsigned int rsvp_p2mp_session_alen(const struct rsvp_object *session)
{
	unsigned int alen = rsvp_object_len(session) - P2MP_SESSION_FIXED_LEN;

	if (session->ctype == RSVP_CTYPE_SESSION_P2MP4)
		return alen == RSVP_ALEN4 ? alen : 0;
	if (session->ctype == RSVP_CTYPE_SESSION_P2MP6)
		return alen == RSVP_ALEN6 ? alen : 0;
	return 0;
}

void rsvp_identity_mask(struct rsvp_object *object)
{
	bool is_session = object->class_num == RSVP_CLASS_SESSION;
	const struct rsvp_form *form = rsvp_sender_form(object->ctype);
	__be32 *words = rsvp_object_body(object);

	if (is_session)
		form = rsvp_session_form(object->ctype);
	if (is_session && rsvp_p2mp_session_alen(object))
		words[1] &= PORT_OR_ID;
	if (form->len != rsvp_object_len(object))
		return;
	words[form->alen / 4] &= form->mask;
	if (!is_session && rsvp_sender_is_p2mp(object))
		words[2 * form->alen / 4 + 1] &= PORT_OR_ID;
}

static bool is_one_object(const struct rsvp_object *object, unsigned int len)
{
	return rsvp_object_ok(object, (const u8 *)object + len) &&
	       rsvp_object_len(object) == len;
}

const char *rsvp_session_error(const struct rsvp_object *session,
			       unsigned int len)
{
	const struct rsvp_form *form;

	if (!is_one_object(session, len))
		return "session: not one whole RSVP object";
	if (session->class_num != RSVP_CLASS_SESSION)
		return "session: the object's class is not SESSION (1)";
	if (len > RSVP_DIAG_MAX_SESSION_LEN)
		return "session: longer than 256 octets";
	form = rsvp_session_form(session->ctype);
	if (form->alen && form->len != len)
		return "session: wrong length for its C-Type";
	return NULL;
}

const char *rsvp_sender_error(const struct rsvp_object *sender,
			      unsigned int len)
{
	const struct rsvp_form *form;

	if (!is_one_object(sender, len))
		return "sender: not one whole RSVP object";
	if (sender->class_num != RSVP_CLASS_SENDER_TEMPLATE)
		return "sender: the object's class is not SENDER_TEMPLATE (11)";
	form = rsvp_sender_form(sender->ctype);
	if (!form->alen)
		return "sender: unknown C-Type";
	if (form->len != len)
		return "sender: wrong length for its C-Type";
	return NULL;
}

const char *rsvp_pair_error(const struct rsvp_object *session,
			    const struct rsvp_object *sender)
{
	unsigned int alen = rsvp_session_form(session->ctype)->alen;

	if (alen && alen != rsvp_sender_form(sender->ctype)->alen)
		return "sender: not in the session's address family";
	return NULL;
}
