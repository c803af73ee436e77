// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "advert.h"

void objects_add(struct objects *objects, const struct rsvp_object *object)
{
	if (!object ||
	    rsvp_object_len(object) > sizeof(objects->data) - objects->len)
		return;
	put_copy((u8 *)objects->data + objects->len, object);
	objects->len += rsvp_object_len(object);
}

uint32_t object_word(const struct rsvp_object *object, uint32_t fallback)
{
	if (!object || rsvp_object_len(object) == sizeof(*object))
		return fallback;
	return ntohl(*(const __be32 *)rsvp_object_body(object));
}
