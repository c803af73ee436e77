/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A namespace's entries, by key and in a stable order. */
#ifndef RSVP_TABLE_H
#define RSVP_TABLE_H

#include <linux/rhashtable.h>
#include <linux/xarray.h>

#include "alloc.h"
#include "entry.h"

/**
 * struct rsvp_table - changed under the namespace's lock, read under RCU
 * @hash: entries by key
 * @array: the same entries by id. Unlike the hash it never moves them, so a
 *	dump can resume at an id and neither miss nor repeat one.
 * @paths: entries
 * @resvs: reservations that are not gone
 * @lock: the namespace's, to assert that it is held
 */
struct rsvp_table {
	struct rhashtable hash;
	struct xarray array;
	u32 paths;
	u32 resvs;
	struct mutex *lock;
};

/**
 * struct rsvp_search - what to find
 * @key: its key
 * @sum: rsvp_key_sum() of that
 */
struct rsvp_search {
	const struct rsvp_key *key;
	u64 sum;
};

/* So many entries take 4 MB, which is more than a core's own caches hold. */
#define RSVP_LARGE_TABLE 16384

static inline bool rsvp_table_is_large(const struct rsvp_table *table)
{
	return READ_ONCE(table->paths) >= RSVP_LARGE_TABLE;
}

int rsvp_table_init(struct rsvp_table *table, struct mutex *lock);
void rsvp_table_destroy(struct rsvp_table *table);

/* For another table, once one of these has been made */
u32 rsvp_key_hash(const struct rsvp_key *key, u32 seed);

/*
 * Put @node in @hash, and give it an @id in @array. The id is only reserved, so
 * that no dump sees what the hash then refuses.
 */
static inline int rsvp_index_insert(struct rhashtable *hash,
				    struct xarray *array,
				    struct rhash_head *node, u32 *id,
				    const struct rhashtable_params params)
{
	int err = xa_alloc(array, id, NULL, xa_limit_32b, RSVP_GFP);

	if (err)
		return err;
	err = rhashtable_insert_fast(hash, node, params);
	if (err)
		xa_release(array, *id);
	return err;
}

/* The part of a key's hash that survives a resize */
u64 rsvp_key_sum(const struct rsvp_key *key);

/*
 * Under RCU. A search misses the cache at the bucket, and then at each entry in it.
 * The first of these starts to fetch the bucket. The second does the rest for
 * @count searches, side by side.
 */
void rsvp_table_prefetch_bucket(struct rsvp_table *table, u64 sum);
void rsvp_table_prefetch_entries(struct rsvp_table *table, const u64 *sums,
				 unsigned int count);

/* Under RCU. The entry may have expired. */
struct rsvp_entry *rsvp_table_search(struct rsvp_table *table,
				     const struct rsvp_search *search);

/* The rest need the namespace's lock. */

/* The entry may have expired. */
struct rsvp_entry *rsvp_table_find(struct rsvp_table *table,
				   const struct rsvp_key *key);

/* Publish @new in place of @old, which may be NULL. On failure @new is freed. */
int rsvp_table_store(struct rsvp_table *table, struct rsvp_entry *old,
		     struct rsvp_entry *new);
void rsvp_table_remove(struct rsvp_table *table, struct rsvp_entry *entry);
void rsvp_table_remove_resv(struct rsvp_table *table, struct rsvp_resv *resv);

#endif /* RSVP_TABLE_H */
