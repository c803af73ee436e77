// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The flow descriptors of a Resv, ResvTear or ResvErr, sender by sender. */
#include "rx.h"

/* A longer SE list is cut down to each path's own FILTER_SPEC. */
#define MAX_FILTERS_LEN (RSVP_DIAG_MAX_OBJECTS_LEN / 2)

static bool in_scope(const struct rsvp_object *scope,
		     const struct learned_path *path)
{
	struct rsvpdiag_addr sender =
		sender_address((const void *)path->sender);
	struct span list = object_body(scope);
	const u8 *addr;

	while ((addr = span_take(&list, sender.len))) {
		if (!memcmp(addr, sender.bytes, sender.len))
			return true;
	}
	return false;
}

static bool has_block_on(const struct learned_path *path, enum block_kind kind,
			 uint32_t ifindex)
{
	const struct block *block;

	for_each_block(block, path, kind) {
		if (block->hop.ifindex == ifindex)
			return true;
	}
	return false;
}

/* It covers only the senders whose data goes out by its link. */
bool wildcard_covers(const struct rsvp_object *scope, uint32_t ifindex,
		     const struct learned_path *path)
{
	return (!scope || in_scope(scope, path)) &&
	       (!has_block_on(path, PATH_IN, ifindex) ||
		has_block_on(path, PATH_OUT, ifindex));
}

/* Returns false if one cannot be a key. */
static bool read_filters(const struct rx *rx,
			 struct flow_descriptor *descriptor)
{
	struct objects *filters = &descriptor->filters;
	const struct rsvp_object *object;
	union sender_object sender;
	size_t len = 0;

	filters->len = 0;
	for_each_object_of(object, rx) {
		if (object->class_num != RSVP_CLASS_FILTER_SPEC)
			continue;
		if (!rx_sender(rx, object, &sender))
			return false;
		objects_add(filters, object);
		len += rsvp_object_len(object);
	}
	if (descriptor->style != RSVP_STYLE_SE || len > MAX_FILTERS_LEN)
		filters->len = 0;
	return true;
}

const char *descriptor_read(const struct rx *rx,
			    struct flow_descriptor *descriptor)
{
	uint32_t style = style_vector(rx_find(rx, RSVP_CLASS_STYLE));

	descriptor->style = style;
	descriptor->flowspec = rx_find(rx, RSVP_CLASS_FLOWSPEC);
	descriptor->filter = NULL;
	descriptor->scope = style == RSVP_STYLE_WF ?
				    rx_find(rx, RSVP_CLASS_SCOPE) :
				    NULL;
	if (style != RSVP_STYLE_WF && style != RSVP_STYLE_SE &&
	    style != RSVP_STYLE_FF)
		return "no usable STYLE";
	return read_filters(rx, descriptor) ? NULL : "bad FILTER_SPEC";
}

static void select_path(const struct rx *rx, struct named_path target,
			const struct flow_descriptor *descriptor,
			descriptor_fn *fn)
{
	if (target.path->selected_by == rx->learner->serial)
		return;
	target.path->selected_by = rx->learner->serial;
	path_touch(rx->learner, target.path, 0);
	fn(rx, target, descriptor);
}

/*
 * A message that is going upstream is on a link that the data comes in by. A next
 * hop's is routed, so it may arrive on another link than the one that it is for.
 */
static uint32_t wildcard_link(const struct rx *rx)
{
	bool is_error = rx->message->header->type == RSVP_MSG_RESV_ERR;
	struct named_path target = {};

	if (rx->sent != is_error)
		return UINT32_MAX;
	if (is_error)
		return rx->hop.ifindex;
	for_each_path(target.path, rx->session) {
		uint32_t ifindex = rx_next_hop(rx, target).ifindex;

		if (ifindex != rx->hop.ifindex)
			return ifindex;
	}
	return rx->hop.ifindex;
}

static void apply_wildcard(const struct rx *rx,
			   const struct flow_descriptor *descriptor,
			   descriptor_fn *fn)
{
	uint32_t ifindex = wildcard_link(rx);
	struct named_path target = {};

	for_each_path(target.path, rx->session) {
		if (wildcard_covers(descriptor->scope, ifindex, target.path))
			select_path(rx, target, descriptor, fn);
	}
}

bool descriptor_apply(const struct rx *rx, struct flow_descriptor *descriptor,
		      descriptor_fn *fn)
{
	const struct rsvp_object *object;
	struct named_path target;
	bool all_known = true;

	if (!rx->session)
		return false;
	if (descriptor->style == RSVP_STYLE_WF) {
		apply_wildcard(rx, descriptor, fn);
		return true;
	}
	for_each_object_of(object, rx) {
		if (object->class_num == RSVP_CLASS_FLOWSPEC)
			descriptor->flowspec = object;
		if (object->class_num != RSVP_CLASS_FILTER_SPEC)
			continue;
		descriptor->filter = object;
		target = rx_resolve(rx, object);
		if (target.path)
			select_path(rx, target, descriptor, fn);
		else
			all_known = false;
	}
	return all_known;
}
