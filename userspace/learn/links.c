// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <search.h>
#include <stdlib.h>

#include "links.h"

/* Longer than state lasts with RFC 8370's refresh period */
#define REMEMBER_DELETED (SECOND * 6 * 3600)

static int compare_links(const void *first, const void *second)
{
	const uint32_t *a = first, *b = second;

	return (*a > *b) - (*a < *b);
}

struct link *link_find(const struct links *links, uint32_t ifindex)
{
	struct link **found = tfind(&ifindex, &links->tree, compare_links);

	return found ? *found : NULL;
}

struct link *link_get(struct links *links, uint32_t ifindex)
{
	struct link *link = link_find(links, ifindex);

	if (link)
		return link;
	link = malloc(sizeof(*link));
	if (!link)
		return NULL;
	*link = (struct link){
		.ifindex = ifindex,
		.deleted = NEVER,
		.unseen = { LONG_AGO, LONG_AGO },
		.told = LONG_AGO,
	};
	if (!tsearch(link, &links->tree, compare_links)) {
		free(link);
		return NULL;
	}
	LIST_INSERT_HEAD(&links->all, link, entry);
	return link;
}

static void link_free(struct links *links, struct link *link)
{
	tdelete(link, &links->tree, compare_links);
	LIST_REMOVE(link, entry);
	free(link);
}

void links_init(struct links *links)
{
	*links = (struct links){ .unseen = { LONG_AGO, LONG_AGO } };
}

void links_clear(struct links *links)
{
	tdestroy(links->tree, free);
	links_init(links);
}

/* @link is what link_find() gives for @ifindex. */
static bool is_deleted(const struct links *links, const struct link *link,
		       uint32_t ifindex)
{
	return link ? link->deleted != NEVER : ifindex && links->complete;
}

bool link_is_deleted(const struct links *links, uint32_t ifindex)
{
	return is_deleted(links, link_find(links, ifindex), ifindex);
}

/* Restored state may name a link that is gone, and does not bring it back. */
bool link_add_advert(struct links *links, struct advert *advert, msec_t now)
{
	uint32_t ifindex = advert->hop.ifindex;
	struct link *link;

	if (!ifindex)
		return true;
	link = link_find(links, ifindex);
	if (!link) {
		link = link_get(links, ifindex);
		if (!link)
			return false;
		link->deleted = links->complete ? now : NEVER;
	}
	LIST_INSERT_HEAD(&link->adverts, advert, on_link);
	return true;
}

void link_remove_advert(struct advert *advert)
{
	if (advert->hop.ifindex)
		LIST_REMOVE(advert, on_link);
}

bool link_is_down(const struct links *links, uint32_t ifindex)
{
	const struct link *link = link_find(links, ifindex);

	return (link && link->down) || is_deleted(links, link, ifindex);
}

msec_t link_unseen(const struct links *links, uint32_t ifindex, bool own)
{
	const struct link *link;

	if (!ifindex)
		return links->unseen[own];
	link = link_find(links, ifindex);
	return link ? link->unseen[own] : LONG_AGO;
}

static void note_present(struct links *links, const struct node_link *present,
			 const struct link_watcher *watcher)
{
	struct link *link = link_get(links, present->ifindex);

	if (!link)
		return;
	memcpy(link->name, present->name, sizeof(link->name));
	if (link->down != present->down)
		watcher->flapped(link, watcher->context);
	link->down = present->down;
	if (link->deleted == NEVER)
		return;
	link->deleted = NEVER;
	watcher->moved(link, link, watcher->context);
}

void links_follow(struct links *links, const struct node *node, msec_t now,
		  const struct link_watcher *watcher)
{
	struct link *link, *next;

	links->complete = true;
	for (size_t i = 0; i < node->n_links; i++)
		note_present(links, &node->links[i], watcher);
	for (link = LIST_FIRST(&links->all); link; link = next) {
		const struct node_link *named;
		struct link *heir;

		next = LIST_NEXT(link, entry);
		if (node_link(node, link->ifindex))
			continue;
		named = node_link_named(node, link->name);
		heir = named ? link_find(links, named->ifindex) : NULL;
		if (heir || link->deleted == NEVER) {
			link->deleted = now;
			watcher->moved(link, heir ?: link, watcher->context);
		}
		if (LIST_EMPTY(&link->adverts) &&
		    (heir || now - link->deleted > REMEMBER_DELETED))
			link_free(links, link);
	}
}
