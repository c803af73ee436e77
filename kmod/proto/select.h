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

#define RSVP_MAX_RUNS 8

/* Selected objects that lie side by side */
struct rsvp_run {
	const u8 *data;
	unsigned int len;
};

/**
 * struct rsvp_selected - the objects that a DIAG_SELECT gets
 * @len: octets in all
 * @count: of @runs; more than RSVP_MAX_RUNS if they must be sought again
 * @runs: where they are
 */
struct rsvp_selected {
	unsigned int len;
	unsigned int count;
	struct rsvp_run runs[RSVP_MAX_RUNS];
};

/* Find what @select asks for, and then copy that to @to. */
RSVP_LINKAGE void rsvp_select_find(struct rsvp_selected *found,
				   const struct rsvp_object *select,
				   const struct rsvp_facts *facts,
				   unsigned int alen);
RSVP_LINKAGE void rsvp_select_copy(u8 *to, const struct rsvp_selected *found,
				   const struct rsvp_object *select,
				   const struct rsvp_facts *facts,
				   unsigned int alen);

#endif /* RSVP_PROTO_SELECT_H */
