// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Path and PathTear, from the node or to it. */
#include "objects/lsp.h"
#include "objects/route.h"
#include "rx.h"

/* Milliseconds between two messages that a daemon sends for one reason */
#define ONE_BURST 5
/* TTLs that differ by more come from a daemon that sets Send_TTL to anything. */
#define MOST_SKIPPED 16

static bool first_other(const struct rx *rx, u8 class_num,
			struct route_node *node)
{
	return node_first_other(rx->node, rx_find(rx, class_num),
				rx->hop.ifindex ?: rx->packet->ifindex, node);
}

/* The neighbour that the node's Path is for, if the message tells */
static struct rsvpdiag_addr addressee(const struct rx *rx)
{
	struct rsvpdiag_addr session = session_address(rx->key.object);
	struct route_node node;

	if (first_other(rx, RSVP_CLASS_EXPLICIT_ROUTE, &node) &&
	    route_node_is_exact(&node))
		return node.addr;
	if (!session.len && addr_on_one_link(&rx->dst, &rx->hop.addr))
		return rx->dst;
	if (session.len && !same_addr(&rx->dst, &session) &&
	    !addr_is_multicast(&rx->dst))
		return rx->dst;
	return (struct rsvpdiag_addr){};
}

static bool is_leaf(const struct rx *rx)
{
	const struct rsvp_object *object;

	for_each_object_of(object, rx) {
		if (object->class_num == RSVP_CLASS_S2L_SUB_LSP &&
		    rx_owns(rx, lsp_leaf(object)))
			return true;
	}
	return false;
}

/* Returns whether the Path ends at this node. */
static bool draft_path(const struct rx *rx, struct draft *draft,
		       struct named_path target)
{
	rx_draft(rx, rx->sent ? PATH_OUT : PATH_IN, draft);
	draft->hop = rx_hop(rx, target);
	if (target.role == ROLE_PROTECTED && rx_find(rx, RSVP_CLASS_DETOUR))
		draft->hop.role = ROLE_DETOUR;
	if (rx->sent)
		draft->hop.peer = addressee(rx);
	if (!path_add_objects(&draft->objects, rx->message))
		learner_count(rx->learner, LEARN_PART_OVER_LIMIT);
	return is_leaf(rx) || rx_owns(rx, session_address(rx->key.object));
}

/* An older path would have been refreshed by now, even if some were lost. */
static bool is_new_to_the_node(const struct learner *learner,
			       const struct block *first)
{
	msec_t since = outlook_complete_since(learner);

	return learner->now - since > soft_lifetime(learner, first->refresh_ms);
}

static struct block *begin_path(const struct rx *rx,
				const struct rsvp_object *sender,
				const struct draft *draft)
{
	struct learner *learner = rx->learner;
	struct learned_path *path = path_create(learner, &rx->key, sender,
						draft);
	struct block *first;

	if (!path)
		return NULL;
	first = first_block(path, draft->kind);
	/* Only a sender's own Path comes first, unless we missed the other. */
	if (is_new_to_the_node(learner, first) &&
	    (!rx->sent || rx_owns(rx, sender_address(sender)))) {
		for (int kind = 0; kind < BLOCK_KINDS; kind++)
			path->known[kind] = learner->serial;
	}
	resv_catch_up(learner, path);
	return first;
}

/* When there are too many previous hops, the one in use stays. */
static void make_room_for_phop(struct learner *learner,
			       struct learned_path *path)
{
	struct block *used = select_block(learner, path, PATH_IN);
	struct block *in, *oldest = NULL;
	unsigned int count = 0;

	for_each_block(in, path, PATH_IN) {
		count++;
		if (in != used && (!oldest || in->renewed < oldest->renewed))
			oldest = in;
	}
	if (count >= MAX_PHOPS && oldest)
		block_remove(learner, oldest, "too many previous hops");
}

