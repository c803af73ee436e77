// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The node's links. State follows one that is deleted and made again. */
#include "objects/route.h"
#include "state.h"

/* Longer than state lasts with RFC 8370's refresh period */
#define REMEMBERED (SECOND * 6 * 3600)

static void move_blocks(struct learner *learner, struct learned_link *from,
			uint32_t to)
{
	struct block *block, *next;

	for_each_safe(block, next, LIST_FIRST(&from->blocks),
		      LIST_NEXT(block, of_link))
		block_move(learner, block, to);
}

static void move_sessions(struct learner *learner, uint32_t from, uint32_t to)
{
	struct learned_session *session, *next;

	for_each_session_safe(session, next, learner) {
		if (session->key.vrf == from)
			session_move(learner, session, to);
	}
}

static void follow_carrier(struct learner *learner, struct learned_link *link,
			   const struct node_link *present)
{
	struct block *block;

	if (link->down == present->down && link->set_down == present->set_down)
		return;
	link->down = present->down;
	link->set_down = present->set_down;
	/* A path whose next hop is on it may have no block there. */
	learner->outlook.carriers++;
	/* While it was down, no Srefresh could name the state that we lack. */
	if (link->told != LONG_AGO)
		learner->unknown_id[true] = learner->now;
	LIST_FOREACH(block, &link->blocks, of_link) {
		block->steady_since = learner->now;
		path_touch(learner, block->path, 0);
	}
}

/* Restored blocks show that an earlier run watched their link. */
static void follow_watch(struct learner *learner, struct learned_link *link,
			 bool unwatched, bool on_purpose)
{
	bool used = link->signalled || !LIST_EMPTY(&link->blocks);

	if (!unwatched)
		link->unwatched = NEVER;
	else if (on_purpose && !used)
		link->unwatched = LONG_AGO;
	else if (link->unwatched == NEVER || (used && !learner->links_known))
		link->unwatched = learner->now;
}

static void follow_present(struct learner *learner,
			   const struct node_link *present, bool on_purpose)
{
	struct learned_link *link = link_get(learner, present->ifindex);

	if (!link)
		return;
	memcpy(link->name, present->name, sizeof(link->name));
	follow_carrier(learner, link, present);
	follow_watch(learner, link, present->unwatched, on_purpose);
	if (link->deleted == NEVER)
		return;
	link->deleted = NEVER;
	move_blocks(learner, link, link->ifindex);
}

static void follow_missing(struct learner *learner, struct learned_link *link)
{
	const struct node_link *heir = node_link_named(learner->node,
						       link->name);

	if (heir || link->deleted == NEVER) {
		link->deleted = learner->now;
		move_blocks(learner, link,
			    heir ? heir->ifindex : link->ifindex);
	}
	if (heir && heir->is_vrf)
		move_sessions(learner, link->ifindex, heir->ifindex);
	if (!LIST_EMPTY(&link->blocks) ||
	    (!heir && learner->now - link->deleted <= REMEMBERED))
		return;
	link_free(learner, link);
}

/* Any route may have moved to a link that is out of sight, so all is in doubt. */
void learner_follow_links(struct learner *learner, bool on_purpose, msec_t now)
{
	const struct node *node = learner->node;
	struct learned_link *link, *next;
	msec_t blind_until;

	learner->now = later(learner->now, now);
	blind_until = learner->now;
	for (size_t i = 0; i < node->n_links; i++)
		follow_present(learner, &node->links[i], on_purpose);
	learner->links_known = true;
	for_each_safe(link, next, LIST_FIRST(&learner->links),
		      LIST_NEXT(link, entry)) {
		if (!node_link(node, link->ifindex))
			follow_missing(learner, link);
		else if (link->unwatched != NEVER)
			blind_until = later(blind_until,
					    link->unwatched + REMEMBERED);
	}
	if (blind_until != later(learner->outlook.watching_since, learner->now))
		learner_blind_until(learner, blind_until);
}

uint32_t link_down_reason(const struct learner *learner, uint32_t ifindex)
{
	return link_find(learner, ifindex)->set_down ?
		       RSVPDIAG_EVIDENCE_SET_DOWN :
		       RSVPDIAG_EVIDENCE_NO_CARRIER;
}

static struct cut_link cut_at(const struct learner *learner, uint32_t side,
			      uint32_t ifindex, struct rsvpdiag_addr peer)
{
	return (struct cut_link){ RSVPDIAG_EVIDENCE_LINK_DOWN | side |
					  link_down_reason(learner, ifindex),
				  ifindex, peer };
}

static bool is_cut_off(const struct learner *learner, const struct block *block)
{
	return block && block->freshness != SOFT_TORN &&
	       link_is_down(learner, block->hop.ifindex);
}

/* A Path that was never sent on still shows where it should go, if that is strict. */
static struct cut_link cut_ahead(const struct learner *learner,
				 const struct block *in)
{
	const struct node_address *own;
	struct route_node next;

	if (!node_first_other(learner->node,
			      block_find(in, RSVP_CLASS_EXPLICIT_ROUTE),
			      in->hop.ifindex, &next) ||
	    !route_node_is_exact(&next))
		return (struct cut_link){};
	own = node_nearest_address(learner->node, &next.addr, in->hop.ifindex);
	if (!own || !node_subnet(learner->node, own->ifindex, &next.addr) ||
	    !link_is_down(learner, own->ifindex))
		return (struct cut_link){};
	return cut_at(learner, RSVPDIAG_EVIDENCE_NHOP_LINK, own->ifindex,
		      next.addr);
}

struct cut_link links_cut(const struct learner *learner,
			  const struct learned_path *path,
			  const struct selection *used)
{
	const struct block *in = used->in, *out = used->out;

	if (is_cut_off(learner, in))
		return cut_at(learner, RSVPDIAG_EVIDENCE_PHOP_LINK,
			      in->hop.ifindex, in->hop.addr);
	if (is_cut_off(learner, out) && !path_is_tree(path))
		return cut_at(learner, RSVPDIAG_EVIDENCE_NHOP_LINK,
			      out->hop.ifindex, out->hop.peer);
	if (!out && soft_is_timely(in) && !used->answer && !path->terminates)
		return cut_ahead(learner, in);
	return (struct cut_link){};
}
