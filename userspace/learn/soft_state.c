// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Soft state: whether a block's refreshes come on time, and when it ends. */
#include "state.h"

/* Refresh periods; daemons wait longer than this, whatever their K. */
#define MISSED_AT_LEAST 3

static const char *const state_names[] = {
	[SOFT_FRESH] = "fresh",		[SOFT_UNSEEN] = "unseen",
	[SOFT_HELD] = "held",		[SOFT_LATE] = "late",
	[SOFT_PEER_DOWN] = "peer down", [SOFT_TORN] = "torn",
	[SOFT_GONE] = "none",
};

static const char *const kind_names[BLOCK_KINDS] = {
	[PATH_IN] = "Path from",
	[PATH_OUT] = "own Path to",
	[RESV_IN] = "Resv from",
	[RESV_OUT] = "own Resv to",
	[PATH_PARENT] = "parent Path from",
};

void soft_set(struct learner *learner, struct block *block,
	      enum freshness state, const char *reason)
{
	if (state == block->freshness)
		return;
	learner_tell(learner, block->path,
		     block->kind == PATH_OUT && !block->hop.peer.len ?
			     "own Path" :
			     kind_names[block->kind],
		     block_peer(block), state_names[block->freshness],
		     state_names[state], reason);
	block->freshness = state;
	path_touch(learner, block->path, 0);
}

static void prolong(struct learner *learner, struct block *block)
{
	block->refreshed = learner->now;
	block->expires = learner->now +
			 soft_lifetime(learner, block->refresh_ms);
	block_touch(learner, block);
}

/*
 * Once the node has answered a previous hop, only a new one displaces that. The
 * Resv of one branch of a tree says nothing of the others.
 */
void soft_refresh(struct learner *learner, struct block *block)
{
	struct learned_path *path = block->path;

	if (block->freshness != SOFT_FRESH)
		block->steady_since = learner->now;
	block->renewed = learner->serial;
	if (block->kind != PATH_IN || !first_block(path, RESV_OUT))
		block->favoured = learner->serial;
	if (block->kind != RESV_IN || !path_is_tree(path))
		path->known[block->kind] = learner->serial;
	soft_set(learner, block, SOFT_FRESH, "refreshed");
	prolong(learner, block);
}

bool soft_is_timely(const struct block *block)
{
	return block && block->freshness <= SOFT_HELD;
}

msec_t soft_overdue_at(const struct block *block)
{
	return block->refreshed + refresh_interval(block->refresh_ms);
}

msec_t soft_may_time_out_at(const struct block *block)
{
	return block->refreshed + MISSED_AT_LEAST * (msec_t)block->refresh_ms;
}

/* During a gap it may have got a new MESSAGE_ID, which Srefresh now lists. */
static msec_t late_at(const struct learner *learner, const struct block *block)
{
	const struct outlook *outlook = &learner->outlook;

	if (block_is_confirmed(learner, block))
		return soft_overdue_at(block);
	if (outlook->summarised[block_is_own(block)])
		return NEVER;
	return later(block->refreshed, outlook->watching_since) +
	       refresh_interval(block->refresh_ms);
}

void soft_update(struct learner *learner, struct block *block, bool awaited)
{
	if (block->freshness >= SOFT_PEER_DOWN)
		return;
	learner->shortest_interval =
		earlier(learner->shortest_interval,
			refresh_interval(block->refresh_ms));
	if (learner->now < late_at(learner, block)) {
		if (block->freshness != SOFT_HELD &&
		    !block_is_confirmed(learner, block))
			soft_set(learner, block, SOFT_UNSEEN,
				 "messages may have been missed");
	} else if (!block->path->withdrawn && !learner->outlook.quiet &&
		   awaited) {
		/* A Path that was seen to be overdue may have taken another route. */
		if (block->kind != PATH_IN || block->freshness != SOFT_LATE ||
		    !block_is_confirmed(learner, block))
			soft_set(learner, block, SOFT_HELD,
				 "its neighbour restarts");
		prolong(learner, block);
	} else {
		soft_set(learner, block, SOFT_LATE, "no refresh");
	}
}

msec_t soft_deadline(const struct learner *learner, const struct block *block)
{
	msec_t now = learner->now;
	msec_t due = sooner(NEVER, block->expires, now);

	if (block->kind == RESV_IN && block->expires <= now)
		due = sooner(due, soft_resv_ends(block), now);
	return sooner(due, late_at(learner, block), now);
}

/* While the node refreshes a block of its own, it must hold what that rests on. */
static msec_t vouched_until(const struct learned_path *path,
			    enum block_kind kind)
{
	const struct block *own;
	msec_t end = LONG_AGO;

	for_each_block(own, path, kind)
		end = later(end, soft_overdue_at(own));
	return end;
}

msec_t soft_path_ends(const struct learned_path *path)
{
	msec_t end = later(vouched_until(path, PATH_OUT),
			   vouched_until(path, RESV_OUT));
	const struct block *block;

	for_each_block(block, path,
		       first_block(path, PATH_IN) ? PATH_IN : PATH_OUT)
		end = later(end, block->expires);
	return end;
}

/* The node's own Resv shows only that one reservation stands: the latest. */
msec_t soft_resv_ends(const struct block *request)
{
	msec_t vouched = vouched_until(request->path, RESV_OUT);
	const struct block *other;

	if (vouched <= request->expires || !admission_holds(request))
		return request->expires;
	for_each_block(other, request->path, RESV_IN) {
		if (other->renewed > request->renewed)
			return request->expires;
	}
	return vouched;
}
