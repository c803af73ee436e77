// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The objects in drafts and blocks. */
#include "objects/lsp.h"
#include "state.h"

#define STYLE_VECTOR_MASK 0x1f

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

uint32_t style_vector(const struct rsvp_object *style)
{
	return object_word(style) & STYLE_VECTOR_MASK;
}

uint32_t refresh_ms_of(const struct rsvp_object *time_values)
{
	return object_word(time_values) ?: RSVPDIAG_DEFAULT_REFRESH * SECOND;
}

bool block_has(const struct block *block, const struct rsvp_object *object)
{
	const struct rsvp_object *own =
		object ? block_find(block, object->class_num) : NULL;

	return own && object_equal(own, object);
}

bool objects_name_leaf(const void *objects, size_t len,
		       const struct rsvpdiag_addr *leaf)
{
	const struct rsvp_object *object;

	rsvp_for_each_object(object, objects, (const u8 *)objects + len) {
		struct rsvpdiag_addr named = lsp_leaf(object);

		if (named.len && same_addr(&named, leaf))
			return true;
	}
	return false;
}
