/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Hello sessions, which tell a lost neighbour from one that is restarting. */
#ifndef LEARN_NEIGHBOURS_H
#define LEARN_NEIGHBOURS_H

#include "advert.h"

/**
 * struct neighbours - start from neighbours_init()
 * @all: those that the node greeted most recently come first
 * @count: how many
 * @awaited_until: the node waits for no neighbour after this
 * @changes: counts the Hellos after which more adverts may be awaited
 */
struct neighbours {
	TAILQ_HEAD(neighbour_list, neighbour) all;
	unsigned int count;
	msec_t awaited_until;
	uint64_t changes;
};

/* One Hello, which is about the neighbour @addr on link @ifindex */
struct hello {
	struct rsvpdiag_addr addr;
	uint32_t ifindex;
	uint32_t dst_instance;
	msec_t restart_time;
	msec_t recovery_time;
};

void neighbours_init(struct neighbours *neighbours);
void neighbours_clear(struct neighbours *neighbours);

void neighbour_heard(struct neighbours *neighbours, const struct hello *hello,
		     msec_t now);

/* The node sent @hello. Returns the neighbour if it thereby gives that up. */
const struct neighbour *neighbour_greeted(struct neighbours *neighbours,
					  const struct hello *hello,
					  msec_t now);

/* Did @advert come from @neighbour, or go to it? */
bool neighbour_has(const struct neighbours *neighbours,
		   const struct neighbour *neighbour,
		   const struct advert *advert);

/* Does the node keep @advert while its neighbour restarts (RFC 3473 9.3)? */
bool neighbour_is_awaited(const struct neighbours *neighbours,
			  const struct advert *advert, msec_t now);

#endif /* LEARN_NEIGHBOURS_H */
