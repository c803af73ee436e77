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

void objects_force(struct objects *objects, const struct rsvp_object *object)
{
	size_t room = sizeof(objects->data) - rsvp_object_len(object);
	const u8 *start = (const u8 *)objects->data;
	const struct rsvp_object *kept;

	if (objects->len > room) {
		rsvp_for_each_object(kept, start, start + room)
			;
		objects->len = (const u8 *)kept - start;
	}
	objects_add(objects, object);
}

uint32_t object_word(const struct rsvp_object *object, uint32_t fallback)
{
	if (!object || rsvp_object_len(object) == sizeof(*object))
		return fallback;
	return ntohl(*(const __be32 *)rsvp_object_body(object));
}

bool advert_has(const struct advert *advert, const struct rsvp_object *object)
{
	const struct rsvp_object *own;

	if (!object)
		return false;
	own = advert_find(advert, object->class_num);
	return own && object_equal(own, object);
}

const struct rsvp_object *request_flowspec(const struct advert *request)
{
	if (!request->refused)
		return advert_find(request, RSVP_CLASS_FLOWSPEC);
	return request->earlier[0] ? (const void *)request->earlier : NULL;
}

void flowspec_copy(uint32_t to[FLOWSPEC_WORDS],
		   const struct rsvp_object *flowspec)
{
	to[0] = 0;
	if (flowspec && rsvp_object_len(flowspec) <= 4 * FLOWSPEC_WORDS)
		put_copy(to, flowspec);
}

void request_keep(struct advert *request, const struct advert *from)
{
	flowspec_copy(request->earlier,
		      from ? advert_find(from, RSVP_CLASS_FLOWSPEC) : NULL);
}

struct advert *next_of_kind(const struct advert *advert, enum advert_kind kind)
{
	while (advert && advert->kind != kind)
		advert = LIST_NEXT(advert, link);
	return (struct advert *)advert;
}
