// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The kernel's label table. Each label lists its paths, so a change wakes only those. */
#include <stdlib.h>

#include "state.h"

#define PAGE_LABELS (MPLS_LABELS / LABEL_PAGES)

static struct learned_label *label_find(const struct learner *learner,
					uint32_t value)
{
	struct learned_label **page =
		learner->labels.pages[value / PAGE_LABELS];

	return page ? page[value % PAGE_LABELS] : NULL;
}

/* NULL if there is no memory */
static struct learned_label *label_get(struct learner *learner, uint32_t value)
{
	struct learned_label ***page =
		&learner->labels.pages[value / PAGE_LABELS];
	struct learned_label **slot;

	*page = *page ?: calloc(PAGE_LABELS, sizeof(struct learned_label *));
	if (!*page)
		return NULL;
	slot = &(*page)[value % PAGE_LABELS];
	*slot = *slot ?: calloc(1, sizeof(**slot));
	if (*slot)
		(*slot)->label = value;
	return *slot;
}

static void free_if_unused(struct learner *learner, struct learned_label *label)
{
	uint32_t value = label->label;

	if (label->n_hops || !LIST_EMPTY(&label->paths))
		return;
	learner->labels.pages[value / PAGE_LABELS][value % PAGE_LABELS] = NULL;
	free(label);
}

/* @label may be NULL. */
static void wake_paths(struct learner *learner,
		       const struct learned_label *label)
{
	struct learned_path *path;

	if (!label)
		return;
	LIST_FOREACH(path, &label->paths, forwarding.of_label)
		path_touch(learner, path, 0);
}

/* Paths that share a label are judged by whether its route suits any of them. */
void label_match(struct learner *learner, struct learned_path *path,
		 bool is_matched)
{
	struct learned_label *label = path->forwarding.label;

	if (is_matched == path->forwarding.is_matched)
		return;
	path->forwarding.is_matched = is_matched;
	label->n_matched += is_matched ? 1 : -1;
	if (label->n_matched == is_matched)
		wake_paths(learner, label);
}

void label_give(struct learner *learner, struct learned_path *path,
		uint32_t value)
{
	struct learned_label *label = path->forwarding.label;

	if (label && label->label == value)
		return;
	if (label) {
		LIST_REMOVE(path, forwarding.of_label);
		label_match(learner, path, false);
		free_if_unused(learner, label);
	}
	label = value == NO_LABEL ? NULL : label_get(learner, value);
	if (label)
		LIST_INSERT_HEAD(&label->paths, path, forwarding.of_label);
	path->forwarding.label = label;
}

/* Linux has a route for each explicit null that fits its table, but lists neither. */
struct label_route label_route_of(const struct learner *learner,
				  const struct learned_label *label)
{
	static const struct label_hop local = { .ifindex = LOOPBACK_IFINDEX };

	if (label_is_explicit_null(label->label))
		return (struct label_route){ label->label, true,
					     label->label <
						     learner->labels.size,
					     &local };
	return (struct label_route){ label->label, label->foreign,
				     label->n_hops, label->hops };
}

static void drop_route(struct learner *learner, struct learned_label *label)
{
	if (label->n_hops)
		wake_paths(learner, label);
	free(label->hops);
	label->hops = NULL;
	label->n_hops = 0;
	free_if_unused(learner, label);
}

static bool same_hop(const struct label_hop *a, const struct label_hop *b)
{
	return a->ifindex == b->ifindex && a->depth == b->depth &&
	       a->top == b->top && a->bottom == b->bottom &&
	       a->via_link_layer == b->via_link_layer &&
	       same_addr(&a->via, &b->via);
}

static bool has_route(const struct learned_label *label,
		      const struct label_route *route)
{
	if (label->n_hops != route->n_hops || label->foreign != route->foreign)
		return false;
	for (unsigned int i = 0; i < route->n_hops; i++) {
		if (!same_hop(&label->hops[i], &route->hops[i]))
			return false;
	}
	return true;
}

static bool set_route(struct learner *learner, struct learned_label *label,
		      const struct label_route *route)
{
	size_t size = route->n_hops * sizeof(*route->hops);
	struct label_hop *hops;

	label->is_stale = false;
	if (has_route(label, route))
		return true;
	hops = realloc(label->hops, size);
	if (!hops)
		return false;
	label->hops = memcpy(hops, route->hops, size);
	label->n_hops = route->n_hops;
	label->foreign = route->foreign;
	wake_paths(learner, label);
	return true;
}

bool learner_label_route(struct learner *learner,
			 const struct label_route *route)
{
	struct learned_label *label;

	if (route->label >= MPLS_LABELS)
		return true;
	if (!route->n_hops) {
		label = label_find(learner, route->label);
		if (label)
			drop_route(learner, label);
		return true;
	}
	label = label_get(learner, route->label);
	if (label && set_route(learner, label, route))
		return true;
	learner->labels.is_whole = false;
	learner->labels.is_known = false;
	return false;
}

typedef void label_fn(struct learner *learner, struct learned_label *label);

static void for_all_labels(struct learner *learner, label_fn *fn)
{
	for (unsigned int i = 0; i < LABEL_PAGES; i++) {
		struct learned_label **page = learner->labels.pages[i];

		for (unsigned int j = 0; page && j < PAGE_LABELS; j++) {
			if (page[j])
				fn(learner, page[j]);
		}
	}
}

static void mark_stale(struct learner *learner, struct learned_label *label)
{
	(void)learner;
	label->is_stale = true;
}

static void drop_if_stale(struct learner *learner, struct learned_label *label)
{
	if (label->is_stale)
		drop_route(learner, label);
}

void learner_labels_begin(struct learner *learner)
{
	learner->labels.is_whole = true;
	for_all_labels(learner, mark_stale);
}

void learner_labels_end(struct learner *learner, bool complete)
{
	learner->labels.is_known = complete && learner->labels.is_whole;
	for_all_labels(learner, complete ? drop_if_stale : drop_route);
	learner_look_out(learner);
}

void labels_free(struct learner *learner)
{
	for_all_labels(learner, drop_route);
	for (unsigned int i = 0; i < LABEL_PAGES; i++)
		free(learner->labels.pages[i]);
}

static void follow_link(struct learner *learner,
			const struct node_link *present)
{
	struct learned_link *link = link_get(learner, present->ifindex);
	struct block *block;

	if (!link || (link->mtu == present->mtu &&
		      link->mpls_input == present->mpls_input))
		return;
	link->mtu = present->mtu;
	link->mpls_input = present->mpls_input;
	LIST_FOREACH(block, &link->blocks, of_link)
		path_touch(learner, block->path, 0);
}

void learner_follow_mpls(struct learner *learner, uint32_t platform_labels)
{
	for (size_t i = 0; i < learner->node->n_links; i++)
		follow_link(learner, &learner->node->links[i]);
	if (platform_labels == learner->labels.size)
		return;
	learner->labels.size = platform_labels;
	wake_paths(learner, label_find(learner, MPLS_LABEL_IPV4NULL));
	wake_paths(learner, label_find(learner, MPLS_LABEL_IPV6NULL));
}
