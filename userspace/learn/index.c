// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Finding blocks by their link, and by MESSAGE_ID (RFC 2961). */
#include <search.h>
#include <stdlib.h>

#include "objects/names.h"
#include "state.h"

#define MESSAGE_ID_LEN 12
#define EPOCH_MASK 0x00ffffff

static int compare_links(const void *first, const void *second)
{
	const uint32_t *a = first, *b = second;

	return (*a > *b) - (*a < *b);
}

struct learned_link *link_find(const struct learner *learner, uint32_t ifindex)
{
	struct learned_link **found = tfind(&ifindex, &learner->link_tree,
					    compare_links);

	return found ? *found : NULL;
}

/* Restored state may name a link that is gone, and does not bring it back. */
struct learned_link *link_get(struct learner *learner, uint32_t ifindex)
{
	struct learned_link *link = link_find(learner, ifindex);

	if (link)
		return link;
	link = malloc(sizeof(*link));
	if (!link)
		return NULL;
	*link = (struct learned_link){
		.ifindex = ifindex,
		.deleted = learner->links_known &&
					   !node_link(learner->node, ifindex) ?
				   learner->now :
				   NEVER,
		.unwatched = LONG_AGO,
		.told = LONG_AGO,
	};
	if (!tsearch(link, &learner->link_tree, compare_links)) {
		free(link);
		return NULL;
	}
	LIST_INSERT_HEAD(&learner->links, link, entry);
	return link;
}

bool link_is_deleted(const struct learner *learner, uint32_t ifindex)
{
	const struct learned_link *link = link_find(learner, ifindex);

	return link && link->deleted != NEVER;
}

bool link_is_down(const struct learner *learner, uint32_t ifindex)
{
	const struct learned_link *link = link_find(learner, ifindex);

	return link && (link->down || link->deleted != NEVER);
}

/* In a capture, a message that names a router ID seems to be on the loopback. */
bool link_may_be(const struct learner *learner, uint32_t ifindex,
		 uint32_t other)
{
	const struct learned_link *link;

	if (ifindex == other || !other)
		return true;
	link = link_find(learner, ifindex);
	return !link || !link->real;
}

void link_free(struct learner *learner, struct learned_link *link)
{
	tdelete(link, &learner->link_tree, compare_links);
	LIST_REMOVE(link, entry);
	free(link);
}

static int compare_ids(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct id_key));
}

bool id_is_usable(const struct rsvp_object *object)
{
	return object && rsvp_object_len(object) == MESSAGE_ID_LEN &&
	       (object->ctype == 1 ||
		object->class_num == RSVP_CLASS_MESSAGE_ID_ACK);
}

uint32_t id_epoch(const struct rsvp_object *object)
{
	return object_word(object) & EPOCH_MASK;
}

uint32_t id_identifier(const struct rsvp_object *object)
{
	return get_be32(object_body(object).data + 4);
}

static struct learned_id *find(const struct learner *learner,
			       const struct id_key *key)
{
	struct learned_id **found = tfind(key, &learner->id_tree, compare_ids);

	return found ? *found : NULL;
}

static struct learned_id *create(struct learner *learner,
				 const struct id_key *key)
{
	struct learned_id *id = calloc(1, sizeof(*id));

	if (!id)
		return NULL;
	id->key = *key;
	if (tsearch(id, &learner->id_tree, compare_ids))
		return id;
	free(id);
	return NULL;
}

void id_index(struct learner *learner, struct block *block)
{
	const struct rsvp_object *object = block_find(block,
						      RSVP_CLASS_MESSAGE_ID);
	struct id_key key;

	if (!id_is_usable(object))
		return;
	key = (struct id_key){
		.vrf = block->path->session->key.vrf,
		.epoch = id_epoch(object),
		.identifier = id_identifier(object),
		.own = block_is_own(block),
	};
	if (!key.own && block->hop.addr.len)
		key.generator = block->hop.addr;
	else if (!key.own && !link_is_deleted(learner, block->hop.ifindex))
		key.ifindex = block->hop.ifindex;
	block->id = find(learner, &key) ?: create(learner, &key);
	if (block->id)
		LIST_INSERT_HEAD(&block->id->blocks, block, of_id);
}

void id_unindex(struct learner *learner, struct block *block)
{
	struct learned_id *id = block->id;

	if (!id)
		return;
	LIST_REMOVE(block, of_id);
	block->id = NULL;
	if (!LIST_EMPTY(&id->blocks))
		return;
	tdelete(id, &learner->id_tree, compare_ids);
	free(id);
}

/* A restored Resv lacks its next hop's address, and its link may have gone too. */
struct learned_id *id_find(const struct learner *learner, struct id_key key,
			   const struct block_hop *hop)
{
	struct id_key exact = key, on_link = key;

	if (key.own)
		return find(learner, &key);
	exact.generator = hop->addr;
	on_link.ifindex = hop->ifindex;
	return find(learner, &exact)	       ?:
		       find(learner, &on_link) ?:
						 find(learner, &key);
}
