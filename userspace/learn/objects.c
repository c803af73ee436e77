// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The objects in drafts and blocks. */
#include "objects/lsp.h"
#include "state.h"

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
