// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Srefresh (RFC 2961): refresh the blocks whose MESSAGE_IDs it lists. */
#include <sys/param.h>

#include "rx.h"

#define TELL_INTERVAL (3600 * SECOND)
#define CTYPE_NACK 2

/* RFC 5063 section 5.1: the list has its receiver's IDs, and refreshes nothing. */
#define LIST_RECOVERY_PATH 0x02000000

/* Words in an entry of each C-Type of list; the identifier comes first. */
static const u8 entry_words[] = { 0, 1, 1 + 1, 1 + 4, 1 + 2 * 1, 1 + 2 * 4 };

static void refresh_block(const struct rx *rx, struct block *block)
{
	struct learned_session *session = block->path->session;

	soft_refresh(rx->learner, block);
	if (!session->summarised &&
	    (block->kind == RESV_IN || block->kind == RESV_OUT)) {
		session->summarised = true;
		session_wake(rx->learner, session);
	}
	if (block->kind == PATH_IN)
		path_revive(rx->learner, block->path);
	else if (block->kind == PATH_OUT)
		rx_own_path_refreshed(rx, block);
	else if (block->kind == RESV_OUT)
		rx_own_resv_refreshed(rx, block);
	else if (block->kind == RESV_IN)
		rx_resv_refreshed(rx, block);
}

static void refresh(const struct rx *rx, struct learned_id *id)
{
	struct learner *learner = rx->learner;
	struct block *block, *next;

	/* A list may repeat an identifier: refresh its blocks only once. */
	if (id->listed_by == learner->serial)
		return;
	id->listed_by = learner->serial;
	for_each_safe(block, next, LIST_FIRST(&id->blocks),
		      LIST_NEXT(block, of_id)) {
		refresh_block(rx, block);
		/* Its link was made anew while we were away. */
		if (link_is_deleted(learner, block->hop.ifindex))
			block_move(learner, block, rx->hop.ifindex);
	}
}

/*
 * State that its receiver lacks too is not state that we have missed. A NACK
 * counts for one Srefresh only, as the receiver may get the state afterwards.
 */
static bool take_nack(struct learner *learner, const struct id_key *key)
{
	for (size_t i = 0; i < MIN(learner->n_nacks, NACKS_REMEMBERED); i++) {
		if (!memcmp(&learner->nacks[i], key, sizeof(*key))) {
			learner->nacks[i].own = UINT32_MAX;
			return true;
		}
	}
	return false;
}

/* The node lacks these, so only a whole message can refresh them now. */
static void disown(const struct rx *rx, const struct id_key *key)
{
	struct block_hop hop = { .addr = rx->dst, .ifindex = rx->hop.ifindex };
	struct learned_id *id;

	while ((id = id_find(rx->learner, *key, &hop)))
		id_unindex(rx->learner, LIST_FIRST(&id->blocks));
}

void rx_nacks(const struct rx *rx)
{
	struct id_key key = { .vrf = rx->key.vrf, .own = !rx->sent };
	struct learner *learner = rx->learner;
	const struct rsvp_object *object;

	for_each_object_of(object, rx) {
		if (object->class_num != RSVP_CLASS_MESSAGE_ID_ACK ||
		    object->ctype != CTYPE_NACK || !id_is_usable(object))
			continue;
		key.epoch = id_epoch(object);
		key.identifier = id_identifier(object);
		if (rx->sent)
			disown(rx, &key);
		take_nack(learner, &key);
		learner->nacks[learner->n_nacks++ % NACKS_REMEMBERED] = key;
	}
}

/* Returns false if the MESSAGE_ID_LIST is malformed. */
static bool refresh_list(const struct rx *rx, const struct rsvp_object *list,
			 unsigned int *unknown)
{
	const __be32 *entry = rsvp_object_body(list);
	const __be32 *end = rsvp_object_end(list);
	struct id_key key = { .vrf = rx->key.vrf,
			      .epoch = id_epoch(list),
			      .own = rx->sent };
	struct learned_id *id;

	if (entry++ == end || !list->ctype ||
	    list->ctype >= sizeof(entry_words) ||
	    (end - entry) % entry_words[list->ctype])
		return false;
	if (object_word(list) & LIST_RECOVERY_PATH)
		return true;
	for (; entry < end; entry += entry_words[list->ctype]) {
		key.identifier = ntohl(*entry);
		id = id_find(rx->learner, key, &rx->hop);
		if (id)
			refresh(rx, id);
		else
			*unknown += !take_nack(rx->learner, &key);
	}
	return true;
}

static void note_unknown(const struct rx *rx, unsigned int count)
{
	struct learner *learner = rx->learner;
	struct learned_link *link = link_get(learner, rx->hop.ifindex);
	struct learn_event event = {
		.type = LEARN_UNSEEN,
		.packet = rx->packet,
		.unknown_ids = count,
	};

	learner->unknown_id[rx->sent] = learner->now;
	if (link && learner->now - link->told >= TELL_INTERVAL &&
	    learner_raise(learner, &event))
		link->told = learner->now;
}

const char *rx_srefresh(const struct rx *rx)
{
	const struct rsvp_object *object;
	unsigned int unknown = 0;
	bool sound = true;

	for_each_object_of(object, rx) {
		if (object->class_num == RSVP_CLASS_MESSAGE_ID_LIST)
			sound &= refresh_list(rx, object, &unknown);
	}
	if (unknown)
		note_unknown(rx, unknown);
	return sound ? NULL : "bad MESSAGE_ID_LIST";
}
