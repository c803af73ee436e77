// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "map.h"

#include <search.h>
#include <stdlib.h>

#include "rsvptrace/path/memory.h"

#define ENDS_SIZE (2 * sizeof(struct seen_router *))

/**
 * struct climb - up one trace, from the LAST-HOP
 * @map: what it adds to
 * @report: the trace
 * @blamed: the address of its cause, until that has been put on an edge
 * @on_way_out: the cause is about what that router reserves downstream
 * @below: the router that was last met, or NULL
 */
struct climb {
	struct map *map;
	const struct report *report;
	const struct rsvpdiag_addr *blamed;
	bool on_way_out;
	struct seen_router *below;
};

static int compare_ends(const void *a, const void *b)
{
	return memcmp(a, b, ENDS_SIZE);
}

static struct edge *edge_between(struct map *map, struct seen_router *above,
				 struct seen_router *below)
{
	struct seen_router *ends[] = { router_first(above),
				       router_first(below) };
	struct edge *edge = must_find(&map->edge_tree, ends, ENDS_SIZE,
				      sizeof(*edge), compare_ends);

	if (!edge->paths) {
		edge->next = map->edges;
		map->edges = edge;
	}
	return edge;
}

/* Returns the edge from @router to the one below it, or NULL if there is none. */
static struct edge *climb_to(struct climb *climb, struct seen_router *router)
{
	struct seen_router *below = climb->below;
	struct edge *edge;

	climb->below = router;
	if (!below || router_first(below) == router_first(router))
		return NULL;
	edge = edge_between(climb->map, router, below);
	edge->paths++;
	edge->lsps += session_is_lsp(climb->report->path->query->session);
	edge->faulty += !!climb->report->analysis.cause;
	if (climb->blamed &&
	    edge->ends[!climb->on_way_out] ==
		    routers_at(&climb->map->routers, climb->blamed)) {
		edge->causes[climb->report->analysis.cause->kind]++;
		climb->blamed = NULL;
	}
	return edge;
}

/* Where the trace had to jump, the hop above may know what no route has filled in. */
static void climb_hop(struct climb *climb, const struct hop *hop)
{
	bool is_filled_in = hop->number > 1 && hop[-1].hearsay.source;
	struct routers *routers = &climb->map->routers;
	struct rsvpdiag_addr next = {};
	struct edge *edge;

	if (hop->starts_reply && climb->below && !is_filled_in)
		next = hop_next(hop);
	if (address_is_routable(&next))
		climb_to(climb, routers_at(routers, &next));
	edge = climb_to(climb, routers_add_hop(routers, hop));
	if (!edge)
		return;
	edge->crossed += !hop->starts_reply || next.len || is_filled_in;
	edge->reserved += hop->load.reserved.rate;
}

static void climb_path(struct climb *climb, const struct path *path)
{
	unsigned int count = path_distinct(path) + !!path_loop(path);

	for (unsigned int i = 0; i < count; i++) {
		if (path->hops[i].kind == HOP_LOST)
			climb->below = NULL;
		else
			climb_hop(climb, &path->hops[i]);
	}
}

static bool is_about_way_out(const struct finding *cause)
{
	return finding_refuses_resv(cause) || cause->kind == NO_RESERVATION ||
	       cause->kind == UNDER_RESERVED;
}

/* A router that raises an error may call itself by an address that no hop has. */
static void add_error_nodes(struct map *map, const struct path *path)
{
	for (unsigned int i = 0; i < path->count; i++) {
		struct hop hop = path->hops[i];

		if (!hop.evidence.error.raised)
			continue;
		hop.alias = hop.evidence.error.node;
		routers_add_hop(&map->routers, &hop);
	}
}

void map_add(struct map *map, struct target *const *target,
	     const struct report *report)
{
	struct rsvpdiag_addr session = session_address(target_session(*target));
	struct rsvpdiag_addr sender = sender_address(target_sender(*target));
	struct climb climb = { .map = map, .report = report };

	totals_add(&map->totals, target, report);
	if (report->analysis.cause) {
		climb.blamed = &report->analysis.cause->address;
		climb.on_way_out = is_about_way_out(report->analysis.cause);
	}
	for (const struct path *path = report->path; path;
	     path = path->upstream) {
		add_error_nodes(map, path);
		climb_path(&climb, path);
	}
	routers_prefer(&map->routers, &session);
	routers_prefer(&map->routers, &sender);
}

static void keep_nothing(void *edge __attribute__((unused)))
{
}

void map_settle(struct map *map)
{
	struct edge *old = map->edges, *next;

	tdestroy(map->edge_tree, keep_nothing);
	map->edge_tree = NULL;
	map->edges = NULL;
	for (; old; old = next) {
		struct edge *edge = edge_between(map, old->ends[0],
						 old->ends[1]);

		edge->paths += old->paths;
		edge->lsps += old->lsps;
		edge->crossed += old->crossed;
		edge->faulty += old->faulty;
		edge->reserved += old->reserved;
		for (int i = 0; i < FAULTS; i++)
			edge->causes[i] += old->causes[i];
		next = old->next;
		free(old);
	}
	totals_sort(&map->totals);
}

void map_free(struct map *map)
{
	tdestroy(map->edge_tree, free);
	routers_free(&map->routers);
	totals_free(&map->totals);
}
