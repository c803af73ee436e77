// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* A bounded set of keys, each of which is remembered for a time. */
#include <search.h>
#include <stdlib.h>

#include "state.h"

/* @objects holds what @key points to. */
struct remembered_key {
	struct rsvpdiag_key key; /* first, for tsearch() */

	TAILQ_ENTRY(remembered_key) entry;
	msec_t until;
	uint32_t objects[];
};

static int compare_keys(const void *first, const void *second)
{
	const struct rsvpdiag_key *a = first, *b = second;

	if (a->vrf != b->vrf)
		return a->vrf < b->vrf ? -1 : 1;
	return object_compare(a->session, b->session) ?:
		       object_compare(a->sender, b->sender);
}

static struct remembered_key *find(const struct key_set *set,
				   const struct rsvpdiag_key *key)
{
	struct remembered_key **found = tfind(key, &set->tree, compare_keys);

	return found ? *found : NULL;
}

static void forget(struct key_set *set, struct remembered_key *item)
{
	tdelete(item, &set->tree, compare_keys);
	TAILQ_REMOVE(&set->all, item, entry);
	set->count--;
	free(item);
}

/* Each call tries the next one in turn, so a flood pays for no search. */
static void forget_one_expired(struct key_set *set, msec_t now)
{
	struct remembered_key *first = TAILQ_FIRST(&set->all);

	if (!first)
		return;
	if (first->until <= now) {
		forget(set, first);
		return;
	}
	TAILQ_REMOVE(&set->all, first, entry);
	TAILQ_INSERT_TAIL(&set->all, first, entry);
}

static void remember(struct key_set *set, const struct rsvpdiag_key *key,
		     msec_t until)
{
	struct remembered_key *item = malloc(sizeof(*item) +
					     rsvp_object_len(key->session) +
					     rsvp_object_len(key->sender));
	void *sender;

	if (!item)
		return;
	sender = put_copy(item->objects, key->session);
	put_copy(sender, key->sender);
	item->key = (struct rsvpdiag_key){ .session = item->objects,
					   .sender = sender,
					   .vrf = key->vrf };
	item->until = until;
	if (!tsearch(item, &set->tree, compare_keys)) {
		free(item);
		return;
	}
	TAILQ_INSERT_TAIL(&set->all, item, entry);
	set->count++;
}

bool key_set_add(struct key_set *set, const struct rsvpdiag_key *key,
		 msec_t now, msec_t until)
{
	struct remembered_key *item = find(set, key);

	if (item) {
		bool expired = item->until <= now;

		item->until = until;
		return expired;
	}
	forget_one_expired(set, now);
	if (set->count < KEY_SET_MAX)
		remember(set, key, until);
	return true;
}

void key_set_remove(struct key_set *set, const struct rsvpdiag_key *key)
{
	struct remembered_key *item = find(set, key);

	if (item)
		forget(set, item);
}

msec_t key_set_until(const struct key_set *set, const struct rsvpdiag_key *key)
{
	const struct remembered_key *item = find(set, key);

	return item ? item->until : LONG_AGO;
}

void key_set_init(struct key_set *set)
{
	*set = (struct key_set){};
	TAILQ_INIT(&set->all);
}

void key_set_clear(struct key_set *set)
{
	tdestroy(set->tree, free);
	key_set_init(set);
}
