// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Srefresh (RFC 2961): refresh the adverts whose MESSAGE_IDs it lists. */
#include "message_id.h"
#include "signalling.h"

#define TELL_INTERVAL (3600 * SECOND)

/* Words in an entry of each C-Type of list; the identifier comes first. */
static const u8 entry_words[] = { 0, 1, 1 + 1, 1 + 4, 1 + 2 * 1, 1 + 2 * 4 };

static bool is_on_link(const struct message_id *id, uint32_t ifindex)
{
	const struct advert *advert;

	LIST_FOREACH(advert, &id->adverts, id_link) {
		if (advert->hop.ifindex == ifindex)
			return true;
	}
	return false;
}

/* The node may use one identifier on each of its links. */
static void refresh(const struct signalling *s, struct message_id *id)
{
	struct state *state = s->state;
	struct advert *advert;
	bool by_link;

	/* A list may repeat an identifier: refresh its adverts only once. */
	if (id->refreshed == state->serial)
		return;
	id->refreshed = state->serial;
	by_link = s->sent && is_on_link(id, s->hop.ifindex);
	LIST_FOREACH(advert, &id->adverts, id_link) {
		if ((by_link && advert->hop.ifindex != s->hop.ifindex) ||
		    path_ends(advert->path) <= state->now)
			continue;
		advert_refresh(state, advert);
		learn_from_refresh(state, advert);
	}
}

/* Returns false if the MESSAGE_ID_LIST is malformed. */
static bool refresh_list(const struct signalling *s,
			 const struct rsvp_object *list, unsigned int *unseen)
{
	const __be32 *entry = rsvp_object_body(list);
	const __be32 *end = rsvp_object_end(list);
	struct id_key key = { .vrf = s->key.vrf,
			      .epoch = message_id_epoch(list),
			      .own = s->sent };
	struct message_id *id;
	unsigned int words;

	if (entry++ == end || !list->ctype ||
	    list->ctype >= sizeof(entry_words))
		return false;
	words = entry_words[list->ctype];
	if ((end - entry) % words)
		return false;
	for (; entry < end; entry += words) {
		key.identifier = ntohl(*entry);
		id = message_id_find(&s->state->id_tree, key, &s->hop);
		if (id)
			refresh(s, id);
		else
			++*unseen;
	}
	return true;
}

static void note_unseen(const struct signalling *s, unsigned int count)
{
	struct state *state = s->state;
	struct link *link = link_get(&state->links, s->hop.ifindex);
	struct learn_event event = {
		.type = LEARN_UNSEEN,
		.packet = s->packet,
		.unknown_ids = count,
	};

	state->links.unseen[s->sent] = state->now;
	if (!link)
		return;
	/* Only what was overdue since the last such sign can seem fresh again. */
	if (state->now - link->unseen[s->sent] >= state->shortest_lapse) {
		schedule_announce(&state->schedule, NEWS_UNSEEN);
		state->shortest_lapse = NEVER;
	}
	link->unseen[s->sent] = state->now;
	if (state->now - link->told >= TELL_INTERVAL &&
	    events_raise(&state->events, &event))
		link->told = state->now;
}

const char *learn_srefresh(const struct signalling *s)
{
	const struct rsvp_object *object;
	unsigned int unseen = 0;
	bool sound = true;

	rsvp_for_each_object(object, s->message->objects, s->message->end) {
		if (object->class_num == RSVP_CLASS_MESSAGE_ID_LIST)
			sound &= refresh_list(s, object, &unseen);
	}
	if (unseen && (s->sent || addr_is_multicast(&s->dst) ||
		       node_owns(s->node, &s->dst, s->hop.ifindex)))
		note_unseen(s, unseen);
	return sound ? NULL : "bad MESSAGE_ID_LIST";
}
