// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "object_list.h"

const struct rsvp_object *objects_find(const void *objects, size_t len,
				       u8 class_num)
{
	const struct rsvp_object *object;

	if (!len)
		return NULL;
	rsvp_for_each_object(object, objects, (const u8 *)objects + len)
		if (object->class_num == class_num)
			return object;
	return NULL;
}

int object_compare(const void *a, const void *b)
{
	return get_be16(a) - get_be16(b) ?: memcmp(a, b, get_be16(a));
}

void *put_copy(void *at, const void *object)
{
	return mempcpy(at, object, get_be16(object));
}

bool objects_add(struct objects *objects, const struct rsvp_object *object)
{
	if (!object)
		return true;
	if (rsvp_object_len(object) > sizeof(objects->data) - objects->len)
		return false;
	put_copy((u8 *)objects->data + objects->len, object);
	objects->len += rsvp_object_len(object);
	return true;
}

bool objects_force(struct objects *objects, const struct rsvp_object *object)
{
	size_t room = sizeof(objects->data) - rsvp_object_len(object);
	const u8 *start = (const u8 *)objects->data;
	const struct rsvp_object *kept;

	if (objects_add(objects, object))
		return true;
	rsvp_for_each_object(kept, start, start + room)
		;
	objects->len = (const u8 *)kept - start;
	objects_add(objects, object);
	return false;
}

uint32_t object_word(const struct rsvp_object *object)
{
	return object && object_body(object).len ?
		       get_be32(rsvp_object_body(object)) :
		       0;
}

bool objects_hold(const struct objects *objects,
		  const struct rsvp_object *object)
{
	return memmem(objects->data, objects->len, object,
		      rsvp_object_len(object));
}

void objects_subtract(struct objects *rest, const void *objects, size_t len,
		      const struct objects *unwanted)
{
	const struct rsvp_object *object;

	rest->len = 0;
	rsvp_for_each_object(object, objects, (const u8 *)objects + len) {
		if (!objects_hold(unwanted, object))
			objects_add(rest, object);
	}
}
