/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The network that a sweep reveals in one VRF and family, and its picture. */
#ifndef RSVPTRACE_MAP_H
#define RSVPTRACE_MAP_H

#include "routers.h"
#include "totals.h"

/**
 * struct edge - what the traces show between two routers
 * @ends: upstream and downstream; first, for tsearch()
 * @paths: how many go that way
 * @lsps: how many of them are LSPs
 * @crossed: how many requests went over it. With none, others may lie between.
 * @faulty: how many have a fault anywhere
 * @causes: how many have their cause here, by kind
 * @reserved: for all of them, in octets a second
 * @next: the one seen before it
 */
struct edge {
	struct seen_router *ends[2];
	size_t paths;
	size_t lsps;
	size_t crossed;
	size_t faulty;
	size_t causes[FAULTS];
	double reserved;
	struct edge *next;
};

/* Starts as all zeros but for @vrf, which may be NULL. */
struct map {
	const char *vrf;
	struct routers routers;
	struct totals totals;
	void *edge_tree;
	struct edge *edges;
};

/* The arguments are those of totals_add(). */
void map_add(struct map *map, struct target *const *target,
	     const struct report *report);

/* Join the edges whose ends have since turned out to be the same routers. */
void map_settle(struct map *map);

void map_free(struct map *map);

#endif /* RSVPTRACE_MAP_H */
