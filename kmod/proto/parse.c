// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "parse.h"

/* The order of RFC 2745 section 3, as bits */
enum place {
	PLACE_SESSION = 1 << 0,
	PLACE_HOP = 1 << 1,
	PLACE_DIAGNOSTIC = 1 << 2,
	PLACE_SELECT = 1 << 3,
	PLACE_ROUTE = 1 << 4,
	PLACE_RESPONSE = 1 << 5,
};

#define PLACES_REQUIRED (PLACE_SESSION | PLACE_HOP | PLACE_DIAGNOSTIC)

/* For the classes whose C-Types are just IPv4 and IPv6 */
static enum rsvp_diag_counter check_ip_ctype(const struct rsvp_object *object,
					     unsigned int alen)
{
	if (likely(object->ctype == rsvp_ip_ctype(alen)))
		return RSVP_OK;
	if (object->ctype == RSVP_CTYPE_IPV4 ||
	    object->ctype == RSVP_CTYPE_IPV6)
		return RSVP_DIAG_C_WRONG_FAMILY;
	return RSVP_DIAG_C_UNKNOWN_CTYPE;
}

/* RSVP_HOP and the requester are both an address and one more word. */
static enum rsvp_diag_counter check_endpoint(const struct rsvp_object *object,
					     unsigned int alen)
{
	enum rsvp_diag_counter refusal = check_ip_ctype(object, alen);

	if (unlikely(refusal))
		return refusal;
	if (unlikely(object->length != htons(rsvp_endpoint_len(alen))))
		return RSVP_DIAG_C_BAD_OBJECT_LENGTH;
	return RSVP_OK;
}

static enum rsvp_diag_counter check_form(const struct rsvp_object *object,
					 const struct rsvp_form *form,
					 unsigned int alen)
{
	if (unlikely(form->alen != alen))
		return form->alen ? RSVP_DIAG_C_WRONG_FAMILY :
				    RSVP_DIAG_C_UNKNOWN_CTYPE;
	if (unlikely(form->len != rsvp_object_len(object)))
		return RSVP_DIAG_C_BAD_OBJECT_LENGTH;
	return RSVP_OK;
}

static enum rsvp_diag_counter check_session(const struct rsvp_object *session,
					    unsigned int alen)
{
	enum rsvp_diag_counter refusal;

	refusal = check_form(session, rsvp_session_form(session->ctype), alen);
	/* A SESSION that we cannot read still matches as opaque bytes. */
	return refusal == RSVP_DIAG_C_UNKNOWN_CTYPE ? RSVP_OK : refusal;
}

/* The length of DIAGNOSTIC leaves @sender_len octets for the sender. */
static enum rsvp_diag_counter
check_nested(struct rsvp_msg *msg, unsigned int sender_len, unsigned int alen)
{
	struct rsvp_object *sender = rsvp_diagnostic_sender(msg->diagnostic,
							    alen);
	struct rsvp_object *requester = (void *)((u8 *)sender + sender_len);
	enum rsvp_diag_counter refusal;

	msg->sender = sender;
	msg->requester = requester;
	if (unlikely(sender->class_num != RSVP_CLASS_SENDER_TEMPLATE))
		return RSVP_DIAG_C_MISSING_OBJECT;
	refusal = check_form(sender, rsvp_sender_form(sender->ctype), alen);
	if (unlikely(refusal))
		return refusal;
	if (unlikely(sender->length != htons(sender_len)))
		return RSVP_DIAG_C_BAD_OBJECT_LENGTH;
	if (unlikely(requester->class_num != RSVP_CLASS_FILTER_SPEC))
		return RSVP_DIAG_C_MISSING_OBJECT;
	return check_endpoint(requester, alen);
}

static enum rsvp_diag_counter check_diagnostic(struct rsvp_msg *msg,
					       unsigned int alen)
{
	const struct rsvp_object *object = &msg->diagnostic->object;
	enum rsvp_diag_counter refusal = check_ip_ctype(object, alen);
	unsigned int extra = rsvp_object_len(object) -
			     rsvp_diagnostic_len(alen);

	if (unlikely(refusal))
		return refusal;
	if (unlikely(extra && extra != rsvp_sub_group_len(alen)))
		return RSVP_DIAG_C_BAD_OBJECT_LENGTH;
	return check_nested(msg, rsvp_endpoint_len(alen) + extra, alen);
}

