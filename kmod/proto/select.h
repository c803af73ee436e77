/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The response objects that a DIAG_SELECT asks for, RFC 2745 section 3.4. */
#ifndef RSVP_PROTO_SELECT_H
#define RSVP_PROTO_SELECT_H

#include "facts.h"

/* Whether @select has this very pair. A wildcard does not count. */
static inline bool rsvp_select_names(const struct rsvp_object *select,
				     u8 class_num, u8 ctype)
{
	const __be16 *pair = rsvp_object_body(select),
		     *end = rsvp_object_end(select);

	for (; pair != end; pair++) {
		if (*pair == htons(class_num << 8 | ctype))
			return true;
	}
	return false;
}

/* Write them to @to unless it is NULL, and return their length. */
RSVP_LINKAGE unsigned int rsvp_select_objects(void *to,
					      const struct rsvp_object *select,
					      const struct rsvp_facts *facts,
					      unsigned int alen);

#endif /* RSVP_PROTO_SELECT_H */
