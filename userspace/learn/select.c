// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Of several blocks of one kind, the one that the node goes by (RFC 4090). */
#include "state.h"

/*
 * A detour is signalled beforehand, so it only stands by. A bypass is signalled
 * once it is needed, so it counts until the protected path is refreshed again.
 */
enum standing {
	STANDS_BY,
	IS_PROTECTED,
	HAS_TAKEN_OVER,
	STANDINGS
};

static uint64_t protected_renewed(const struct learned_path *path,
				  enum block_kind kind)
{
	const struct block *block;
	uint64_t latest = 0;

	for_each_block(block, path, kind) {
		if (block->hop.role == ROLE_PROTECTED &&
		    block->renewed > latest)
			latest = block->renewed;
	}
	return latest;
}

/* One neighbour may send both an LSP's Path and that of its backup. */
const struct block *select_answer(const struct block *in)
{
	const struct block *answer, *found = NULL;

	for_each_block(answer, in->path, RESV_OUT) {
		if (same_addr(&answer->hop.peer, &in->hop.addr) &&
		    (!found || role_is_renamed(answer->hop.role) ==
				       role_is_renamed(in->hop.role)))
			found = answer;
	}
	return found;
}

/* The previous hop that the node last chose and still answers, or NULL */
static const struct block *answered(const struct learned_path *path)
{
	const struct block *in, *last = NULL;

	for_each_block(in, path, PATH_IN) {
		if (in->hop.role == ROLE_PROTECTED &&
		    (!last || in->favoured > last->favoured))
			last = in;
	}
	return last && soft_is_timely(select_answer(last)) ? last : NULL;
}

/* Only a backup can displace @kept, even if that is overdue. */
static unsigned int rank(const struct learner *learner,
			 const struct block *block, const struct block *kept,
			 uint64_t renewed)
{
	enum standing standing = STANDS_BY;

	if (block->hop.role == ROLE_PROTECTED)
		standing = IS_PROTECTED;
	else if (block->hop.role == ROLE_BYPASS && block->begun > renewed)
		standing = HAS_TAKEN_OVER;
	if ((kept && block != kept && standing == IS_PROTECTED) ||
	    !soft_is_timely(block) || link_is_down(learner, block->hop.ifindex))
		return standing;
	return STANDINGS + standing;
}

struct block *select_block(const struct learner *learner,
			   const struct learned_path *path,
			   enum block_kind kind)
{
	struct block *block, *best = first_block(path, kind);
	const struct block *kept;
	unsigned int best_rank = 0;
	uint64_t renewed;

	if (!best || !LIST_NEXT(best, entry))
		return best;
	kept = kind == PATH_IN ? answered(path) : NULL;
	renewed = protected_renewed(path, kind);
	for_each_block(block, path, kind) {
		unsigned int its_rank = rank(learner, block, kept, renewed);

		if (its_rank > best_rank ||
		    (its_rank == best_rank &&
		     block->favoured > best->favoured)) {
			best = block;
			best_rank = its_rank;
		}
	}
	return best;
}

/* A tree has a Path on each of its branches, and any of them will do. */
static bool is_for(const struct learner *learner, const struct block *request,
		   const struct block *out)
{
	if (!path_is_tree(out->path))
		return link_may_be(learner, out->hop.ifindex,
				   request->hop.ifindex);
	for_each_block(out, request->path, PATH_OUT) {
		if (soft_is_timely(out) &&
		    link_may_be(learner, out->hop.ifindex,
				request->hop.ifindex))
			return true;
	}
	return false;
}

const struct block *select_request(const struct learner *learner,
				   const struct learned_path *path,
				   const struct block *out)
{
	const struct block *request, *latest = NULL;

	for_each_block(request, path, RESV_IN) {
		if ((!latest || request->renewed > latest->renewed) &&
		    admission_holds(request) &&
		    (!out || is_for(learner, request, out)))
			latest = request;
	}
	return latest;
}

struct selection select_all(const struct learner *learner,
			    const struct learned_path *path)
{
	const struct block *in = select_block(learner, path, PATH_IN);

	return (struct selection){
		.in = in,
		.out = select_block(learner, path, PATH_OUT),
		.request = select_request(learner, path, NULL),
		.answer = select_block(learner, path, RESV_OUT),
	};
}

uint32_t path_refresh_ms(const struct learner *learner,
			 const struct learned_path *path)
{
	uint32_t own = path->own_refresh_ms ?: learner->outlook.own_refresh_ms;
	const struct block *in = own ? NULL :
				       select_block(learner, path, PATH_IN);

	return in ? in->refresh_ms : own ?: refresh_ms_of(NULL);
}
