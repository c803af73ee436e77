// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Which path a sender names. A backup may be signalled as the LSP that it protects,
 * but with the repair point's address for the sender's (RFC 4090 section 6.1.1).
 */
#include "objects/lsp.h"
#include "rx.h"

/* The flags of FAST_REROUTE */
#define METHOD_MASK 0x03
#define METHOD_ONE_TO_ONE 0x01

enum lsp_protection protection_in(const void *objects, size_t len)
{
	const struct rsvp_object *reroute =
		objects_find(objects, len, RSVP_CLASS_FAST_REROUTE);

	if (reroute)
		return (object_word(reroute) & METHOD_MASK) ==
				       METHOD_ONE_TO_ONE ?
			       PROTECTION_BY_DETOUR :
			       PROTECTION_ANY;
	return lsp_flags(objects_find(objects, len,
				      RSVP_CLASS_SESSION_ATTRIBUTE)) &
			       LOCAL_PROTECTION_DESIRED ?
		       PROTECTION_ANY :
		       PROTECTION_NONE;
}

/* An extended tunnel ID that is not zero keeps the session to one ingress. */
static bool is_ingress(const struct rsvp_object *session, const void *sender)
{
	struct rsvpdiag_addr addr = sender_address(sender);

	return rsvp_object_len(session) > addr.len &&
	       !memcmp((u8 *)rsvp_object_end(session) - addr.len, addr.bytes,
		       addr.len);
}

/* One daemon reverses the octets of its extended tunnel ID. */
static bool is_reversed(const u8 *id, const struct rsvpdiag_addr *addr)
{
	for (unsigned int i = 0; i < addr->len; i++)
		if (id[i] != addr->bytes[addr->len - 1 - i])
			return false;
	return true;
}

/*
 * A backup's sender is not the session's ingress, and it asks for no protection
 * but still records labels. A head end names its own by an interface.
 */
bool backup_may_be_stray(const struct node *node, const struct block *block)
{
	const struct learned_path *path = block->path;
	const struct rsvp_object *session = path->session->key.object;
	struct rsvpdiag_addr sender =
		sender_address((const void *)path->sender);
	static const u8 zero[sizeof(sender.bytes)];
	const u8 *id = (u8 *)rsvp_object_end(session) - sender.len;

	if (!session_is_lsp(session) ||
	    rsvp_object_len(session) <= sender.len || path->protection ||
	    is_ingress(session, path->sender) || is_reversed(id, &sender))
		return false;
	if (path->origin == ORIGIN_HERE)
		return node_nearest(node, &sender, 0) != LOOPBACK_IFINDEX;
	return memcmp(id, zero, sender.len) != 0 ||
	       lsp_flags(block_find(block, RSVP_CLASS_SESSION_ATTRIBUTE)) &
		       LABEL_RECORDING_DESIRED;
}

static bool has_same_address(const void *a, const void *b)
{
	struct rsvpdiag_addr first = sender_address(a);
	struct rsvpdiag_addr second = sender_address(b);

	return same_addr(&first, &second);
}

static uint32_t sub_group_of(const struct rsvp_object *sender)
{
	return rsvp_sender_is_p2mp(sender) ?
		       get_be32((const u8 *)rsvp_object_end(sender) - 4) :
		       0;
}

/*
 * A P2MP backup is known by its leaves, and not by its sub-group (RFC 4875 section
 * 15.1.1). Later messages may name only the sub-group.
 */
static bool has_same_leaves(const struct rx *rx,
			    const struct learned_path *path, uint32_t sub_group)
{
	struct rsvpdiag_addr leaf =
		lsp_leaf(rx_find(rx, RSVP_CLASS_S2L_SUB_LSP));
	bool is_path = rx->message->header->type == RSVP_MSG_PATH;
	const struct block *block;

	for (int kind = PATH_IN; kind <= PATH_OUT; kind++) {
		for_each_block(block, path, kind) {
			if (role_is_renamed(block->hop.role) ?
				    block->hop.sub_group == sub_group :
				    is_path && objects_name_leaf(block->objects,
								 block->len,
								 &leaf))
				return true;
		}
	}
	return !leaf.len && sub_group == sub_group_of((void *)path->sender);
}

/* A backup asks for no protection of its own (RFC 4090 section 6.4.3). */
static bool is_protected_itself(const struct rx *rx,
				const struct learned_path *own)
{
	const struct rsvp_message *message = rx->message;

	return (own && own->protection) ||
	       protection_in(message->objects, message->end - message->objects);
}

static bool is_backed_up(const struct rx *rx, const struct learned_path *path,
			 const struct rsvp_object *sender,
			 const struct learned_path *own)
{
	if (!same_lsp_id((void *)path->sender, sender) ||
	    has_same_address(path->sender, sender))
		return false;
	if (!is_ingress(rx->key.object, path->sender) &&
	    (!path->protection || is_protected_itself(rx, own)))
		return false;
	return !rsvp_sender_is_p2mp(sender) ||
	       has_same_leaves(rx, path, sub_group_of(sender));
}

static enum role backup_role(const struct rx *rx,
			     const struct learned_path *path)
{
	return path->protection == PROTECTION_BY_DETOUR ||
			       rx_find(rx, RSVP_CLASS_DETOUR) ?
		       ROLE_RENAMED_DETOUR :
		       ROLE_BYPASS;
}

struct named_path rx_resolve(const struct rx *rx,
			     const struct rsvp_object *object)
{
	struct learned_path *own, *path;
	union sender_object sender;

	if (!rx->session || !sender_read(rx->key.object, object, &sender))
		return (struct named_path){};
	own = path_find(rx->session, &sender.object);
	if (!session_is_lsp(rx->key.object) ||
	    is_ingress(rx->key.object, &sender))
		return (struct named_path){ .path = own };
	for_each_path(path, rx->session) {
		if (is_backed_up(rx, path, &sender.object, own))
			return (struct named_path){ path, backup_role(rx, path),
						    sub_group_of(
							    &sender.object) };
	}
	return (struct named_path){ .path = own };
}
