/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What is known of each link, and links that come back. */
#ifndef LEARN_LINKS_H
#define LEARN_LINKS_H

#include <sys/queue.h>

#include "advert.h"
#include "node.h"

/**
 * struct link - one interface, which may have been deleted
 * @ifindex: first, for tsearch()
 * @entry: in &struct links
 * @adverts: those whose hop is on it
 * @name: by which it is known again
 * @deleted: when it was found missing, or NEVER
 * @down: it has no carrier
 * @signalled: a Path or Resv has crossed it
 * @unseen: when an Srefresh on it last named state that was never seen whole;
 *	first for neighbours, then for the node
 * @told: when that was last logged
 */
struct link {
	uint32_t ifindex;

	LIST_ENTRY(link) entry;
	struct advert_list adverts;
	char name[IF_NAMESIZE];
	msec_t deleted;
	bool down;
	bool signalled;
	msec_t unseen[2];
	msec_t told;
};

/* With @complete, an index that is not here is that of a deleted link. */
struct links {
	LIST_HEAD(link_list, link) all;
	void *tree;
	bool complete;
	msec_t unseen[2];
};

/**
 * struct link_watcher - who hears of changes to links
 * @moved: @from was deleted, and @to is the same; or it was made again as @to
 * @flapped: @link lost its carrier, or got it back
 * @context: for both
 */
struct link_watcher {
	void (*moved)(struct link *from, struct link *to, void *context);
	void (*flapped)(struct link *link, void *context);
	void *context;
};

void links_init(struct links *links);
void links_clear(struct links *links);

/* These return NULL if there is none, or no memory. */
struct link *link_find(const struct links *links, uint32_t ifindex);
struct link *link_get(struct links *links, uint32_t ifindex);

/* List @advert on the link of its hop. Returns false if there is no memory. */
bool link_add_advert(struct links *links, struct advert *advert, msec_t now);
void link_remove_advert(struct advert *advert);

bool link_is_deleted(const struct links *links, uint32_t ifindex);
bool link_is_down(const struct links *links, uint32_t ifindex);

/* A link's @unseen, or with @ifindex 0 the latest of any link */
msec_t link_unseen(const struct links *links, uint32_t ifindex, bool own);

/* Catch up with @node. */
void links_follow(struct links *links, const struct node *node, msec_t now,
		  const struct link_watcher *watcher);

#endif /* LEARN_LINKS_H */
