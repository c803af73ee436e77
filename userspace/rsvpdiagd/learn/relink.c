// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Adverts follow a link that is deleted and made again. */
#include "message_id.h"
#include "state.h"

static void move_adverts(struct state *state, struct path *path, uint32_t from,
			 uint32_t to)
{
	struct advert *advert;

	LIST_FOREACH(advert, &path->adverts, link) {
		if (advert->hop.ifindex != from)
			continue;
		message_id_unindex(&state->id_tree, advert);
		advert->hop.ifindex = to ?: from;
		message_id_index(&state->id_tree, path->session->key.vrf,
				 advert);
		path_touch(state, path, TOUCH_ALL);
	}
}

static void on_link_moved(uint32_t from, uint32_t to, void *context)
{
	struct state *state = context;
	struct session *session;
	struct path *path;

	TAILQ_FOREACH(session, &state->sessions, link) {
		TAILQ_FOREACH(path, &session->paths, link)
			move_adverts(state, path, from, to);
	}
}

void state_follow_links(struct state *state, const struct node *node)
{
	links_follow(&state->links, node, state->now, on_link_moved, state);
	/* A link that went down may leave a path to its backup. */
	state->next_expiry = state->now;
}
