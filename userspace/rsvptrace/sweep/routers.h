/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Which addresses the traces show to be one router's. */
#ifndef RSVPTRACE_ROUTERS_H
#define RSVPTRACE_ROUTERS_H

#include "rsvptrace/analyse/analysis.h"

/**
 * struct seen_router - one address; the first of a router's also stands for it all
 * @address: first, for tsearch()
 * @same_as: an address of the same router that is nearer the first, or NULL
 * @blamed_as: the address under which it has each kind of fault, or NULL
 * @title: the address by which to call it, or NULL for this one
 * @name: the best that a cause has had as its router, or none
 * @name_is_told: the router told that one itself
 * @number: from 1, in the order that they were seen
 * @next: the one seen before it
 */
struct seen_router {
	struct rsvpdiag_addr address;
	struct seen_router *same_as;
	const struct rsvpdiag_addr *blamed_as[FAULTS];
	const struct rsvpdiag_addr *title;
	struct rsvpdiag_addr name;
	bool name_is_told;
	unsigned int number;
	struct seen_router *next;
};

/* Of one VRF; starts as all zeros. */
struct routers {
	void *tree;
	struct seen_router *latest;
};

/* These return the one that stands for the router, at least until the next call. */
struct seen_router *routers_at(struct routers *routers,
			       const struct rsvpdiag_addr *address);
struct seen_router *routers_add_hop(struct routers *routers,
				    const struct hop *hop);
struct seen_router *router_first(struct seen_router *router);

/* Call the router that has @address by that, if there is one. */
void routers_prefer(struct routers *routers,
		    const struct rsvpdiag_addr *address);

/*
 * A router has a different address on each branch. Give @cause, of @path, the one
 * by which earlier traces blamed its router for the same, and the best name that
 * any has had for that router.
 */
void routers_blame(struct routers *routers, const struct path *path,
		   struct finding *cause);

void routers_free(struct routers *routers);

#endif /* RSVPTRACE_ROUTERS_H */
