/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What a message says of a path, for rsvpdiag_mirror() and for the learner. */
#ifndef LIB_SIGNALLING_H
#define LIB_SIGNALLING_H

#include "message.h"
#include "proto/identity.h"

#define NO_USABLE_SESSION "no usable SESSION"
#define NO_USABLE_HOP "no usable RSVP_HOP"
#define NO_USABLE_SENDER "no usable SENDER_TEMPLATE"

/* A masked SENDER_TEMPLATE */
union sender_object {
	struct rsvp_object object;
	uint32_t words[RSVP_MAX_SENDER_LEN / 4];
};

/* Its SESSION, or NULL if it has none that can be a key */
const struct rsvp_object *session_read(const struct rsvp_message *message);

/* Read a SENDER_TEMPLATE or FILTER_SPEC, or NULL. False if it cannot be a key. */
bool sender_read(const struct rsvp_object *session,
		 const struct rsvp_object *object, union sender_object *sender);

/* Of two checked senders */
bool same_lsp_id(const struct rsvp_object *a, const struct rsvp_object *b);

/* Read the sender of a Path from @hop. Returns NULL, or why it cannot. */
const char *path_read_sender(const struct rsvp_message *message,
			     const struct rsvp_object *session,
			     const struct rsvpdiag_addr *hop,
			     union sender_object *sender);

/* Add what is stored of a Path. Returns false if some leaves did not fit. */
bool path_add_objects(struct objects *objects,
		      const struct rsvp_message *message);

/* R from a TIME_VALUES object that may be NULL */
uint32_t refresh_ms_of(const struct rsvp_object *time_values);

/* RFC 2205 section 3.7: L = (K + 0.5) * 1.5 * R */
static inline int64_t lifetime_ms_of(unsigned int k, uint32_t refresh_ms)
{
	return (2 * k + 1) * 3 * (int64_t)refresh_ms / 4;
}

/* Rounded up, and from 1 to @max */
uint32_t whole_seconds(int64_t ms, uint32_t max);

#endif /* LIB_SIGNALLING_H */
