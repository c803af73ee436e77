// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "second_hand.h"

#include "aside.h"
#include "knock.h"
#include "rsvptrace/path/stretch.h"
#include "segment.h"
#include "upstream.h"

/* In one trace. Each answer may list more routers, and a hostile one will. */
#define MOST_ASKED 128

bool second_hand_joins(const struct path *path, const struct hop *holder)
{
	struct rsvpdiag_addr next = hop_next(holder);
	struct stretch stretch;

	if (path->hops[path->count - 1].kind != HOP_SILENT)
		return false;
	stretch = stretch_to_holder(path, holder);
	return stretch.count == 1 &&
	       same_addr(&stretch.routers->address, &next);
}

/* A recorded route outlasts a change of next hop, until the new one's Resv comes. */
static bool leads_there(const struct hop *holder, const struct stretch *stretch)
{
	const struct hearsay *first = &stretch->routers[stretch->count - 1];
	struct rsvpdiag_addr next = hop_next(holder);

	if (holder->has_evidence && !holder->evidence.sent_from.len)
		return false;
	return !next.len || !first->address.len ||
	       same_addr(&next, &first->address) ||
	       hop_says(holder, RSVPDIAG_EVIDENCE_NHOP_HEARD);
}

/* None stands for a router that is not to be asked. */
static struct rsvpdiag_addr where_to_ask(const struct tracer *tracer,
					 const struct hearsay *router)
{
	if (tracer_skips(tracer, &router->address) ||
	    tracer_skips(tracer, &router->router_id) ||
	    !address_is_routable(hearsay_address(router)) ||
	    (tracer_tail_is_unreachable(tracer) &&
	     knock(tracer, hearsay_address(router)) == KNOCK_UNANSWERED))
		return (struct rsvpdiag_addr){};
	return *hearsay_address(router);
}

static void add_hops(struct tracer *tracer, const struct stretch *stretch,
		     unsigned int count)
{
	struct path *path = tracer->path;
	struct hop *silent = &path->hops[path->count - 1];

	silent->hearsay = stretch->routers[0];
	silent->alias = *hearsay_address(stretch->routers);
	for (unsigned int i = 1; i < count && path->count + 1 < hop_limit(path);
	     i++) {
		const struct hearsay *router = &stretch->routers[i];
		struct hop *hop = path_add_silent(path,
						  *hearsay_address(router));

		hop->hearsay = *router;
		hop->is_skipped = tracer_skips(tracer, &router->address) ||
				  tracer_skips(tracer, &router->router_id);
	}
}

/* The first router is the silent hop, and a holder's next hop has just been asked. */
struct path *second_hand_fill(struct tracer *tracer, struct path *holder)
{
	const struct hop *above = holder ? holder->hops : NULL;
	struct stretch stretch = stretch_to_holder(tracer->path, above);
	struct rsvpdiag_addr nodes[STRETCH_MAX] = {};
	struct path *answers[STRETCH_MAX];
	unsigned int first = 1;

	tracer->second_hand += stretch.count;
	if (!stretch.count || tracer->second_hand > MOST_ASKED ||
	    (above && !leads_there(above, &stretch)))
		return holder;
	for (unsigned int i = 1;
	     i + (above && hop_next(above).len) < stretch.count; i++)
		nodes[i] = where_to_ask(tracer, &stretch.routers[i]);
	aside_ask_each(tracer, nodes, stretch.count, answers);
	while (first < stretch.count &&
	       aside_holding(answers[first]) == HOLDING_SILENT)
		first++;

	if (first == stretch.count) {
		add_hops(tracer, &stretch, first);
	} else if (upstream_holds_beyond(tracer->path, answers[first])) {
		add_hops(tracer, &stretch, first);
		path_free(holder);
		holder = answers[first];
		answers[first] = NULL;
	}
	for (unsigned int i = 0; i < stretch.count; i++)
		path_free(answers[i]);
	return holder;
}