static struct block *renew_path(const struct rx *rx, struct learned_path *path,
				const struct draft *draft)
{
	struct block *block = block_from(path, draft->kind, &draft->hop);
	struct rsvpdiag_addr former = {};

	if (rx_is_overtaken(rx, block))
		return NULL;
	if (!block && draft->kind == PATH_IN)
		make_room_for_phop(rx->learner, path);
	if (block && draft->hop.peer.len &&
	    !same_addr(&block->hop.peer, &draft->hop.peer))
		former = block->hop.peer;
	block = block_set(rx->learner, path, block, draft);
	if (block && former.len) {
		block->former_peer = former;
		block->changed = rx->learner->now;
	}
	return block;
}

/* A Path in a bypass tunnel is none of the business of the hops on the way. */
static void disown_switched(const struct rx *rx, struct named_path target)
{
	struct block_hop hop = rx_hop(rx, target);
	struct block *in = target.path ?
				   block_from(target.path, PATH_IN, &hop) :
				   NULL;

	if (!in || !in->labelled)
		return;
	if (target.path->n_blocks == 1)
		path_tear(rx->learner, target.path);
	else if (role_is_renamed(target.role))
		block_remove(rx->learner, in, "it is only switched here");
}

/* A backup that was seen before the LSP that it protects has a path to lose. */
static struct named_path resolve(const struct rx *rx,
				 const struct rsvp_object *sender)
{
	struct named_path target = rx_resolve(rx, sender);
	struct learned_path *stray = role_is_renamed(target.role) ?
					     path_find(rx->session, sender) :
					     NULL;
	const struct block *block;

	if (!stray)
		return target;
	for (int kind = PATH_OUT; kind <= RESV_OUT; kind++) {
		for_each_block(block, stray, kind)
			block_copy(rx->learner, target.path, block,
				   target.role);
	}
	path_tear(rx->learner, stray);
	return target;
}

/* The Path whose leaves a P2MP sub-group of the node's own has (RFC 4875 5.2.3) */
static struct block *find_parent(const struct learner *learner,
				 const struct block *out)
{
	struct rsvpdiag_addr leaf =
		lsp_leaf(block_find(out, RSVP_CLASS_S2L_SUB_LSP));
	size_t lsp_len = sizeof(struct rsvp_object) + leaf.len + 4;
	struct learned_path *path;

	for_each_path(path, out->path->session) {
		struct block *in = select_block(learner, path, PATH_IN);

		if (in && !path->withdrawn && path != out->path &&
		    !memcmp(path->sender, out->path->sender, lsp_len) &&
		    objects_name_leaf(in->objects, in->len, &leaf))
			return in;
	}
	return NULL;
}

static void note_parent(struct learner *learner, const struct block *out)
{
	struct block *parent = find_parent(learner, out);
	struct draft draft = { .kind = PATH_PARENT };

	if (!parent)
		return;
	draft.hop = parent->hop;
	draft.refresh_ms = parent->refresh_ms;
	block_set(learner, out->path, first_block(out->path, PATH_PARENT),
		  &draft);
	parent->path->excused = learner->now;
	parent->path->known[PATH_OUT] = 0;
	path_touch(learner, parent->path, 0);
}

/* A node that refused a larger TSpec, or one leaf, goes on sending the rest. */
static bool overcomes_refusal(const struct block *out, const struct block *in)
{
	const struct last_error *error = out->path->error;

	if (error && error->leaf.len &&
	    block_find(out, RSVP_CLASS_S2L_SUB_LSP) &&
	    !objects_name_leaf(out->objects, out->len, &error->leaf))
		return false;
	return !in || block_has(in, block_find(out, RSVP_CLASS_SENDER_TSPEC));
}

