// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/hash.h>
#include <linux/math64.h>
#include <linux/once.h>
#include <linux/prefetch.h>
#include <linux/random.h>

#include "table.h"

/*
 * Octets of an entry: up to the end of a short key, of an IPv4 path with one
 * reservation, and the most that is prefetched
 */
#define ENTRY_START 128
#define SHORT_ENTRY 256
#define LONG_ENTRY 768

static u32 hash_secret[RSVP_KEY_MAX_LEN / sizeof(u32)] __read_mostly;

/*
 * NH, the universal hash of UMAC (RFC 4418): keys that come from signalling
 * cannot be made to collide, and it takes a third of jhash's instructions.
 */
u64 rsvp_key_sum(const struct rsvp_key *key)
{
	const u32 *word = (const u32 *)key, *secret = hash_secret;
	const u32 *end = (const void *)key + key->len;
	u64 sum = 0;

	do {
		sum += mul_u32_u32(word[0] + secret[0], word[1] + secret[1]);
		secret += 2;
		word += 2;
	} while (word != end);
	return sum;
}

/*
 * rhashtable takes the low bits. On 32-bit machines hash_64() mixes those so
 * badly that neighbouring addresses overfill a chain, and inserting fails.
 */
static inline u32 hash_of(u64 sum, u32 seed)
{
	sum += seed;
	return (sum ^ sum >> 32) * GOLDEN_RATIO_64 >> 32;
}

u32 rsvp_key_hash(const struct rsvp_key *key, u32 seed)
{
	return hash_of(rsvp_key_sum(key), seed);
}

/* What rhashtable calls a key is a search. */
static inline u32 search_hashfn(const void *data, u32 unused, u32 seed)
{
	const struct rsvp_search *search = data;

	return hash_of(search->sum, seed);
}

static inline u32 entry_hashfn(const void *data, u32 unused, u32 seed)
{
	const struct rsvp_entry *entry = data;

	return rsvp_key_hash(&entry->key, seed);
}

static inline int entry_cmpfn(struct rhashtable_compare_arg *arg,
			      const void *data)
{
	const struct rsvp_search *search = arg->key;
	const struct rsvp_entry *entry = data;

	return !rsvp_key_equal(search->key, &entry->key);
}

static const struct rhashtable_params table_params = {
	.head_offset = offsetof(struct rsvp_entry, node),
	.key_len = sizeof(struct rsvp_search),
	.hashfn = search_hashfn,
	.obj_hashfn = entry_hashfn,
	.obj_cmpfn = entry_cmpfn,
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

int rsvp_table_init(struct rsvp_table *table, struct mutex *lock)
{
	get_random_sleepable_once(hash_secret, sizeof(hash_secret));
	table->lock = lock;
	xa_init_flags(&table->array, XA_FLAGS_ALLOC | XA_FLAGS_ACCOUNT);
	return rhashtable_init(&table->hash, &table_params);
}

static void free_entry(void *entry, void *unused)
{
	kvfree(entry);
}

void rsvp_table_destroy(struct rsvp_table *table)
{
	xa_destroy(&table->array);
	rhashtable_free_and_destroy(&table->hash, free_entry, NULL);
}

static struct rhash_lock_head __rcu *const *bucket_of(struct rsvp_table *table,
						      u64 sum)
{
	const struct bucket_table *buckets = rcu_dereference(table->hash.tbl);

	return rht_bucket(buckets,
			  rht_bucket_index(buckets,
					   hash_of(sum, buckets->hash_rnd)));
}

__flatten void rsvp_table_prefetch_bucket(struct rsvp_table *table, u64 sum)
{
	prefetch(bucket_of(table, sum));
}

static const struct rsvp_entry *entry_of(const struct rhash_head *node)
{
	return rht_is_a_nulls(node) ?
		       NULL :
		       container_of(node, struct rsvp_entry, node);
}

static void prefetch_part(const struct rsvp_entry *entry, unsigned int from,
			  unsigned int to)
{
	for (; entry && from < to; from += L1_CACHE_BYTES)
		prefetch((const void *)entry + from);
}

/* Once the start has come: the rest, and the next entry in the bucket */
static void prefetch_further(const struct rsvp_entry *entry)
{
	const void *end;

	if (!entry)
		return;
	end = (void *)(rsvp_entry_resvs(entry) + entry->resv_count) +
	      entry->objects_len;
	prefetch_part(entry, ENTRY_START,
		      min_t(size_t, end - (void *)entry, LONG_ENTRY));
	prefetch_part(entry_of(rcu_dereference(entry->node.next)), 0,
		      SHORT_ENTRY);
}

/*
 * Misses overlap only if nothing stands between them, so each step has a loop. Asking
 * for whole entries in the first is slower, as a core can wait for only so many lines.
 */
__flatten void rsvp_table_prefetch_entries(struct rsvp_table *table,
					   const u64 *sums, unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		prefetch_part(entry_of(rht_ptr_rcu(bucket_of(table, sums[i]))),
			      0, ENTRY_START);
	/* A lone search would only wait here for what it is about to read. */
	for (i = 0; count > 1 && i < count; i++)
		prefetch_further(
			entry_of(rht_ptr_rcu(bucket_of(table, sums[i]))));
}

__flatten struct rsvp_entry *rsvp_table_search(struct rsvp_table *table,
					       const struct rsvp_search *search)
{
	return rhashtable_lookup(&table->hash, search, table_params);
}

struct rsvp_entry *rsvp_table_find(struct rsvp_table *table,
				   const struct rsvp_key *key)
{
	struct rsvp_search search = { .key = key, .sum = rsvp_key_sum(key) };
	struct rsvp_entry *entry;

	/* The lock keeps the entry, and RCU the buckets, which a worker resizes. */
	lockdep_assert_held(table->lock);
	rcu_read_lock();
	entry = rsvp_table_search(table, &search);
	rcu_read_unlock();
	return entry;
}

static int replace(struct rsvp_table *table, struct rsvp_entry *old,
		   struct rsvp_entry *new)
{
	new->id = old->id;
	return rhashtable_replace_fast(&table->hash, &old->node, &new->node,
				       table_params);
}

static void retire(struct rsvp_table *table, struct rsvp_entry *entry)
{
	table->resvs -= rsvp_entry_count_resvs(entry);
	rsvp_free_rcu(&entry->rcu);
}

int rsvp_table_store(struct rsvp_table *table, struct rsvp_entry *old,
		     struct rsvp_entry *new)
{
	int err;

	lockdep_assert_held(table->lock);
	err = old ? replace(table, old, new) :
		    rsvp_index_insert(&table->hash, &table->array, &new->node,
				      &new->id, table_params);
	if (err) {
		kvfree(new);
		return err;
	}
	/* The slot exists, so this allocates nothing and cannot fail. */
	xa_store(&table->array, new->id, new, GFP_NOWAIT);
	table->resvs += rsvp_entry_count_resvs(new);
	if (old)
		retire(table, old);
	else
		WRITE_ONCE(table->paths, table->paths + 1);
	return 0;
}

void rsvp_table_remove(struct rsvp_table *table, struct rsvp_entry *entry)
{
	lockdep_assert_held(table->lock);
	rhashtable_remove_fast(&table->hash, &entry->node, table_params);
	xa_erase(&table->array, entry->id);
	WRITE_ONCE(table->paths, table->paths - 1);
	retire(table, entry);
}

void rsvp_table_remove_resv(struct rsvp_table *table, struct rsvp_resv *resv)
{
	lockdep_assert_held(table->lock);
	WRITE_ONCE(resv->gone, true);
	table->resvs--;
}
