// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Rebuild memory from what an earlier run left in the kernel. */
#include <stdlib.h>

#include "learn.h"

/* Copy @objects to a claim, but of the MESSAGE_IDs only @id. */
static void claim_objects(struct claim *claim, const void *objects,
			  uint32_t len, const struct rsvp_object *id)
{
	const struct rsvp_object *object;

	claim->objects.len = 0;
	if (!len)
		return;
	rsvp_for_each_object(object, objects, (const u8 *)objects + len) {
		if (object->class_num != RSVP_CLASS_MESSAGE_ID || object == id)
			objects_add(&claim->objects, object);
		if (object->class_num == RSVP_CLASS_TIME_VALUES)
			claim->refresh_ms = refresh_ms_of(object);
	}
}

/* The MESSAGE_ID after @id, or the first if that is NULL */
static const struct rsvp_object *next_id(const void *objects, uint32_t len,
					 const struct rsvp_object *id)
{
	const u8 *from = id ? rsvp_object_end(id) : objects;

	if (!len)
		return NULL;
	return objects_find(from, (const u8 *)objects + len - from,
			    RSVP_CLASS_MESSAGE_ID);
}

/* Each MESSAGE_ID stands for one next hop, whose address is not known. */
static void restore_resv(struct state *state, struct path *path,
			 const struct rsvpdiag_resv *resv)
{
	const struct rsvp_object *id = next_id(resv->objects, resv->objects_len,
					       NULL);
	struct claim claim = {
		.kind = ADVERT_RESV,
		.hop = { .lih = resv->lih, .ifindex = resv->oif },
		.refresh_ms = refresh_ms_of(NULL),
	};
	struct advert *advert;

	do {
		claim_objects(&claim, resv->objects, resv->objects_len, id);
		advert = advert_set(state, path, NULL, &claim);
		if (advert)
			advert_expire_at(state, advert,
					 state->now + resv->lifetime * SECOND);
		id = next_id(resv->objects, resv->objects_len, id);
	} while (id);
	path->oifs[path->n_oifs++] = resv->oif;
	path->merged = resv->merged;
}

static struct path *restore_path(struct state *state,
				 const struct rsvpdiag_path *from)
{
	struct session_key key = { from->key.vrf, from->key.session };
	struct session *session = session_find(state, &key);
	struct claim claim = {
		.kind = from->phop.len ? ADVERT_PATH_IN : ADVERT_PATH_OUT,
		.hop = { from->phop, from->lih, from->iif },
		.refresh_ms = from->refresh * SECOND,
	};
	struct path *path;

	if (session && path_find(session, from->key.sender))
		return NULL;
	claim_objects(&claim, from->objects, from->objects_len,
		      next_id(from->objects, from->objects_len, NULL));
	path = path_create(state, &key, from->key.sender, &claim);
	if (path)
		advert_expire_at(state, path_source(path),
				 state->now + from->lifetime * SECOND);
	return path;
}

/* Learned state always has a lifetime. */
static bool is_learned(uint8_t owner, uint32_t lifetime)
{
	return owner == RSVP_DIAG_OWNER_LEARNED && lifetime;
}

int learn_entry(const struct rsvpdiag_entry *entry, void *state)
{
	struct path *path;

	if (!is_learned(entry->path.owner, entry->path.lifetime))
		return 0;
	path = restore_path(state, &entry->path);
	if (!path)
		return 0;
	path->oifs = calloc(entry->n_resvs + 1, sizeof(*path->oifs));
	for (size_t i = 0; path->oifs && i < entry->n_resvs; i++) {
		const struct rsvpdiag_resv *resv = &entry->resvs[i];

		if (is_learned(resv->owner, resv->lifetime))
			restore_resv(state, path, resv);
	}
	path->dirty = false;
	path->resvs_dirty = false;
	return 0;
}
