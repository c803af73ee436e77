// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <sys/param.h>

#include "signalling.h"

#define MS_PER_SECOND 1000

/* Stored, and so shown to any allowed requester. The first have priority. */
static const u8 kept_classes[] = {
	RSVP_CLASS_SESSION_ASSOC,
	RSVP_CLASS_SENDER_TSPEC,
	RSVP_CLASS_ADSPEC,
	RSVP_CLASS_LABEL_REQUEST,
	RSVP_CLASS_UPSTREAM_LABEL,
	RSVP_CLASS_SUGGESTED_LABEL,
	RSVP_CLASS_SESSION_ATTRIBUTE,
	RSVP_CLASS_FAST_REROUTE,
	RSVP_CLASS_DETOUR,
	RSVP_CLASS_EXPLICIT_ROUTE,
	RSVP_CLASS_RECORD_ROUTE,
	RSVP_CLASS_LABEL_SET,
};

const struct rsvp_object *session_read(const struct rsvp_message *message)
{
	const struct rsvp_object *session =
		rsvp_message_find(message, RSVP_CLASS_SESSION);

	return session && !rsvp_session_error(session,
					      rsvp_object_len(session)) ?
		       session :
		       NULL;
}

bool sender_read(const struct rsvp_object *session,
		 const struct rsvp_object *object, union sender_object *sender)
{
	if (!object || rsvp_object_len(object) > sizeof(*sender))
		return false;
	put_copy(sender, object);
	sender->object.class_num = RSVP_CLASS_SENDER_TEMPLATE;
	if (rsvp_sender_error(&sender->object, rsvp_object_len(object)) ||
	    rsvp_pair_error(session, &sender->object))
		return false;
	rsvp_identity_mask(&sender->object);
	return true;
}

bool same_lsp_id(const struct rsvp_object *a, const struct rsvp_object *b)
{
	size_t alen = rsvp_sender_form(a->ctype)->alen;

	return a->ctype == b->ctype && !memcmp(object_body(a).data + alen,
					       object_body(b).data + alen, 4);
}

const char *path_read_sender(const struct rsvp_message *message,
			     const struct rsvp_object *session,
			     const struct rsvpdiag_addr *hop,
			     union sender_object *sender)
{
	if (!sender_read(session,
			 rsvp_message_find(message, RSVP_CLASS_SENDER_TEMPLATE),
			 sender))
		return NO_USABLE_SENDER;
	if (rsvp_sender_form(sender->object.ctype)->alen != hop->len)
		return "RSVP_HOP is not in the sender's address family";
	return NULL;
}

bool path_add_objects(struct objects *objects,
		      const struct rsvp_message *message)
{
	const struct rsvp_object *object;
	bool all_fit = true;

	for (size_t i = 0; i < sizeof(kept_classes); i++)
		objects_add(objects,
			    rsvp_message_find(message, kept_classes[i]));
	rsvp_for_each_object(object, message->objects, message->end) {
		if (object->class_num == RSVP_CLASS_S2L_SUB_LSP)
			all_fit &= objects_add(objects, object);
	}
	return all_fit;
}

uint32_t refresh_ms_of(const struct rsvp_object *time_values)
{
	return object_word(time_values) ?:
		       RSVPDIAG_DEFAULT_REFRESH * MS_PER_SECOND;
}

uint32_t whole_seconds(int64_t ms, uint32_t max)
{
	return ms < MS_PER_SECOND ? 1 : MIN(howmany(ms, MS_PER_SECOND), max);
}
