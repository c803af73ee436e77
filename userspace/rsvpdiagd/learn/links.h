/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What is known of each link beyond its adverts, and links that come back. */
#ifndef RSVPDIAGD_LEARN_LINKS_H
#define RSVPDIAGD_LEARN_LINKS_H

#include <sys/queue.h>

#include "base/clock.h"
#include "rsvpdiagd/node.h"

/**
 * struct link - one interface, which may have been deleted
 * @ifindex: first, for tsearch()
 * @entry: in &struct links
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

typedef void link_moved_fn(uint32_t from, uint32_t to, void *context);

void links_init(struct links *links);
void links_clear(struct links *links);

/* These return NULL if there is none, or no memory. */
struct link *link_find(const struct links *links, uint32_t ifindex);
struct link *link_get(struct links *links, uint32_t ifindex);

bool link_is_deleted(const struct links *links, uint32_t ifindex);
bool link_is_down(const struct links *links, uint32_t ifindex);

/* A link's @unseen, or with @ifindex 0 the latest of any link */
msec_t link_unseen(const struct links *links, uint32_t ifindex, bool own);

/*
 * Catch up with @node. @moved hears of each link that was deleted, with @to 0,
 * and of each that was made again under its old name.
 */
void links_follow(struct links *links, const struct node *node, msec_t now,
		  link_moved_fn *moved, void *context);

#endif /* RSVPDIAGD_LEARN_LINKS_H */
