// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "refreshes.h"

#include <search.h>
#include <stdlib.h>

#include "objects/times.h"
#include "objects/wire.h"

/* State for which there is no room counts as changed each time. */
#define MAX_SIZE (64 << 20)

/*
 * A path, or its reservation on @oif, in @size octets with no padding. @objects
 * opens with the session and the sender, which take @key_len.
 */
struct copy {
	u32 size;
	u32 key_len;
	u32 vrf;
	u32 oif;
	struct rsvpdiag_addr phop;
	u32 fields[5];
	u8 objects[];
};

static int order(u32 a, u32 b)
{
	return (a > b) - (a < b);
}

static int compare_paths(const void *left, const void *right)
{
	const struct copy *a = left, *b = right;
	int result = order(a->vrf, b->vrf) ?: order(a->key_len, b->key_len);

	return result ?: memcmp(a->objects, b->objects, a->key_len);
}

static int compare_copies(const void *left, const void *right)
{
	const struct copy *a = left, *b = right;

	return compare_paths(a, b) ?: order(a->oif, b->oif);
}

/* Copy the objects that a refresh does not change, and return their end. */
static u8 *put_lasting(u8 *at, const u8 *objects, size_t len)
{
	const void *times = objects_find_ours(objects, len, TIMES_CTYPE,
					      sizeof(struct times_object));
	const struct rsvp_object *object;

	if (!len)
		return at;
	rsvp_for_each_object(object, objects, objects + len) {
		if (object != times &&
		    object->class_num != RSVP_CLASS_MESSAGE_ID)
			at = put_copy(at, object);
	}
	return at;
}

static struct copy *new_copy(struct copy fixed, const struct rsvpdiag_key *key,
			     const void *objects, size_t len)
{
	struct copy *copy;
	u8 *at;

	fixed.vrf = key->vrf;
	fixed.key_len = rsvp_object_len(key->session) +
			rsvp_object_len(key->sender);
	copy = malloc(sizeof(fixed) + fixed.key_len + len);
	if (!copy)
		return NULL;
	*copy = fixed;
	at = put_copy(put_copy(copy->objects, key->session), key->sender);
	copy->size = put_lasting(at, objects, len) - (u8 *)copy;
	return copy;
}

/* Forget all that @compare finds equal to @copy. */
static void drop(struct refreshes *known, const struct copy *copy,
		 comparison_fn_t compare)
{
	struct copy **found;

	while ((found = tfind(copy, &known->tree, compare))) {
		struct copy *held = *found;

		tdelete(held, &known->tree, compare_copies);
		known->size -= held->size;
		free(held);
	}
}

/* Keep @copy or free it. Returns whether just this was known already. */
static bool note(struct refreshes *known, struct copy *copy)
{
	struct copy **found;

	if (!copy) {
		refreshes_forget(known);
		return false;
	}
	found = tfind(copy, &known->tree, compare_copies);
	if (found && (*found)->size == copy->size &&
	    !memcmp(*found, copy, copy->size)) {
		free(copy);
		return true;
	}
	drop(known, copy, compare_copies);
	if (known->size + copy->size <= MAX_SIZE &&
	    tsearch(copy, &known->tree, compare_copies))
		known->size += copy->size;
	else
		free(copy);
	return false;
}

static bool note_path(struct refreshes *known, const struct rsvpdiag_path *path)
{
	struct copy fixed = {
		.phop = path->phop,
		.fields = { path->lih, path->iif, path->refresh, path->k,
			    path->owner },
	};

	return note(known, new_copy(fixed, &path->key, path->objects,
				    path->objects_len));
}

static bool note_resv(struct refreshes *known, const struct rsvpdiag_key *key,
		      const struct rsvpdiag_resv *resv)
{
	struct copy fixed = {
		.oif = resv->oif,
		.fields = { resv->lih, resv->merged, resv->owner },
	};

	return note(known,
		    new_copy(fixed, key, resv->objects, resv->objects_len));
}

/* An @oif of 0 stands for the path and all its reservations. */
static void note_deletion(struct refreshes *known,
			  const struct rsvpdiag_key *key, u32 oif)
{
	struct copy *copy = new_copy((struct copy){ .oif = oif }, key, NULL, 0);

	if (copy)
		drop(known, copy, oif ? compare_copies : compare_paths);
	else
		refreshes_forget(known);
	free(copy);
}

int refreshes_seed(const struct rsvpdiag_entry *entry, void *arg)
{
	note_path(arg, &entry->path);
	for (size_t i = 0; i < entry->n_resvs; i++)
		note_resv(arg, &entry->path.key, &entry->resvs[i]);
	return 0;
}

bool is_refresh(struct refreshes *known, const struct rsvpdiag_event *event)
{
	const struct rsvpdiag_entry *entry = event->entry;

	if (event->type == RSVPDIAG_EVENT_PATH)
		return note_path(known, &entry->path);
	if (event->type == RSVPDIAG_EVENT_RESV)
		return note_resv(known, &entry->path.key, entry->resvs);
	if (event->type == RSVPDIAG_EVENT_PATH_DEL)
		note_deletion(known, &entry->path.key, 0);
	else if (event->type == RSVPDIAG_EVENT_RESV_DEL)
		note_deletion(known, &entry->path.key, entry->resvs->oif);
	/* A new dump would be ahead of the events that wait, and hide them. */
	else if (event->type != RSVPDIAG_EVENT_CONFIG)
		refreshes_forget(known);
	return false;
}

void refreshes_forget(struct refreshes *known)
{
	tdestroy(known->tree, free);
	*known = (struct refreshes){};
}