void rx_own_path_refreshed(const struct rx *rx, struct block *out)
{
	struct learned_path *path = out->path;
	struct learner *learner = rx->learner;
	const struct block *in = select_block(learner, path, PATH_IN);

	path_revive(learner, path);
	if ((!in || !in->renewed) && path->origin != ORIGIN_HERE &&
	    rsvp_sender_is_p2mp((const void *)path->sender))
		note_parent(learner, out);
	if (overcomes_refusal(out, in))
		error_overcome(learner, path, RSVP_MSG_PATH_ERR, true);
}

/* Its own Path may have come back to it before we knew it for the sender. */
static void claim_path(struct learner *learner, struct learned_path *path)
{
	struct block *in, *next;

	path->origin = ORIGIN_HERE;
	for_each_block_safe(in, next, path, PATH_IN)
		block_remove(learner, in, "the path begins here");
}

static void note_own_path(const struct rx *rx, struct block *out)
{
	const struct rsvp_object *sender = (const void *)out->path->sender;
	struct learned_path *path = out->path;
	struct route_node upstream;

	if (rx_owns(rx, sender_address(sender)))
		claim_path(rx->learner, path);
	else if (out->hop.role != ROLE_PROTECTED ||
		 rsvp_sender_is_p2mp(sender) ||
		 first_other(rx, RSVP_CLASS_RECORD_ROUTE, &upstream))
		path->origin = ORIGIN_ELSEWHERE;
	path->own_refresh_ms = out->refresh_ms;
	rx_own_path_refreshed(rx, out);
}

/*
 * Each router that forwards a Path as IP lowers only its IP TTL (RFC 2205 section
 * 2.9). So do those under a tunnel, but a Path for the far end of one is addressed
 * to that neighbour, or names its interface (RFC 4090 6.4.3 and RFC 4206 6.1).
 */
static unsigned int routers_skipped(const struct rx *rx, const struct block *in)
{
	struct rsvpdiag_addr session = session_address(rx->key.object);
	int count = rx->message->header->send_ttl - rx->packet->ttl;

	if (rx->sent || count > MOST_SKIPPED || count < 0 || in->labelled ||
	    rx->packet->udp || rx->message->bundled ||
	    in->hop.role != ROLE_PROTECTED ||
	    !block_find(in, RSVP_CLASS_LABEL_REQUEST) ||
	    rx_find(rx, RSVP_CLASS_RSVP_HOP)->ctype !=
		    rsvp_ip_ctype(in->hop.addr.len))
		return 0;
	return same_addr(&rx->dst, &session) || rx_names_leaf(rx, &rx->dst) ?
		       count :
		       0;
}

static void note_path(const struct rx *rx, struct block *block, bool ends_here)
{
	struct learned_path *path = block->path;

	block->labelled = rx->packet->labelled;
	block->skipped = routers_skipped(rx, block);
	path->terminates = ends_here || (rx->sent && path->terminates);
	if (block->hop.role == ROLE_PROTECTED) {
		/* What was refused until now was a detour. */
		if (rx->sent && !path->was_protected[true] &&
		    LIST_NEXT(block, entry))
			error_overcome(rx->learner, path, RSVP_MSG_PATH_ERR,
				       false);
		path->was_protected[rx->sent] = true;
		path->protection = protection_in(block->objects, block->len) ?:
					   path->protection;
	}
	if (rx->sent)
		note_own_path(rx, block);
}

const char *rx_path(const struct rx *rx)
{
	union sender_object sender;
	struct named_path target;
	struct block *block;
	struct draft draft;
	const char *fault;
	bool ends_here;

	fault = path_read_sender(rx->message, rx->key.object, &rx->hop.addr,
				 &sender);
	if (fault)
		return fault;
	target = resolve(rx, &sender.object);
	if (rx->forwarded) {
		disown_switched(rx, target);
		return NULL;
	}
	/* While routes change, a sender may get its own Path back. */
	if (!rx->sent && target.path && target.path->origin == ORIGIN_HERE)
		return NULL;
	ends_here = draft_path(rx, &draft, target);
	if (target.path && target.path->withdrawn && !rx->sent)
		path_restart(rx->learner, target.path);
	block = target.path ? renew_path(rx, target.path, &draft) :
			      begin_path(rx, &sender.object, &draft);
	if (block)
		note_path(rx, block, ends_here);
	return NULL;
}

