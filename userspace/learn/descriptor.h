/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The flow descriptors of a Resv, ResvTear or ResvErr, sender by sender. */
#ifndef LEARN_DESCRIPTOR_H
#define LEARN_DESCRIPTOR_H

#include "signalling.h"

/**
 * struct descriptor - what a message says about one sender
 * @style: &enum rsvp_style
 * @flowspec: the last FLOWSPEC before @filter, or NULL
 * @filter: the sender's FILTER_SPEC, which its LABEL and RECORD_ROUTE follow;
 *	NULL in the WF style
 * @style_object: STYLE
 * @scope: in the WF style, SCOPE or NULL
 * @filters: in the SE style, every FILTER_SPEC, if they fit
 * @common: how each sender's claim begins
 */
struct descriptor {
	uint32_t style;
	const struct rsvp_object *flowspec;
	const struct rsvp_object *filter;
	const struct rsvp_object *style_object;
	const struct rsvp_object *scope;
	struct objects filters;
	struct claim common;
};

typedef void descriptor_fn(const struct signalling *s, struct resolved target,
			   const struct descriptor *descriptor);

/* Read what all senders have in common. Returns NULL, or why it cannot. */
const char *describe(const struct signalling *s, struct descriptor *descriptor);

/* Call @fn for each path that the message selects, and mark those paths. */
void select_paths(const struct signalling *s, struct descriptor *descriptor,
		  descriptor_fn *fn);

/* Both in one */
const char *apply_to_selected(const struct signalling *s, descriptor_fn *fn);

/* @scope may be NULL. */
bool in_scope(const struct rsvp_object *scope, const struct learned_path *path);

#endif /* LEARN_DESCRIPTOR_H */
