// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Srefresh (RFC 2961): refresh the adverts whose MESSAGE_IDs it lists. */
#include "message_id.h"
#include "signalling.h"

/* Words in an entry of each C-Type of list; the identifier comes first. */
static const u8 entry_words[] = { 0, 1, 1 + 1, 1 + 4, 1 + 2 * 1, 1 + 2 * 4 };

static void refresh(struct state *state, struct message_id *id)
{
	struct advert *advert;

	/* A list may repeat an identifier: refresh its adverts only once. */
	if (!id || id->refreshed == state->now)
		return;
	id->refreshed = state->now;
	LIST_FOREACH(advert, &id->adverts, id_link) {
		if (advert->expires > state->now)
			advert_refresh(state, advert);
	}
}

/* Returns false if the MESSAGE_ID_LIST is malformed. */
static bool refresh_list(const struct signalling *s,
			 const struct rsvp_object *list)
{
	const __be32 *entry = rsvp_object_body(list);
	const __be32 *end = rsvp_object_end(list);
	struct id_key key = { .vrf = s->key.vrf,
			      .epoch = message_id_epoch(list) };
	unsigned int words;

	if (entry++ == end || !list->ctype ||
	    list->ctype >= sizeof(entry_words))
		return false;
	words = entry_words[list->ctype];
	if ((end - entry) % words)
		return false;
	for (; entry < end; entry += words) {
		key.identifier = ntohl(*entry);
		refresh(s->state,
			message_id_find(&s->state->id_tree, key, &s->hop));
	}
	return true;
}

bool learn_srefresh(const struct signalling *s)
{
	const struct rsvp_object *object;
	bool sound = true;

	rsvp_for_each_object(object, s->message->objects, s->message->end) {
		if (object->class_num == RSVP_CLASS_MESSAGE_ID_LIST)
			sound &= refresh_list(s, object);
	}
	return sound;
}
