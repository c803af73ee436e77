// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The linker puts these in place of the library's own. All state has one owner. */
#include <assert.h>

#include "objects/wire.h"
#include "proto/stored.h"
#include "handle.h"

#define UNUSED __attribute__((unused))
#define WRAPS(name) __asm__("__wrap_rsvpdiag_" #name)

typeof(rsvpdiag_get) handle_get WRAPS(get);
typeof(rsvpdiag_dump) handle_dump WRAPS(dump);
typeof(rsvpdiag_path_push) handle_path_push WRAPS(path_push);
typeof(rsvpdiag_resv_push) handle_resv_push WRAPS(resv_push);
typeof(rsvpdiag_path_del) handle_path_del WRAPS(path_del);
typeof(rsvpdiag_resv_del) handle_resv_del WRAPS(resv_del);

struct search {
	const struct rsvpdiag_key *key;
	rsvpdiag_entry_fn *fn;
	void *arg;
	bool found;
};

static struct table *table_of(struct rsvpdiag *handle)
{
	return &((struct table_handle *)handle)->table;
}

static int note_change(struct rsvpdiag *handle, int err)
{
	((struct table_handle *)handle)->changes++;
	return err ? rsvpnl_fail(handle, err, NULL) : 0;
}

static bool matches(const void *wanted, const void *held)
{
	uint32_t masked[RSVP_DIAG_MAX_SESSION_LEN / 4];

	if (!wanted)
		return true;
	put_copy(masked, wanted);
	rsvp_identity_mask((void *)masked);
	return object_equal(masked, held);
}

static int offer(const struct rsvpdiag_entry *entry, void *arg)
{
	struct search *search = arg;

	if (!matches(search->key->session, entry->path.key.session) ||
	    !matches(search->key->sender, entry->path.key.sender))
		return 0;
	search->found = true;
	return search->fn(entry, search->arg);
}

int handle_get(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
	       rsvpdiag_entry_fn *fn, void *arg)
{
	struct search search = { key, fn, arg, false };
	int result = table_dump(table_of(handle), offer, &search);

	return search.found ? result : rsvpnl_fail(handle, -ENOENT, NULL);
}

int handle_dump(struct rsvpdiag *handle, const struct rsvpdiag_filter *filter,
		rsvpdiag_entry_fn *fn, void *arg)
{
	struct search search = { &filter->key, fn, arg, false };

	return table_dump(table_of(handle), offer, &search);
}

int handle_path_push(struct rsvpdiag *handle, const struct rsvpdiag_path *path,
		     unsigned int flags UNUSED)
{
	assert(!rsvp_stored_error(RSVP_PATH_STATE, path->objects,
				  path->objects_len));
	return note_change(handle, table_push_path(table_of(handle), path));
}

int handle_resv_push(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		     const struct rsvpdiag_resv *resv,
		     unsigned int flags UNUSED)
{
	assert(!rsvp_stored_error(RSVP_RESV_STATE, resv->objects,
				  resv->objects_len));
	return note_change(handle,
			   table_push_resv(table_of(handle), key, resv));
}

int handle_path_del(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		    uint8_t owner UNUSED, unsigned int flags UNUSED)
{
	return note_change(handle, table_delete_path(table_of(handle), key));
}

int handle_resv_del(struct rsvpdiag *handle, const struct rsvpdiag_key *key,
		    uint32_t oif, uint8_t owner UNUSED,
		    unsigned int flags UNUSED)
{
	return note_change(handle,
			   table_delete_resv(table_of(handle), key, oif));
}
