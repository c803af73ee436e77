// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <math.h>
#include <sys/param.h>

#include "descriptor.h"

#define STYLE_VECTOR_MASK 0x1f
/* A longer SE list is cut down to each path's own FILTER_SPEC. */
#define MAX_FILTERS_LEN (RSVP_DIAG_MAX_OBJECTS_LEN / 2)

uint32_t style_vector(const struct rsvp_object *style)
{
	return object_word(style) & STYLE_VECTOR_MASK;
}

/* Returns false if one cannot be a key. */
static bool read_filters(struct flow_descriptor *descriptor,
			 const struct rsvp_object *session)
{
	struct objects *filters = &descriptor->filters;
	union sender_object sender;
	size_t len = 0;

	filters->len = 0;
	descriptor->filter = NULL;
	while (descriptor_next(descriptor)) {
		if (!sender_read(session, descriptor->filter, &sender))
			return false;
		objects_add(filters, descriptor->filter);
		len += rsvp_object_len(descriptor->filter);
	}
	if (descriptor->style != RSVP_STYLE_SE || len > MAX_FILTERS_LEN)
		filters->len = 0;
	return true;
}

const char *descriptor_read(struct flow_descriptor *descriptor,
			    const struct rsvp_message *message,
			    const struct rsvp_object *session)
{
	uint32_t style =
		style_vector(rsvp_message_find(message, RSVP_CLASS_STYLE));
	bool is_wildcard = style == RSVP_STYLE_WF;

	descriptor->message = message;
	descriptor->style = style;
	if (!is_wildcard && style != RSVP_STYLE_SE && style != RSVP_STYLE_FF)
		return "no usable STYLE";
	if (!read_filters(descriptor, session))
		return "bad FILTER_SPEC";
	descriptor->flowspec = rsvp_message_find(message, RSVP_CLASS_FLOWSPEC);
	descriptor->scope = is_wildcard ? rsvp_message_find(message,
							    RSVP_CLASS_SCOPE) :
					  NULL;
	if (message->header->type != RSVP_MSG_RESV)
		return NULL;
	if (!descriptor->flowspec)
		return "no FLOWSPEC";
	return is_wildcard || rsvp_message_find(message,
						RSVP_CLASS_FILTER_SPEC) ?
		       NULL :
		       "no FILTER_SPEC";
}

bool descriptor_next(struct flow_descriptor *descriptor)
{
	const struct rsvp_message *message = descriptor->message;
	const struct rsvp_object *object;

	rsvp_for_each_object(object,
			     descriptor->filter ?
				     rsvp_object_end(descriptor->filter) :
				     message->objects,
			     message->end) {
		if (object->class_num == RSVP_CLASS_FLOWSPEC)
			descriptor->flowspec = object;
		if (object->class_num == RSVP_CLASS_FILTER_SPEC) {
			descriptor->filter = object;
			return true;
		}
	}
	descriptor->filter = NULL;
	return false;
}

/* The next object after @object that belongs to the same FILTER_SPEC, or NULL */
static const struct rsvp_object *
next_of_sender(const struct flow_descriptor *descriptor,
	       const struct rsvp_object *object)
{
	if (!object)
		return NULL;
	object = rsvp_object_end(object);
	return object != descriptor->message->end &&
			       object->class_num != RSVP_CLASS_FILTER_SPEC ?
		       object :
		       NULL;
}

const struct rsvp_object *
descriptor_label(const struct flow_descriptor *descriptor)
{
	const struct rsvp_object *object = descriptor->filter;

	while (object && object->class_num != RSVP_CLASS_LABEL)
		object = next_of_sender(descriptor, object);
	return object;
}

void descriptor_add_objects(struct objects *objects,
			    const struct flow_descriptor *descriptor)
{
	const struct rsvp_object *object;

	objects_add(objects,
		    rsvp_message_find(descriptor->message, RSVP_CLASS_STYLE));
	objects_add(objects, descriptor->flowspec);
	objects_add(objects, descriptor->scope);
	if (!descriptor->filters.len)
		objects_add(objects, descriptor->filter);
	for_each_in_list(object, &descriptor->filters)
		objects_add(objects, object);
	for (object = descriptor->filter; object;
	     object = next_of_sender(descriptor, object)) {
		if (object->class_num == RSVP_CLASS_LABEL ||
		    object->class_num == RSVP_CLASS_RECORD_ROUTE)
			objects_add(objects, object);
	}
}

bool scope_covers(const struct rsvp_object *scope,
		  const struct rsvp_object *sender)
{
	size_t alen = rsvp_sender_form(sender->ctype)->alen;
	struct span list = scope ? object_body(scope) : (struct span){};
	const u8 *addr;

	while ((addr = span_take(&list, alen))) {
		if (!memcmp(addr, rsvp_object_body(sender), alen))
			return true;
	}
	return !scope;
}

static bool read_flowspec(const struct rsvp_object *object,
			  struct rsvpdiag_intserv *spec)
{
	return object &&
	       !rsvpdiag_read_intserv(object, rsvp_object_len(object), spec);
}

/* The least upper bound, by RFC 2211 section 8 and RFC 2212 */
static void widen(struct rsvpdiag_intserv *spec,
		  const struct rsvpdiag_intserv *other)
{
	spec->rate = fmaxf(spec->rate, other->rate);
	spec->burst = fmaxf(spec->burst, other->burst);
	spec->peak = fmaxf(spec->peak, other->peak);
	spec->min_unit = MIN(spec->min_unit, other->min_unit);
	spec->max_packet = MIN(spec->max_packet, other->max_packet);
	spec->rspec_rate = fmaxf(spec->rspec_rate, other->rspec_rate);
	spec->slack = MIN(spec->slack, other->slack);
}

const struct rsvp_object *flowspec_merge(const struct rsvp_object *first,
					 const struct rsvp_object *other,
					 void *room)
{
	struct rsvpdiag_intserv spec, more;

	if (!read_flowspec(first, &spec) || !read_flowspec(other, &more) ||
	    spec.service != more.service)
		return first;
	widen(&spec, &more);
	return rsvpdiag_build_flowspec(room, &spec) ? room : first;
}
