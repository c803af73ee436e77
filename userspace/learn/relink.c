// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Adverts follow a link that is deleted and made again. */
#include "message_id.h"
#include "state.h"

static void move_advert(struct state *state, struct advert *advert,
			struct link *to)
{
	message_id_unindex(&state->id_tree, advert);
	link_remove_advert(advert);
	advert->hop.ifindex = to->ifindex;
	LIST_INSERT_HEAD(&to->adverts, advert, on_link);
	message_id_index(&state->id_tree, advert->path->session->key.vrf,
			 advert);
}

static void on_moved(struct link *from, struct link *to, void *state)
{
	struct advert *advert, *next;

	for (advert = LIST_FIRST(&from->adverts); advert; advert = next) {
		next = LIST_NEXT(advert, on_link);
		if (to != from)
			move_advert(state, advert, to);
		path_touch(state, advert->path, TOUCH_ALL);
	}
}

/* A link that went down may leave a path to its backup. */
static void on_flapped(struct link *link, void *state)
{
	struct advert *advert;

	LIST_FOREACH(advert, &link->adverts, on_link)
		path_wake(state, advert->path);
}

void state_follow_links(struct state *state, const struct node *node)
{
	struct link_watcher watcher = { on_moved, on_flapped, state };

	links_follow(&state->links, node, state->now, &watcher);
}
