// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "proto/identity.h"
#include "repair.h"
#include "signalling.h"

bool signalling_sender(const struct signalling *s,
		       const struct rsvp_object *object, union sender *sender)
{
	if (!object || rsvp_object_len(object) > sizeof(*sender))
		return false;
	memcpy(sender, object, rsvp_object_len(object));
	sender->object.class_num = RSVP_CLASS_SENDER_TEMPLATE;
	if (rsvp_sender_error(&sender->object, rsvp_object_len(object)) ||
	    rsvp_pair_error(s->key.object, &sender->object))
		return false;
	rsvp_identity_mask(&sender->object);
	return true;
}

struct resolved signalling_path(const struct signalling *s,
				const struct rsvp_object *object)
{
	union sender sender;
	struct learned_path *path;

	if (!s->session || !signalling_sender(s, object, &sender))
		return (struct resolved){};
	path = protected_by(s->session, &sender.object);
	if (path)
		return (struct resolved){ path, ROLE_BYPASS };
	return (struct resolved){ path_find(s->session, &sender.object),
				  ROLE_PROTECTED };
}

/*
 * MESSAGE_ID and TIME_VALUES are stored in the kernel with the state, so that a
 * restarted daemon can still follow Srefresh messages.
 */
void signalling_claim(const struct signalling *s, enum advert_kind kind,
		      struct claim *claim)
{
	const struct rsvp_object *time_values =
		rsvp_message_find(s->message, RSVP_CLASS_TIME_VALUES);

	claim->kind = kind;
	claim->hop = s->hop;
	claim->refresh_ms = refresh_ms_of(time_values);
	memset(claim->earlier, 0, sizeof(claim->earlier));
	claim->objects.len = 0;
	if (s->id) {
		objects_add(&claim->objects, s->id);
		objects_add(&claim->objects, time_values);
	}
}
