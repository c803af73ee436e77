// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "routers.h"

#include <search.h>
#include <stdlib.h>

#include "rsvptrace/path/memory.h"

struct seen_router *router_first(struct seen_router *router)
{
	while (router->same_as)
		router = router->same_as;
	return router;
}

static struct seen_router *entry_for(struct routers *routers,
				     const struct rsvpdiag_addr *address)
{
	struct seen_router *router =
		must_find(&routers->tree, address, sizeof(*address),
			  sizeof(*router), address_compare);

	if (!router->number) {
		router->next = routers->latest;
		router->number = router->next ? router->next->number + 1 : 1;
		routers->latest = router;
	}
	return router;
}

struct seen_router *routers_at(struct routers *routers,
			       const struct rsvpdiag_addr *address)
{
	return router_first(entry_for(routers, address));
}

/* The choice must not depend on the order in which traces end. */
static void offer_name(struct seen_router *router,
		       const struct rsvpdiag_addr *name, bool is_told)
{
	if (!name->len || is_told < router->name_is_told)
		return;
	if (!router->name.len || is_told > router->name_is_told ||
	    address_compare(name, &router->name) < 0)
		router->name = *name;
	router->name_is_told = is_told;
}

static struct seen_router *join(struct seen_router *a, struct seen_router *b)
{
	struct seen_router *first = a->number < b->number ? a : b;
	struct seen_router *other = first == a ? b : a;

	if (a == b)
		return a;
	other->same_as = first;
	first->title = first->title ?: other->title;
	offer_name(first, &other->name, other->name_is_told);
	for (int i = 0; i < FAULTS; i++)
		first->blamed_as[i] = first->blamed_as[i] ?:
							    other->blamed_as[i];
	return first;
}

struct seen_router *routers_add_hop(struct routers *routers,
				    const struct hop *hop)
{
	const struct rsvpdiag_addr *addresses[] = { &hop->incoming,
						    &hop->alias,
						    &hop->asked_at,
						    &hop->outgoing,
						    &hop->hearsay.address,
						    &hop->hearsay.router_id,
						    NULL };
	struct seen_router *router = NULL;

	for (int i = 0; addresses[i]; i++) {
		struct seen_router *other;

		if (!address_is_unique(addresses[i]))
			continue;
		other = routers_at(routers, addresses[i]);
		router = router ? join(router, other) : other;
	}
	return router ?: routers_at(routers, hop_address(hop));
}

void routers_prefer(struct routers *routers,
		    const struct rsvpdiag_addr *address)
{
	struct seen_router **found = tfind(address, &routers->tree,
					   address_compare);

	if (found && !router_first(*found)->title)
		router_first(*found)->title = &(*found)->address;
}

void routers_blame(struct routers *routers, const struct path *path,
		   struct finding *cause)
{
	const struct hop *hop = cause->culprit;
	const struct watch *watch = hop ? &hop->watch : &path->next_watch;
	const struct rsvpdiag_addr **blamed_as;
	struct seen_router *entry, *router;

	if (address_is_zero(&cause->address))
		return;
	if (hop)
		routers_add_hop(routers, hop);
	entry = entry_for(routers, &cause->address);
	router = router_first(entry);
	if (address_is_unique(&cause->address) &&
	    address_is_unique(&cause->router))
		router = join(router, routers_at(routers, &cause->router));
	offer_name(router, &cause->router,
		   same_addr(&cause->router, &watch->router));
	cause->router = router->name;
	blamed_as = &router->blamed_as[cause->kind];
	*blamed_as = *blamed_as ?: &entry->address;
	cause->address = **blamed_as;
}

void routers_free(struct routers *routers)
{
	tdestroy(routers->tree, free);
	*routers = (struct routers){};
}
