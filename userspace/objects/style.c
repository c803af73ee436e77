// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/style.h"
#include "objects/wire.h"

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

	return rsvpdiag_build_style(built, style) &&
	       object_equal(built, object);
}

const char *style_name(const struct rsvp_object *object)
{
	for (int i = 0; style_vectors[i]; i++)
		if (is_style(object, style_vectors[i]))
			return style_names[i];
	return NULL;
}

const struct rsvp_object *style_of(const struct rsvpdiag_resv *resv)
{
	return objects_find(resv->objects, resv->objects_len, RSVP_CLASS_STYLE);
}

bool style_lacks_filter(const struct rsvpdiag_resv *resv)
{
	const struct rsvp_object *style = style_of(resv);

	return style &&
	       !objects_find(resv->objects, resv->objects_len,
			     RSVP_CLASS_FILTER_SPEC) &&
	       (is_style(style, RSVP_STYLE_FF) ||
		is_style(style, RSVP_STYLE_SE));
}
