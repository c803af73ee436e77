// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/style.h"

const char *const style_names[] = { "ff", "se", "wf", "none", NULL };
const u32 style_vectors[] = { RSVP_STYLE_FF, RSVP_STYLE_SE, RSVP_STYLE_WF, 0 };

const char *style_vector_name(u32 vector)
{
	for (int i = 0; style_vectors[i]; i++)
		if (style_vectors[i] == vector)
			return style_names[i];
	return NULL;
}

static bool is_style(const struct rsvp_object *object, u32 style)
{
	u8 built[RSVPDIAG_BUILD_MAX];
	size_t len = rsvpdiag_build_style(built, style);

	return len == rsvp_object_len(object) && !memcmp(built, object, len);
}

const char *style_name(const struct rsvp_object *object)
{
	for (int i = 0; style_vectors[i]; i++)
		if (is_style(object, style_vectors[i]))
			return style_names[i];
	return NULL;
}

static const struct rsvp_object *find(const struct rsvpdiag_resv *resv,
				      u8 class_num)
{
	const struct rsvp_object *object;

	if (!resv->objects_len)
		return NULL;
	rsvp_for_each_object(object, resv->objects,
			     (const u8 *)resv->objects + resv->objects_len)
		if (object->class_num == class_num)
			return object;
	return NULL;
}

const struct rsvp_object *style_of(const struct rsvpdiag_resv *resv)
{
	return find(resv, RSVP_CLASS_STYLE);
}

bool style_lacks_filter(const struct rsvpdiag_resv *resv)
{
	const struct rsvp_object *style = style_of(resv);

	return style && !find(resv, RSVP_CLASS_FILTER_SPEC) &&
	       (is_style(style, RSVP_STYLE_FF) ||
		is_style(style, RSVP_STYLE_SE));
}
