/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A namespace's entries, by key and in a stable order. */
#ifndef RSVP_TABLE_H
#define RSVP_TABLE_H

#include <linux/hash.h>
#include <linux/math64.h>
#include <linux/rhashtable.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>

#include "entry.h"

/* Marks the entries in which something has a lifetime */
#define RSVP_SOFT XA_MARK_1

/**
 * struct rsvp_table - changed under the namespace's lock, read under RCU
 * @hash: entries by key
 * @array: the same entries by id. Unlike the hash it never moves them, so a
 *	dump can resume at an id and neither miss nor repeat one.
 * @paths: entries
 * @resvs: reservations that are not gone
 * @sweep_at: when @sweep will next run, or RSVP_PERMANENT
 * @sweep_not_before: keeps sweeps of a large table apart
 * @sweep: removes what has expired
 */
struct rsvp_table {
	struct rhashtable hash;
	struct xarray array;
	u32 paths;
	u32 resvs;
	u64 sweep_at;
	u64 sweep_not_before;
	struct delayed_work sweep;
};

extern u32 rsvp_hash_secret[RSVP_KEY_MAX_LEN / sizeof(u32)];

/*
 * NH, the universal hash of UMAC (RFC 4418): keys that come from signalling
 * cannot be made to collide, and it takes a third of jhash's instructions.
 */
static __always_inline u32 rsvp_key_hashfn(const void *data, u32 unused,
					   u32 seed)
{
	const struct rsvp_key *key = data;
	const u32 *word = data, *end = data + key->len,
		  *secret = rsvp_hash_secret;
	u64 sum = seed;

	do {
		sum += mul_u32_u32(word[0] + secret[0], word[1] + secret[1]);
		secret += 2;
		word += 2;
	} while (word != end);
	return hash_64(sum ^ sum >> 32, 32);
}

static inline u32 rsvp_entry_hashfn(const void *data, u32 unused, u32 seed)
{
	const struct rsvp_entry *entry = data;

	return rsvp_key_hashfn(&entry->key, 0, seed);
}

static __always_inline int rsvp_entry_cmpfn(struct rhashtable_compare_arg *arg,
					    const void *data)
{
	const struct rsvp_entry *entry = data;

	return !rsvp_key_equal(arg->key, &entry->key);
}

static const struct rhashtable_params rsvp_table_params = {
	.head_offset = offsetof(struct rsvp_entry, node),
	.key_offset = offsetof(struct rsvp_entry, key),
	.key_len = sizeof(struct rsvp_key),
	.hashfn = rsvp_key_hashfn,
	.obj_hashfn = rsvp_entry_hashfn,
	.obj_cmpfn = rsvp_entry_cmpfn,
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

/* Under RCU. The entry may have expired. */
static __always_inline struct rsvp_entry *
rsvp_table_lookup(struct rsvp_table *table, const struct rsvp_key *key)
{
	return rhashtable_lookup(&table->hash, key, rsvp_table_params);
}

int rsvp_table_init(struct rsvp_table *table);
void rsvp_table_destroy(struct rsvp_table *table);

/* The rest need the namespace's lock. */

/* Whatever has expired in the entry is removed first. */
struct rsvp_entry *rsvp_table_find(struct rsvp_table *table,
				   const struct rsvp_key *key);

/* Publish @new in place of @old, which may be NULL. On failure @new is freed. */
int rsvp_table_store(struct rsvp_table *table, struct rsvp_entry *old,
		     struct rsvp_entry *new);
void rsvp_table_remove(struct rsvp_table *table, struct rsvp_entry *entry);
void rsvp_table_remove_resv(struct rsvp_table *table, struct rsvp_resv *resv);

#endif /* RSVP_TABLE_H */
