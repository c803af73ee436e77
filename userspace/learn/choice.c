// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Of several adverts of one kind, the one that the node goes by. */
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
				  enum advert_kind kind)
{
	const struct advert *advert;
	uint64_t latest = 0;

	for_each_of_kind(advert, path, kind) {
		if (advert->hop.role == ROLE_PROTECTED &&
		    advert->renewed > latest)
			latest = advert->renewed;
	}
	return latest;
}

/* The previous hop that the node last chose and still answers, or NULL */
static const struct advert *answered(struct state *state,
				     const struct learned_path *path)
{
	const struct advert *advert, *last = NULL;

	for_each_of_kind(advert, path, ADVERT_PATH_IN) {
		if (advert->hop.role == ROLE_PROTECTED &&
		    (!last || advert->favoured > last->favoured))
			last = advert;
	}
	for_each_of_kind(advert, path, ADVERT_RESV_OUT) {
		if (last && same_addr(&advert->hop.peer, &last->hop.addr) &&
		    !advert_is_overdue(state, advert))
			return last;
	}
	return NULL;
}

/* Only a backup can displace @kept, even if that is overdue. */
static unsigned int rank(struct state *state, const struct advert *advert,
			 const struct advert *kept, uint64_t renewed)
{
	enum standing standing = STANDS_BY;

	if (advert->hop.role == ROLE_PROTECTED)
		standing = IS_PROTECTED;
	else if (advert->hop.role == ROLE_BYPASS && advert->begun > renewed)
		standing = HAS_TAKEN_OVER;
	if ((kept && advert != kept && standing == IS_PROTECTED) ||
	    advert_is_overdue(state, advert) ||
	    link_is_down(&state->links, advert->hop.ifindex))
		return standing;
	return STANDINGS + standing;
}

struct advert *path_choose(struct state *state, const struct learned_path *path,
			   enum advert_kind kind)
{
	const struct advert *kept = kind == ADVERT_PATH_IN ?
					    answered(state, path) :
					    NULL;
	uint64_t renewed = protected_renewed(path, kind);
	struct advert *advert, *best = NULL;
	unsigned int best_rank = 0;

	for_each_of_kind(advert, path, kind) {
		unsigned int its_rank = rank(state, advert, kept, renewed);

		if (!best || its_rank > best_rank ||
		    (its_rank == best_rank &&
		     advert->favoured > best->favoured)) {
			best = advert;
			best_rank = its_rank;
		}
	}
	return best;
}

uint32_t path_refresh_ms(struct state *state, const struct learned_path *path)
{
	const struct advert *in = path_choose(state, path, ADVERT_PATH_IN);
	uint32_t own = path_own_refresh_ms(state, path);

	if (own || !in)
		return own ?: refresh_ms_of(NULL);
	return in->refresh_ms;
}
