// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The node's links. State follows one that is deleted and made again. */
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
			   bool down)
{
	struct block *block;

	if (link->down == down)
		return;
	link->down = down;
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
	follow_carrier(learner, link, present->down);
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
