// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The advert that a message is about. */
#include "state.h"

enum match {
	MATCH_NONE,
	MATCH_LOOSE,
	MATCH_EXACT
};

/* A previous hop may move to another link. Restored adverts lack some fields. */
static enum match match(const struct advert *advert,
			const struct advert_hop *hop)
{
	const struct advert_hop *known = &advert->hop;
	bool on_link = known->ifindex == hop->ifindex;

	switch (advert->kind) {
	case ADVERT_PATH_IN:
		if (!same_addr(&known->addr, &hop->addr))
			return MATCH_NONE;
		return on_link			? MATCH_EXACT :
		       known->role == hop->role ? MATCH_LOOSE :
						  MATCH_NONE;
	case ADVERT_PATH_OUT:
		return on_link	      ? MATCH_EXACT :
		       known->ifindex ? MATCH_NONE :
					MATCH_LOOSE;
	case ADVERT_RESV_IN:
		if (!on_link || !known->addr.len)
			return on_link ? MATCH_LOOSE : MATCH_NONE;
		return same_addr(&known->addr, &hop->addr) ? MATCH_EXACT :
							     MATCH_NONE;
	default:
		return same_addr(&known->peer, &hop->peer) ? MATCH_EXACT :
							     MATCH_NONE;
	}
}

struct advert *advert_from(const struct learned_path *path,
			   enum advert_kind kind, const struct advert_hop *hop)
{
	struct advert *advert, *loose = NULL;

	for_each_of_kind(advert, path, kind) {
		enum match how = same_sender(advert->hop.role, hop->role) ?
					 match(advert, hop) :
					 MATCH_NONE;

		if (how == MATCH_EXACT)
			return advert;
		if (how == MATCH_LOOSE)
			loose = advert;
	}
	return loose;
}
