/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Flow descriptors, sender by sender, for rsvpdiag_mirror() and for the learner. */
#ifndef LIB_DESCRIPTOR_H
#define LIB_DESCRIPTOR_H

#include "signalling.h"

/**
 * struct flow_descriptor - what a Resv, ResvTear or ResvErr says of one sender
 * @message: that message
 * @style: &enum rsvp_style
 * @flowspec: the last FLOWSPEC before @filter, or NULL
 * @filter: the sender's FILTER_SPEC, which its LABEL and RECORD_ROUTE follow;
 *	NULL in the WF style
 * @scope: in the WF style, SCOPE or NULL
 * @filters: in the SE style, every FILTER_SPEC, if they fit
 */
struct flow_descriptor {
	const struct rsvp_message *message;
	uint32_t style;
	const struct rsvp_object *flowspec;
	const struct rsvp_object *filter;
	const struct rsvp_object *scope;
	struct objects filters;
};

/* &enum rsvp_style, from a STYLE object that may be NULL */
uint32_t style_vector(const struct rsvp_object *style);

/* Check every sender, and read what they have in common. Returns NULL, or why not. */
const char *descriptor_read(struct flow_descriptor *descriptor,
			    const struct rsvp_message *message,
			    const struct rsvp_object *session);

/* Move to the next sender. After the last it returns false, and would begin again. */
bool descriptor_next(struct flow_descriptor *descriptor);

/* A shared Resv lists all its senders, but a P2MP one only some sub-groups. */
static inline bool
descriptor_lists_all(const struct flow_descriptor *descriptor,
		     const struct rsvp_object *session)
{
	return descriptor->style != RSVP_STYLE_FF &&
	       !rsvp_p2mp_session_alen(session);
}

/* The sender's LABEL, or NULL */
const struct rsvp_object *
descriptor_label(const struct flow_descriptor *descriptor);

/* Add what is stored of a Resv for this sender. The first have priority. */
void descriptor_add_objects(struct objects *objects,
			    const struct flow_descriptor *descriptor);

/* Does a WF reservation with @scope, which may be NULL, extend to @sender? */
bool scope_covers(const struct rsvp_object *scope,
		  const struct rsvp_object *sender);

/*
 * A FLOWSPEC that covers both, in RSVPDIAG_BUILD_MAX aligned octets at @room; or
 * @first, unless both are IntServ for one service. Either may be NULL, or at @room.
 */
const struct rsvp_object *flowspec_merge(const struct rsvp_object *first,
					 const struct rsvp_object *other,
					 void *room);

#endif /* LIB_DESCRIPTOR_H */
