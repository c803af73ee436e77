// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The paths that the flow descriptors of a Resv, ResvTear or ResvErr select. */
#include "rx.h"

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
	return scope_covers(scope, (const void *)path->sender) &&
	       (!has_block_on(path, PATH_IN, ifindex) ||
		has_block_on(path, PATH_OUT, ifindex));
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
	struct named_path target;
	bool all_known = true;

	if (!rx->session)
		return false;
	if (descriptor->style == RSVP_STYLE_WF) {
		apply_wildcard(rx, descriptor, fn);
		return true;
	}
	while (descriptor_next(descriptor)) {
		target = rx_resolve(rx, descriptor->filter);
		if (target.path)
			select_path(rx, target, descriptor, fn);
		else
			all_known = false;
	}
	return all_known;
}