static enum rsvp_diag_counter check_route(const struct rsvp_object *route,
					  unsigned int alen)
{
	enum rsvp_diag_counter refusal = check_ip_ctype(route, alen);
	unsigned int len = rsvp_object_len(route);

	if (unlikely(refusal))
		return refusal;
	if (unlikely(len < sizeof(struct rsvp_route) ||
		     (len - sizeof(struct rsvp_route)) % alen))
		return RSVP_DIAG_C_BAD_OBJECT_LENGTH;
	return RSVP_OK;
}

static enum rsvp_diag_counter check_response(const struct rsvp_object *response,
					     unsigned int alen)
{
	enum rsvp_diag_counter refusal = check_ip_ctype(response, alen);
	unsigned int fixed_len = rsvp_response_fixed_len(alen);

	if (unlikely(refusal))
		return refusal;
	if (unlikely(rsvp_object_len(response) < fixed_len ||
		     !rsvp_objects_ok((const u8 *)response + fixed_len,
				      rsvp_object_end(response))))
		return RSVP_DIAG_C_BAD_OBJECT_LENGTH;
	return RSVP_OK;
}

/* A class that RFC 2745 does not list */
static enum rsvp_diag_counter note_foreign(struct rsvp_msg *msg,
					   const struct rsvp_object *object)
{
	if (object->class_num == RSVP_CLASS_INTEGRITY)
		return RSVP_DIAG_C_PASSED_UP;
	if (object->class_num == RSVP_CLASS_USER_ERROR_SPEC)
		return RSVP_DIAG_C_USER_ERROR_SPEC;
	if (object->class_num != RSVP_CLASS_NULL && object->class_num < 0x80)
		return RSVP_DIAG_C_UNKNOWN_CLASS;
	if (rsvp_class_is_ignored(object->class_num))
		msg->ignored_len += rsvp_object_len(object);
	return RSVP_OK;
}

/* Take @place, which must come after all that are in @taken. */
static enum rsvp_diag_counter take_place(unsigned int *taken, enum place place)
{
	if (unlikely(*taken >= place))
		return *taken & place ? RSVP_DIAG_C_REPEATED_OBJECT :
					RSVP_DIAG_C_MISORDERED_OBJECT;
	*taken |= place;
	return RSVP_OK;
}

static enum rsvp_diag_counter note_object(struct rsvp_msg *msg,
					  struct rsvp_object *object,
					  unsigned int *taken,
					  unsigned int alen)
{
	switch (object->class_num) {
	case RSVP_CLASS_SESSION:
		msg->session = object;
		return take_place(taken, PLACE_SESSION) ?:
			       check_session(object, alen);
	case RSVP_CLASS_RSVP_HOP:
		msg->hop = object;
		return take_place(taken, PLACE_HOP) ?:
			       check_endpoint(object, alen);
	case RSVP_CLASS_DIAGNOSTIC:
		msg->diagnostic = (void *)object;
		return take_place(taken, PLACE_DIAGNOSTIC) ?:
			       check_diagnostic(msg, alen);
	case RSVP_CLASS_DIAG_SELECT:
		msg->select = object;
		/* The draft that became RFC 2745 had C-Type 0. */
		if (object->ctype > RSVP_CTYPE_DIAG_SELECT)
			return RSVP_DIAG_C_UNKNOWN_CTYPE;
		return take_place(taken, PLACE_SELECT);
	case RSVP_CLASS_ROUTE:
		msg->route = (void *)object;
		return take_place(taken, PLACE_ROUTE) ?:
							check_route(object, alen);
	case RSVP_CLASS_DIAG_RESPONSE:
		*taken |= PLACE_RESPONSE;
		msg->responses_len += rsvp_object_len(object);
		return check_response(object, alen);
	default:
		return note_foreign(msg, object);
	}
}

static bool object_is(const void *object, unsigned int len, u8 class_num,
		      u8 ctype)
{
	return *(const __be32 *)object ==
	       htonl(len << 16 | class_num << 8 | ctype);
}

/*
 * Nearly every message opens with a known SESSION, then RSVP_HOP and
 * DIAGNOSTIC, so one comparison each can stand for all checks of a header.
 */
