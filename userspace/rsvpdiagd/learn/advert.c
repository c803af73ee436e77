// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "advert.h"

void objects_add(struct objects *objects, const struct rsvp_object *object)
{
	if (!object ||
	    rsvp_object_len(object) > sizeof(objects->data) - objects->len)
		return;
	memcpy((u8 *)objects->data + objects->len, object,
	       rsvp_object_len(object));
	objects->len += rsvp_object_len(object);
}

const struct rsvp_object *objects_find(const void *objects, uint32_t len,
				       u8 class_num)
{
	const struct rsvp_object *object;

	rsvp_for_each_object(object, objects, (const u8 *)objects + len) {
		if (object->class_num == class_num)
			return object;
	}
	return NULL;
}

uint32_t object_word(const struct rsvp_object *object, uint32_t fallback)
{
	if (!object || rsvp_object_len(object) == sizeof(*object))
		return fallback;
	return ntohl(*(const __be32 *)rsvp_object_body(object));
}
