// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "descriptor.h"
#include "lib/span.h"
#include "proto/identity.h"

/* A longer SE list is cut down to each path's own FILTER_SPEC. */
#define MAX_FILTERS_LEN (RSVP_DIAG_MAX_OBJECTS_LEN / 2)

bool in_scope(const struct rsvp_object *scope, const struct learned_path *path)
{
	const struct rsvp_object *sender = (const void *)path->sender;
	unsigned int alen = rsvp_sender_form(sender->ctype)->alen;
	struct span list;
	const u8 *addr;

	if (!scope)
		return true;
	list.data = rsvp_object_body(scope);
	list.len = rsvp_object_len(scope) - sizeof(*scope);
	while ((addr = span_take(&list, alen))) {
		if (!memcmp(addr, rsvp_object_body(sender), alen))
			return true;
	}
	return false;
}

static void collect_filters(const struct rsvp_message *message,
			    struct objects *filters)
{
	const struct rsvp_object *object;

	rsvp_for_each_object(object, message->objects, message->end) {
		if (object->class_num != RSVP_CLASS_FILTER_SPEC)
			continue;
		if (filters->len + rsvp_object_len(object) > MAX_FILTERS_LEN) {
			filters->len = 0;
			return;
		}
		objects_add(filters, object);
	}
}

static bool filters_are_usable(const struct signalling *s)
{
	const struct rsvp_object *object;
	union sender sender;

	rsvp_for_each_object(object, s->message->objects, s->message->end) {
		if (object->class_num == RSVP_CLASS_FILTER_SPEC &&
		    !signalling_sender(s, object, &sender))
			return false;
	}
	return true;
}

const char *describe(const struct signalling *s, struct descriptor *descriptor)
{
	const struct rsvp_message *message = s->message;

	descriptor->style_object = rsvp_message_find(message, RSVP_CLASS_STYLE);
	descriptor->style = style_vector(descriptor->style_object);
	descriptor->flowspec = rsvp_message_find(message, RSVP_CLASS_FLOWSPEC);
	descriptor->filter = NULL;
	descriptor->scope = NULL;
	descriptor->filters.len = 0;
	signalling_claim(s, s->sent ? ADVERT_RESV_OUT : ADVERT_RESV_IN,
			 &descriptor->common);

	if (descriptor->style == RSVP_STYLE_SE)
		collect_filters(message, &descriptor->filters);
	else if (descriptor->style == RSVP_STYLE_WF)
		descriptor->scope = rsvp_message_find(message,
						      RSVP_CLASS_SCOPE);
	else if (descriptor->style != RSVP_STYLE_FF)
		return "no usable STYLE";
	return filters_are_usable(s) ? NULL : "bad FILTER_SPEC";
}

static void select_named(const struct signalling *s,
			 struct descriptor *descriptor, descriptor_fn *fn)
{
	const struct rsvp_message *message = s->message;
	const struct rsvp_object *object;
	struct resolved target;

	rsvp_for_each_object(object, message->objects, message->end) {
		if (object->class_num == RSVP_CLASS_FLOWSPEC)
			descriptor->flowspec = object;
		if (object->class_num != RSVP_CLASS_FILTER_SPEC)
			continue;
		descriptor->filter = object;
		target = signalling_path(s, object);
		if (target.path && !target.path->selected) {
			target.path->selected = true;
			fn(s, target, descriptor);
		}
	}
}

void select_paths(const struct signalling *s, struct descriptor *descriptor,
		  descriptor_fn *fn)
{
	bool wildcard = descriptor->style == RSVP_STYLE_WF;
	struct resolved target = { .role = ROLE_PROTECTED };

	TAILQ_FOREACH(target.path, &s->session->paths, link) {
		target.path->selected = wildcard && in_scope(descriptor->scope,
							     target.path);
		if (target.path->selected)
			fn(s, target, descriptor);
	}
	if (!wildcard)
		select_named(s, descriptor, fn);
}

const char *apply_to_selected(const struct signalling *s, descriptor_fn *fn)
{
	struct descriptor descriptor;
	const char *fault = describe(s, &descriptor);

	if (!fault && s->session)
		select_paths(s, &descriptor, fn);
	return fault;
}