static struct block *torn_block(const struct rx *rx, struct named_path target)
{
	struct block_hop hop = rx_hop(rx, target);

	if (rx->sent)
		hop.peer = addressee(rx);
	return block_from(target.path, rx->sent ? PATH_OUT : PATH_IN, &hop) ?:
		       quirk_torn_block(rx, target);
}

static void drop_request_of(struct learner *learner, const struct block *out,
			    const struct rsvpdiag_addr *peer)
{
	struct block_hop hop = out->hop;
	struct block *request;

	hop.addr = *peer;
	request = block_from(out->path, RESV_IN, &hop);
	if (request)
		block_remove(learner, request, "own PathTear");
}

/* Soon after a Path to a new next hop on the same link, a tear is for the old. */
static bool tears_former_route(const struct rx *rx, struct block *out)
{
	struct learner *learner = rx->learner;

	if (!out->former_peer.len || same_addr(&rx->dst, &out->hop.peer) ||
	    learner->now - out->changed >= out->refresh_ms)
		return false;
	drop_request_of(learner, out, &out->former_peer);
	out->former_peer = (struct rsvpdiag_addr){};
	return true;
}

/*
 * Without an explicit route, a Path to a new next hop on the same link looks like
 * a refresh. A tear that comes with it may be for the old one, or end the LSP.
 */
static bool may_tear_former_route(const struct rx *rx, struct block *out)
{
	struct learner *learner = rx->learner;

	if (learner->now - out->refreshed > ONE_BURST ||
	    learner->now - out->changed < DECISION_TIME || out->hop.peer.len ||
	    path_is_tree(out->path) ||
	    !session_is_lsp(out->path->session->key.object) ||
	    first_block(out->path, PATH_IN) || LIST_NEXT(out, entry))
		return false;
	out->renewed = 0;
	path_touch(learner, out->path, 0);
	return true;
}

/*
 * A route may be left, and a branch pruned, without a PathTear. Only an LSP is
 * ever on two routes at once.
 */
static bool was_left(const struct block *out, const struct block *torn)
{
	if (path_is_tree(out->path))
		return out->freshness == SOFT_LATE;
	return out->renewed < (session_is_lsp(out->path->session->key.object) ?
				       torn->begun :
				       torn->renewed);
}

static void drop_old_routes(struct learner *learner, const struct block *torn)
{
	struct block *out, *next;

	for_each_block_safe(out, next, torn->path, PATH_OUT) {
		if (out != torn && out->hop.role == ROLE_PROTECTED &&
		    was_left(out, torn))
			block_remove(learner, out, "the route has moved");
	}
}

/* A P2MP LSP has a Path for each neighbour on a link. */
static bool shares_link(const struct block *out)
{
	const struct block *other;

	for_each_block(other, out->path, PATH_OUT) {
		if (other != out && other->hop.ifindex == out->hop.ifindex &&
		    path_is_tree(out->path))
			return true;
	}
	return false;
}

