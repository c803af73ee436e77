// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Where real daemons depart from the RFCs. docs/learner.md says which do what. */
#include "rx.h"

/* In a capture, the router ID makes the PathTear seem to be on the loopback. */
static struct block *torn_branch(const struct rx *rx, struct named_path target)
{
	const struct learned_link *link = link_find(rx->learner,
						    rx->hop.ifindex);
	struct block *out;

	if (!rx->link_guessed || (link && link->signalled))
		return NULL;
	for_each_block(out, target.path, PATH_OUT) {
		if (out->hop.lih == rx->hop.lih)
			return out;
	}
	return select_block(rx->learner, target.path, PATH_OUT);
}

/* One daemon names its router ID in a PathTear, and its link in the IP header. */
struct block *quirk_torn_block(const struct rx *rx, struct named_path target)
{
	struct block_hop hop = rx_hop(rx, target);
	struct block *in;

	if (rx->sent)
		return torn_branch(rx, target);
	hop.addr = rx->src;
	in = block_from(target.path, PATH_IN, &hop);
	return in && in->hop.lih == hop.lih &&
			       (rx->link_guessed ||
				in->hop.ifindex == hop.ifindex) ?
		       in :
		       NULL;
}

static bool may_be_from(const struct rx *rx, const struct block *in)
{
	return in->hop.ifindex == rx->hop.ifindex && in->hop.lih == rx->hop.lih;
}

/*
 * Where the IP source is the sender's, only the link and the handle hint at it.
 * A node that loses its previous hop does not go back to a former one.
 */
void quirk_may_be_torn(const struct rx *rx, struct learned_path *path)
{
	struct block *in = select_block(rx->learner, path, PATH_IN);
	bool in_use = in && may_be_from(rx, in) &&
		      in->hop.role == ROLE_PROTECTED;

	for_each_block(in, path, PATH_IN) {
		if (may_be_from(rx, in) ||
		    (in_use && in->hop.role == ROLE_PROTECTED))
			soft_set(rx->learner, in, SOFT_TORN,
				 "PathTear from another address on its link");
	}
}

bool quirk_may_have_given_up(const struct block *out)
{
	return out->path->resv_ended >=
		       out->refreshed - later(out->refresh_ms, DECISION_TIME) &&
	       out->path->resv_ended <= soft_overdue_at(out);
}

/*
 * One daemon drops an LSP without a PathTear once its reservation is lost. That
 * silence is an effect, so the path goes rather than take the blame. If the node
 * is in fact dead, the next Path that it receives will show that.
 */
bool quirk_was_given_up(const struct learner *learner,
			const struct learned_path *path)
{
	const struct block *out = select_block(learner, path, PATH_OUT), *block;
	bool lost;

	if (!out || out->freshness != SOFT_LATE || path_is_tree(path) ||
	    link_is_down(learner, out->hop.ifindex) ||
	    (error_stands(path) && path->error->told.raised))
		return false;
	lost = quirk_may_have_given_up(out);
	for (int kind = RESV_IN; kind <= RESV_OUT; kind++) {
		for_each_block(block, path, kind) {
			if (soft_is_timely(block))
				return false;
			lost |= kind == RESV_IN &&
				soft_overdue_at(out) >=
					soft_may_time_out_at(block);
		}
	}
	return lost;
}
