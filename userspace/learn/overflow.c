// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <search.h>
#include <stdlib.h>

#include "objects/wire.h"
#include "overflow.h"
#include "proto/identity.h"

/* A refused path. @objects holds what @key points to. */
struct outsider {
	struct rsvpdiag_key key; /* first, for tsearch() */

	TAILQ_ENTRY(outsider) entry;
	msec_t expires;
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

static struct outsider *find(const struct overflow *overflow,
			     const struct rsvpdiag_key *key)
{
	struct outsider **found = tfind(key, &overflow->tree, compare_keys);

	return found ? *found : NULL;
}

static void forget(struct overflow *overflow, struct outsider *outsider)
{
	tdelete(outsider, &overflow->tree, compare_keys);
	TAILQ_REMOVE(&overflow->all, outsider, entry);
	overflow->count--;
	free(outsider);
}

/* Each call tries the next one in turn, so a flood pays for no search. */
static void forget_one_expired(struct overflow *overflow, msec_t now)
{
	struct outsider *first = TAILQ_FIRST(&overflow->all);

	if (!first)
		return;
	if (first->expires <= now) {
		forget(overflow, first);
		return;
	}
	TAILQ_REMOVE(&overflow->all, first, entry);
	TAILQ_INSERT_TAIL(&overflow->all, first, entry);
}

static void remember(struct overflow *overflow, const struct rsvpdiag_key *key,
		     msec_t expires)
{
	size_t session_len = rsvp_object_len(key->session);
	size_t sender_len = rsvp_object_len(key->sender);
	struct outsider *outsider =
		malloc(sizeof(*outsider) + session_len + sender_len);

	if (!outsider)
		return;
	outsider->key = (struct rsvpdiag_key){
		.session = memcpy(outsider->objects, key->session, session_len),
		.sender = memcpy((u8 *)outsider->objects + session_len,
				 key->sender, sender_len),
		.vrf = key->vrf,
	};
	outsider->expires = expires;
	if (!tsearch(outsider, &overflow->tree, compare_keys)) {
		free(outsider);
		return;
	}
	TAILQ_INSERT_TAIL(&overflow->all, outsider, entry);
	overflow->count++;
}

bool overflow_add(struct overflow *overflow, const struct rsvpdiag_key *key,
		  msec_t now, msec_t lifetime)
{
	struct outsider *known = find(overflow, key);

	if (known) {
		bool expired = known->expires <= now;

		known->expires = now + lifetime;
		return expired;
	}
	forget_one_expired(overflow, now);
	if (overflow->count < OVERFLOW_MAX)
		remember(overflow, key, now + lifetime);
	return true;
}

void overflow_remove(struct overflow *overflow, const struct rsvpdiag_key *key)
{
	struct outsider *known = find(overflow, key);

	if (known)
		forget(overflow, known);
}

void overflow_init(struct overflow *overflow)
{
	*overflow = (struct overflow){};
	TAILQ_INIT(&overflow->all);
}

void overflow_clear(struct overflow *overflow)
{
	tdestroy(overflow->tree, free);
	overflow_init(overflow);
}
