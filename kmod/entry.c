// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/err.h>
#include <linux/minmax.h>

#include "alloc.h"
#include "entry.h"

/* What a new entry is made of. @resv may be NULL, and so may @old. */
struct recipe {
	const struct rsvp_key *key;
	const struct rsvp_entry *old;
	const struct rsvp_path *path;
	struct rsvp_objects path_objects;
	const struct rsvp_resv *resv;
	struct rsvp_objects resv_objects;
};

/* Where the next reservation and the next objects go */
struct cursor {
	struct rsvp_resv *resv;
	u8 *objects;
};

static struct rsvp_objects objects_of(const struct rsvp_stored *stored)
{
	return (struct rsvp_objects){ rsvp_stored_data(stored), stored->len };
}

static bool is_kept(const struct recipe *recipe, const struct rsvp_resv *resv)
{
	return !resv->gone && (!recipe->resv || recipe->resv->oif != resv->oif);
}

static struct rsvp_entry *entry_alloc(const struct recipe *recipe)
{
	unsigned int len = recipe->path_objects.len + recipe->resv_objects.len;
	unsigned int count = recipe->resv ? 1 : 0;
	const struct rsvp_resv *resv;
	struct rsvp_entry *entry;

	if (recipe->old) {
		rsvp_for_each_resv(resv, recipe->old) {
			if (!is_kept(recipe, resv))
				continue;
			count++;
			len += resv->state.objects.len;
		}
	}
	if (count > RSVP_DIAG_MAX_RESVS)
		return ERR_PTR(-ENOSPC);
	if (len > RSVP_DIAG_MAX_ENTRY_LEN)
		return ERR_PTR(-E2BIG);

	entry = rsvp_alloc(offsetof(struct rsvp_entry, key) + recipe->key->len +
			   count * sizeof(*resv) + len);
	if (!entry)
		return ERR_PTR(-ENOMEM);
	entry->resv_count = count;
	entry->objects_len = len;
	return entry;
}

static void put_objects(struct cursor *cursor, struct rsvp_stored *stored,
			enum rsvp_state_kind kind, struct rsvp_objects objects)
{
	rsvp_stored_arrange(stored, cursor->objects, kind, objects.data,
			    objects.len);
	cursor->objects += objects.len;
}

static void put_resv(struct cursor *cursor, const struct rsvp_resv *resv,
		     struct rsvp_objects objects)
{
	*cursor->resv = *resv;
	put_objects(cursor, &cursor->resv->state.objects, RSVP_RESV_STATE,
		    objects);
	cursor->resv++;
}

static void put_resvs(struct cursor *cursor, const struct recipe *recipe)
{
	const struct rsvp_resv *pending = recipe->resv, *resv;

	rsvp_for_each_resv(resv, recipe->old) {
		if (pending && pending->oif < resv->oif) {
			put_resv(cursor, pending, recipe->resv_objects);
			pending = NULL;
		}
		if (is_kept(recipe, resv))
			put_resv(cursor, resv,
				 objects_of(&resv->state.objects));
	}
	if (pending)
		put_resv(cursor, pending, recipe->resv_objects);
}

static struct rsvp_entry *build(const struct recipe *recipe)
{
	struct rsvp_entry *entry = entry_alloc(recipe);
	struct cursor cursor;

	if (IS_ERR(entry))
		return entry;
	entry->path = *recipe->path;
	entry->key = *recipe->key;
	memcpy(entry->key.objects, recipe->key->objects,
	       recipe->key->len - sizeof(entry->key));

	cursor.resv = rsvp_entry_resvs(entry);
	cursor.objects = (u8 *)(cursor.resv + entry->resv_count);
	put_objects(&cursor, &entry->path.state.objects, RSVP_PATH_STATE,
		    recipe->path_objects);
	if (recipe->old)
		put_resvs(&cursor, recipe);
	return entry;
}

struct rsvp_entry *rsvp_entry_with_path(const struct rsvp_key *key,
					const struct rsvp_entry *old,
					const struct rsvp_path *path,
					const struct rsvp_objects *objects)
{
	const struct recipe recipe = {
		.key = key,
		.old = old,
		.path = path,
		.path_objects = *objects,
	};

	return build(&recipe);
}

struct rsvp_entry *rsvp_entry_with_resv(const struct rsvp_entry *old,
					const struct rsvp_resv *resv,
					const struct rsvp_objects *objects)
{
	const struct recipe recipe = {
		.key = &old->key,
		.old = old,
		.path = &old->path,
		.path_objects = objects_of(&old->path.state.objects),
		.resv = resv,
		.resv_objects = *objects,
	};

	return build(&recipe);
}

struct rsvp_resv *rsvp_entry_find_resv(const struct rsvp_entry *entry, int oif)
{
	struct rsvp_resv *resv;

	rsvp_for_each_resv(resv, entry) {
		if (resv->oif == oif && !resv->gone)
			return resv;
	}
	return NULL;
}

unsigned int rsvp_entry_count_resvs(const struct rsvp_entry *entry)
{
	const struct rsvp_resv *resv;
	unsigned int count = 0;

	rsvp_for_each_resv(resv, entry)
		count += !resv->gone;
	return count;
}

u64 rsvp_entry_next_expiry(const struct rsvp_entry *entry)
{
	u64 next = entry->path.expires;
	const struct rsvp_resv *resv;

	rsvp_for_each_resv(resv, entry) {
		if (!resv->gone)
			next = min(next, resv->expires);
	}
	return next;
}
