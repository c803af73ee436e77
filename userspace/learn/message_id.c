// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <search.h>
#include <stdlib.h>

#include "message_id.h"

#define MESSAGE_ID_LEN 12
#define EPOCH_MASK 0x00ffffff

static int compare_ids(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct id_key));
}

uint32_t message_id_epoch(const struct rsvp_object *object)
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

bool message_id_is_stale(const struct advert *advert,
			 const struct advert_hop *hop,
			 const struct rsvp_object *id)
{
	const struct id_key *held = advert->id ? &advert->id->key : NULL;

	return held && id &&
	       (held->own || same_addr(&held->generator, &hop->addr)) &&
	       held->epoch == message_id_epoch(id) &&
	       (int32_t)(held->identifier - identifier_of(id)) > 0;
}

static struct message_id *find(void **tree, const struct id_key *key)
{
	struct message_id **found = tfind(key, tree, compare_ids);

	return found ? *found : NULL;
}

static struct message_id *create(void **tree, const struct id_key *key)
{
	struct message_id *id = calloc(1, sizeof(*id));

	if (!id)
		return NULL;
	id->key = *key;
	if (tsearch(id, tree, compare_ids))
		return id;
	free(id);
	return NULL;
}

void message_id_index(void **tree, uint32_t vrf, struct advert *advert)
{
	const struct rsvp_object *object = advert_find(advert,
						       RSVP_CLASS_MESSAGE_ID);
	struct id_key key;

	if (!message_id_usable(object))
		return;
	key = (struct id_key){
		.vrf = vrf,
		.epoch = message_id_epoch(object),
		.identifier = identifier_of(object),
		.own = advert_is_own(advert),
	};
	if (!key.own) {
		key.ifindex = advert->hop.addr.len ? 0 : advert->hop.ifindex;
		key.generator = advert->hop.addr;
	}
	advert->id = find(tree, &key) ?: create(tree, &key);
	if (advert->id)
		LIST_INSERT_HEAD(&advert->id->adverts, advert, id_link);
}

void message_id_unindex(void **tree, struct advert *advert)
{
	struct message_id *id = advert->id;

	if (!id)
		return;
	LIST_REMOVE(advert, id_link);
	advert->id = NULL;
	if (!LIST_EMPTY(&id->adverts))
		return;
	tdelete(id, tree, compare_ids);
	free(id);
}

/* State read back from the kernel lacks a next hop's address, but has its link. */
struct message_id *message_id_find(void **tree, struct id_key key,
				   const struct advert_hop *hop)
{
	struct id_key exact = key, on_link = key;

	if (key.own)
		return find(tree, &key);
	exact.generator = hop->addr;
	on_link.ifindex = hop->ifindex;
	return find(tree, &exact) ?: find(tree, &on_link);
}