static bool note_usual_opening(struct rsvp_msg *msg, unsigned int alen)
{
	unsigned int rest = rsvp_endpoint_len(alen) + rsvp_diagnostic_len(alen);
	struct rsvp_object *session = (void *)(msg->header + 1);
	const struct rsvp_form *form;

	if (unlikely(msg->len < sizeof(*msg->header) + sizeof(*session)))
		return false;
	form = rsvp_session_form(session->ctype);
	if (unlikely(form->alen != alen ||
		     msg->len < sizeof(*msg->header) + form->len + rest))
		return false;
	msg->session = session;
	msg->hop = (void *)((u8 *)session + form->len);
	msg->diagnostic = (void *)((u8 *)msg->hop + rsvp_endpoint_len(alen));
	return session->class_num == RSVP_CLASS_SESSION &&
	       rsvp_object_len(session) == form->len &&
	       object_is(msg->hop, rsvp_endpoint_len(alen), RSVP_CLASS_RSVP_HOP,
			 rsvp_ip_ctype(alen)) &&
	       object_is(msg->diagnostic, rsvp_diagnostic_len(alen),
			 RSVP_CLASS_DIAGNOSTIC, rsvp_ip_ctype(alen)) &&
	       !check_nested(msg, rsvp_endpoint_len(alen), alen);
}

enum rsvp_diag_counter rsvp_parse_objects(struct rsvp_msg *msg,
					  struct rsvp_header *header,
					  unsigned int len, unsigned int alen)
{
	const void *end = (u8 *)header + len;
	enum rsvp_diag_counter refusal;
	struct rsvp_object *object;
	void *first = header + 1;
	unsigned int taken = 0;

	msg->header = header;
	msg->select = NULL;
	msg->route = NULL;
	msg->fixed_sum = 0;
	msg->len = len;
	msg->responses_len = 0;
	msg->ignored_len = 0;
	msg->alen = alen;
	if (likely(note_usual_opening(msg, alen))) {
		taken = PLACES_REQUIRED;
		first = (u8 *)msg->diagnostic + rsvp_diagnostic_len(alen);
		if (first == end)
			return RSVP_OK;
	} else {
		msg->session = NULL;
		msg->hop = NULL;
		msg->diagnostic = NULL;
		msg->sender = NULL;
		msg->requester = NULL;
	}
	rsvp_for_each_object(object, first, end) {
		refusal = note_object(msg, object, &taken, alen);
		if (unlikely(refusal))
			return refusal;
	}
	if (unlikely(object != end))
		return RSVP_DIAG_C_BAD_OBJECT_LENGTH;
	if (unlikely((taken & PLACES_REQUIRED) != PLACES_REQUIRED))
		return RSVP_DIAG_C_MISSING_OBJECT;
	return RSVP_OK;
}

u64 rsvp_editable_sum(const struct rsvp_msg *msg, unsigned int alen)
{
	const struct rsvp_diagnostic *diagnostic = msg->diagnostic;
	u64 sum = rsvp_add_words(msg->header, sizeof(*msg->header)) +
		  rsvp_add_words(rsvp_object_body(msg->hop), alen + 4) +
		  rsvp_add_words(&diagnostic->max_hops, 4) +
		  rsvp_add_words(&diagnostic->path_mtu, 4);

	if (msg->route)
		sum += rsvp_add_words(msg->route, sizeof(*msg->route));
	return sum;
}

enum rsvp_diag_counter rsvp_parse(struct rsvp_msg *msg, void *data,
				  unsigned int len, unsigned int alen)
{
	struct rsvp_header *header = data;
	enum rsvp_diag_counter refusal;

	if (unlikely(len > offsetof(struct rsvp_header, type) &&
		     !rsvp_type_is_diagnostic(header->type)))
		return RSVP_DIAG_C_PASSED_UP;
	if (unlikely(len < sizeof(*header)))
		return RSVP_DIAG_C_BAD_LENGTH;
	if (unlikely(header->version_flags >> 4 != RSVP_VERSION))
		return RSVP_DIAG_C_BAD_VERSION;
	if (unlikely(ntohs(header->length) != len))
		return RSVP_DIAG_C_BAD_LENGTH;
	if (unlikely(!rsvp_checksum_ok(header, len)))
		return RSVP_DIAG_C_BAD_CHECKSUM;
	refusal = rsvp_parse_objects(msg, header, len, alen);
	/* A message with a right checksum sums to zero. */
	if (likely(!refusal && header->checksum))
		msg->fixed_sum = RSVP_SUM_ZERO - rsvp_editable_sum(msg, alen);
	return refusal;
}
