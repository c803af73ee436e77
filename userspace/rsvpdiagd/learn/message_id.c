// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <search.h>
#include <stdlib.h>

#include "message_id.h"
#include "rsvpdiagd/node.h"

#define MESSAGE_ID_LEN 12
#define EPOCH_MASK 0x00ffffff

/*
 * It has no padding, and is compared whole. A generator whose address is not
 * known goes by its link.
 */
struct id_key {
	uint32_t vrf;
	uint32_t epoch;
	uint32_t identifier;
	uint32_t ifindex;
	struct rsvpdiag_addr generator;
};

struct message_id {
	struct id_key key;
	struct advert_list adverts;
	msec_t refreshed;
};

/* Words in an entry of each C-Type of list; the identifier comes first. */
static const u8 entry_words[] = { 0, 1, 1 + 1, 1 + 4, 1 + 2 * 1, 1 + 2 * 4 };

static int compare_ids(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct id_key));
}

static uint32_t epoch_of(const struct rsvp_object *object)
{
	return object_word(object, 0) & EPOCH_MASK;
}

static uint32_t identifier_of(const struct rsvp_object *object)
{
	return ntohl(((const __be32 *)rsvp_object_body(object))[1]);
}

bool message_id_usable(const struct rsvp_object *object)
{
	return object && object->ctype == 1 &&
	       rsvp_object_len(object) == MESSAGE_ID_LEN;
}

bool message_id_is_stale(const struct advert *advert, const struct hop *hop,
			 const struct rsvp_object *id)
{
	const struct id_key *held = advert->id ? &advert->id->key : NULL;

	return held && id && same_addr(&held->generator, &hop->addr) &&
	       held->epoch == epoch_of(id) &&
	       (int32_t)(held->identifier - identifier_of(id)) > 0;
}

static struct message_id *find(struct state *state, const struct id_key *key)
{
	struct message_id **found = tfind(key, &state->id_tree, compare_ids);

	return found ? *found : NULL;
}

static struct message_id *create(struct state *state, const struct id_key *key)
{
	struct message_id *id = calloc(1, sizeof(*id));

	if (!id)
		return NULL;
	id->key = *key;
	if (tsearch(id, &state->id_tree, compare_ids))
		return id;
	free(id);
	return NULL;
}

void message_id_index(struct state *state, struct advert *advert)
{
	const struct rsvp_object *object = advert_find(advert,
						       RSVP_CLASS_MESSAGE_ID);
	struct id_key key;

	if (!message_id_usable(object))
		return;
	key = (struct id_key){
		.vrf = advert->path->session->key.vrf,
		.epoch = epoch_of(object),
		.identifier = identifier_of(object),
		.ifindex = advert->hop.addr.len ? 0 : advert->hop.ifindex,
		.generator = advert->hop.addr,
	};
	advert->id = find(state, &key) ?: create(state, &key);
	if (advert->id)
		LIST_INSERT_HEAD(&advert->id->adverts, advert, id_link);
}

void message_id_unindex(struct state *state, struct advert *advert)
{
	struct message_id *id = advert->id;

	if (!id)
		return;
	LIST_REMOVE(advert, id_link);
	if (!LIST_EMPTY(&id->adverts))
		return;
	tdelete(id, &state->id_tree, compare_ids);
	free(id);
}

/* Restored state knows only the link of a next hop, and not even our own. */
static struct message_id *find_from(struct state *state, struct id_key key,
				    const struct hop *hop)
{
	struct id_key exact = key, on_link = key;

	exact.generator = hop->addr;
	on_link.ifindex = hop->ifindex;
	return find(state, &exact)	     ?:
		       find(state, &on_link) ?:
					       find(state, &key);
}

static void refresh(struct state *state, struct message_id *id)
{
	struct advert *advert;

	/* A list that names one identifier many times costs no more for it. */
	if (!id || id->refreshed == state->now)
		return;
	id->refreshed = state->now;
	LIST_FOREACH(advert, &id->adverts, id_link) {
		if (advert->expires > state->now)
			advert_refresh(state, advert);
	}
}

bool message_id_refresh(struct state *state, uint32_t vrf,
			const struct hop *hop, const struct rsvp_object *list)
{
	const __be32 *entry = rsvp_object_body(list);
	const __be32 *end = rsvp_object_end(list);
	struct id_key key = { .vrf = vrf, .epoch = epoch_of(list) };
	unsigned int words;

	if (entry++ == end || !list->ctype ||
	    list->ctype >= sizeof(entry_words))
		return false;
	words = entry_words[list->ctype];
	if ((end - entry) % words)
		return false;
	for (; entry < end; entry += words) {
		key.identifier = ntohl(*entry);
		refresh(state, find_from(state, key, hop));
	}
	return true;
}