/* The node sent a PathTear. It holds a unicast path only to send it on. */
static void tear_branch(const struct rx *rx, struct named_path target)
{
	struct block *out = torn_block(rx, target);
	struct learned_path *path = target.path;
	struct learner *learner = rx->learner;
	const struct block *in;
	bool is_fed;

	if (out ? rx_is_overtaken(rx, out) || tears_former_route(rx, out) ||
			    may_tear_former_route(rx, out) :
		  role_is_renamed(target.role))
		return;
	history_before_tear(learner, path);
	if (out && path_is_tree(path) &&
	    soft_is_timely(first_block(path, PATH_IN)))
		history_block_ends(learner, out, RSVPDIAG_HISTORY_TORN_DOWN);
	if (!out || !shares_link(out))
		resv_drop_on_link(learner, path,
				  out && out->hop.ifindex ? out->hop.ifindex :
							    rx->hop.ifindex,
				  "own PathTear");
	else
		drop_request_of(learner, out, &out->hop.peer);
	if (out && out->hop.role == ROLE_PROTECTED)
		drop_old_routes(learner, out);
	/* At a head end, only this block has the name for the record. */
	if (out && !first_block(path, PATH_IN) &&
	    out == first_block(path, PATH_OUT) && !LIST_NEXT(out, entry))
		history_path_ends(learner, path, RSVPDIAG_HISTORY_TORN_DOWN,
				  PATH_OUT);
	if (out)
		block_remove(learner, out, "own PathTear");
	path->excused = learner->now;
	path_touch(learner, path, 0);
	if (first_block(path, PATH_OUT))
		return;
	in = select_block(learner, path, PATH_IN);
	is_fed = in && in->expires > learner->now;
	if (is_fed && path_is_tree(path))
		return;
	history_path_ends(learner, path, RSVPDIAG_HISTORY_TORN_DOWN, PATH_OUT);
	if (is_fed)
		path_withdraw(learner, path);
	else
		path_tear(learner, path);
}

/*
 * Only a previous hop may tear a path down (RFC 2205 section 3.1.5), and a merge
 * point keeps it until its backups are torn too (RFC 4090 section 7.1.3). The Path
 * of a new route may arrive just before the old one's tear, and be yet to be answered.
 */
static bool outlasts(const struct learner *learner, const struct block *in,
		     const struct block *torn)
{
	return in->expires > learner->now &&
	       (in->hop.role != ROLE_PROTECTED ||
		torn->hop.role != ROLE_PROTECTED ||
		(in->renewed > torn->renewed &&
		 learner->now - in->steady_since < DECISION_TIME));
}

static void tear_source(const struct rx *rx, struct named_path target)
{
	struct block *torn = torn_block(rx, target), *in, *next;
	struct learned_path *path = target.path;
	struct learner *learner = rx->learner;
	bool in_use;

	if (!torn)
		quirk_may_be_torn(rx, path);
	if (!torn || rx_is_overtaken(rx, torn))
		return;
	history_before_tear(learner, path);
	path->excused = learner->now;
	in_use = torn == select_block(learner, path, PATH_IN);
	for_each_block_safe(in, next, path, PATH_IN) {
		if (in_use && in != torn && !outlasts(learner, in, torn))
			block_remove(learner, in, "PathTear");
	}
	if (first_block(path, PATH_IN) != torn || LIST_NEXT(torn, entry)) {
		block_remove(learner, torn, "PathTear");
		return;
	}
	history_path_ends(learner, path, RSVPDIAG_HISTORY_TORN_DOWN, PATH_IN);
	if (first_block(path, PATH_OUT)) {
		soft_set(learner, torn, SOFT_TORN, "PathTear");
		torn->expires = learner->now;
		path_withdraw(learner, path);
	} else {
		path_tear(learner, path);
	}
}

const char *rx_path_tear(const struct rx *rx)
{
	void (*tear)(const struct rx *rx, struct named_path target) =
		rx->sent ? tear_branch : tear_source;
	const struct rsvp_object *template =
		rx_find(rx, RSVP_CLASS_SENDER_TEMPLATE);
	struct named_path target = rx_resolve(rx, template);
	struct learned_path *path, *next;
	union sender_object sender;

	if (template && !sender_read(rx->key.object, template, &sender))
		return NO_USABLE_SENDER;
	if (target.path) {
		tear(rx, target);
	} else if (!template && rx->session) {
		for_each_path_safe(path, next, rx->session)
			tear(rx, (struct named_path){ .path = path });
	}
	return NULL;
}
