// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "picture.h"

#include <math.h>

#include "rsvptrace/report/graphviz.h"
#include "summary.h"

#define NAME_ROOM 32
#define WIDEST_LINE 6

void picture_begin(const struct report *style, const struct totals *totals)
{
	graphviz_begin(style->out, "rankdir=LR, ranksep=0.4", "margin=0.12");
	fputs("\tlabel=\"", style->out);
	summary_print_counts(style->out, totals);
	fputs("\\n \";\n", style->out);
}

static void add_escaped_line(FILE *out, struct span text)
{
	char escaped[NAME_ROOM + 1];

	graphviz_add_line(out, escape_text(escaped, sizeof(escaped), text.data,
					   text.len));
	if (strcmp(escaped, lsp_name_text(text).s) != 0)
		fputs("...", out);
}

/* Returns whether the router is any trace's cause. */
static bool print_faults(FILE *out, struct map *map,
			 const struct seen_router *router)
{
	bool is_blamed = false;

	for (size_t i = 0; i < map->totals.n_groups; i++) {
		const struct group *group = map->totals.groups[i];

		if (routers_at(&map->routers, &group->address) != router)
			continue;
		fprintf(out, "\\n\\n%zu %s%s: %s at %s", group->count,
			noun_for(group->count, group->lsps),
			plural(group->count), kind_names[group->kind],
			blamed_text(&group->address).s);
		for (int n = 0; n < GROUP_EXAMPLES && group->examples[n]; n++)
			add_escaped_line(out, target_name(*group->examples[n]));
		is_blamed = true;
	}
	return is_blamed;
}

static void print_router(const struct report *style, struct map *map,
			 size_t number, const struct seen_router *router)
{
	const struct rsvpdiag_addr *title = router->title ?: &router->address;
	FILE *out = style->out;
	bool is_blamed;

	fprintf(out, "\tr%zu_%u [label=\"%s", number, router->number,
		address_is_zero(title) ? "unknown router" :
					 address_text(title).s);
	if (style->names)
		graphviz_add_line(out, address_name(title).s);
	if (map->vrf)
		add_escaped_line(out, (struct span){ (const u8 *)map->vrf,
						     strlen(map->vrf) });
	is_blamed = print_faults(out, map, router);
	fputs("\", ", out);
	graphviz_end_node(out, is_blamed ? TINT_FAULT : TINT_NONE);
}

/* Red where a cause lies, and amber where paths pass that fail elsewhere */
static enum tint print_load(FILE *out, const struct edge *edge)
{
	size_t elsewhere = edge->faulty;

	fprintf(out, "%zu %s%s", edge->paths, noun_for(edge->paths, edge->lsps),
		plural(edge->paths));
	if (edge->reserved)
		fprintf(out, ", %s", rate_brief(edge->reserved).s);
	for (int i = 0; i < FAULTS; i++) {
		if (edge->causes[i])
			fprintf(out, "\\n%zu %s", edge->causes[i],
				kind_names[i]);
		elsewhere -= edge->causes[i];
	}
	if (elsewhere)
		fprintf(out, "\\n%zu fail elsewhere", elsewhere);
	if (elsewhere < edge->faulty)
		return TINT_FAULT;
	return elsewhere ? TINT_NOTE : TINT_GOOD;
}

static void print_edge(FILE *out, const struct map *map, size_t number,
		       const struct edge *edge)
{
	double share = fmin((double)edge->paths / map->totals.traced, 1);
	enum tint tint;

	fprintf(out, "\tr%zu_%u -> r%zu_%u [label=\"", number,
		edge->ends[0]->number, number, edge->ends[1]->number);
	tint = print_load(out, edge);
	fprintf(out, "\", color=\"%s\", penwidth=%.1f%s];\n",
		graphviz_colour(tint), 1 + (WIDEST_LINE - 1) * share,
		edge->crossed ? "" : ", style=dashed");
}

void picture_add(const struct report *style, struct map *map, size_t number)
{
	map_settle(map);
	/* A cause may name a router that no trace met, such as a filter. */
	for (size_t i = 0; i < map->totals.n_groups; i++)
		routers_at(&map->routers, &map->totals.groups[i]->address);
	for (struct seen_router *router = map->routers.latest; router;
	     router = router->next)
		if (!router->same_as)
			print_router(style, map, number, router);
	for (const struct edge *edge = map->edges; edge; edge = edge->next)
		if (edge->ends[0] != edge->ends[1])
			print_edge(style->out, map, number, edge);
}

void picture_end(const struct report *style)
{
	fputs("}\n", style->out);
}
