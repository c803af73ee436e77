// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What the handlers of each message type read in the same way. */
#include "rx.h"

bool rx_owns(const struct rx *rx, struct rsvpdiag_addr addr)
{
	return addr.len && node_owns(rx->node, &addr,
				     rx->hop.ifindex ?: rx->packet->ifindex);
}

struct block_hop rx_hop(const struct rx *rx, struct named_path target)
{
	struct block_hop hop = rx->hop;

	hop.role = target.role;
	hop.sub_group = target.sub_group;
	return hop;
}

bool same_interface(const struct block_hop *a, const struct block_hop *b)
{
	return a->lih == b->lih && (!a->interface_id || !b->interface_id ||
				    a->interface_id == b->interface_id);
}

/*
 * A Resv may come in on any interface. Its LIH says which one it is for, as
 * the node's own Path messages showed (RFC 2205 section 3.3), and on unnumbered
 * links its interface ID too (RFC 3477).
 */
struct block_hop rx_next_hop(const struct rx *rx, struct named_path target)
{
	struct block_hop hop = rx_hop(rx, target);
	const struct block *out;

	for_each_block(out, target.path, PATH_OUT) {
		if (!out->hop.ifindex ||
		    role_is_renamed(out->hop.role) !=
			    role_is_renamed(target.role) ||
		    !same_interface(&out->hop, &rx->hop) ||
		    !same_addr(&out->hop.addr, &rx->dst))
			continue;
		hop.role = out->hop.role;
		hop.ifindex = rx->hop.ifindex;
		if (link_may_be(rx->learner, out->hop.ifindex, hop.ifindex))
			break;
		hop.ifindex = out->hop.ifindex;
	}
	return hop;
}

/*
 * MESSAGE_ID and TIME_VALUES are stored in the kernel with the state, so that a
 * restarted daemon can still follow Srefresh messages.
 */
void rx_draft(const struct rx *rx, enum block_kind kind, struct draft *draft)
{
	const struct rsvp_object *times = rx_find(rx, RSVP_CLASS_TIME_VALUES);

	draft->kind = kind;
	draft->refresh_ms = refresh_ms_of(times);
	draft->objects.len = 0;
	if (rx->id) {
		objects_add(&draft->objects, rx->id);
		objects_add(&draft->objects, times);
	}
}

/* RFC 2961 section 4.5 */
bool rx_is_overtaken(const struct rx *rx, const struct block *block)
{
	const struct id_key *held = block && block->id ? &block->id->key : NULL;

	return held && rx->id &&
	       (held->own || same_addr(&held->generator, &rx->hop.addr)) &&
	       held->epoch == id_epoch(rx->id) &&
	       (int32_t)(held->identifier - id_identifier(rx->id)) > 0;
}

bool rx_names_leaf(const struct rx *rx, const struct rsvpdiag_addr *leaf)
{
	const struct rsvp_message *message = rx->message;

	return objects_name_leaf(message->objects,
				 message->end - message->objects, leaf);
}
