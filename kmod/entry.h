/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One path and its reservations, in one allocation. */
#ifndef RSVP_ENTRY_H
#define RSVP_ENTRY_H

#include <linux/jiffies.h>
#include <linux/rhashtable-types.h>

#include "proto/key.h"
#include "proto/state.h"

/**
 * struct rsvp_entry - read under RCU, and replaced whole
 * @rcu: to free it; it comes first
 * @node: in the table's hash
 * @id: its index in the table's array
 * @resv_count: reservations after @key, gone ones too, by ascending interface.
 *	The objects follow them.
 * @objects_len: octets of objects in all
 * @path: the path state
 * @key: of variable length, so it comes last
 */
struct rsvp_entry {
	struct rcu_head rcu;
	struct rhash_head node;
	u32 id;
	u16 resv_count;
	u16 objects_len;
	struct rsvp_path path;
	struct rsvp_key key;
};

/* Checked objects that are not yet in an entry */
struct rsvp_objects {
	const void *data;
	unsigned int len;
};

static inline struct rsvp_resv *rsvp_entry_resvs(const struct rsvp_entry *entry)
{
	return (void *)entry + offsetof(struct rsvp_entry, key) +
	       entry->key.len;
}

#define rsvp_for_each_resv(resv, entry)      \
	for (resv = rsvp_entry_resvs(entry); \
	     resv != rsvp_entry_resvs(entry) + (entry)->resv_count; resv++)

/*
 * Each returns a new entry, or -ENOMEM, -E2BIG for too many octets or -ENOSPC
 * for too many reservations. Free it with kvfree().
 */

/* @path, with the reservations of @old unless that is NULL */
struct rsvp_entry *rsvp_entry_with_path(const struct rsvp_key *key,
					const struct rsvp_entry *old,
					const struct rsvp_path *path,
					const struct rsvp_objects *objects);

/* @old, with @resv in place of any reservation on the same interface */
struct rsvp_entry *rsvp_entry_with_resv(const struct rsvp_entry *old,
					const struct rsvp_resv *resv,
					const struct rsvp_objects *objects);

/* The reservation on @oif that is not gone, or NULL */
struct rsvp_resv *rsvp_entry_find_resv(const struct rsvp_entry *entry, int oif);

unsigned int rsvp_entry_count_resvs(const struct rsvp_entry *entry);
u64 rsvp_entry_next_expiry(const struct rsvp_entry *entry);

#endif /* RSVP_ENTRY_H */
