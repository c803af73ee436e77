// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/once.h>
#include <linux/random.h>

#include "alloc.h"
#include "expiry.h"

u32 rsvp_hash_secret[RSVP_KEY_MAX_LEN / sizeof(u32)] __read_mostly;

int rsvp_table_init(struct rsvp_table *table)
{
	get_random_sleepable_once(rsvp_hash_secret, sizeof(rsvp_hash_secret));
	xa_init_flags(&table->array, XA_FLAGS_ALLOC | XA_FLAGS_ACCOUNT);
	rsvp_expiry_init(table);
	return rhashtable_init(&table->hash, &rsvp_table_params);
}

static void free_entry(void *entry, void *unused)
{
	kvfree(entry);
}

void rsvp_table_destroy(struct rsvp_table *table)
{
	cancel_delayed_work_sync(&table->sweep);
	xa_destroy(&table->array);
	rhashtable_free_and_destroy(&table->hash, free_entry, NULL);
}

struct rsvp_entry *rsvp_table_find(struct rsvp_table *table,
				   const struct rsvp_key *key)
{
	struct rsvp_entry *entry = rhashtable_lookup_fast(&table->hash, key,
							  rsvp_table_params);

	return entry ? rsvp_expiry_reap(table, entry) : NULL;
}

/* The id is only reserved until the hash has the entry, so no dump sees it. */
static int insert(struct rsvp_table *table, struct rsvp_entry *entry)
{
	int err = xa_alloc(&table->array, &entry->id, NULL, xa_limit_32b,
			   RSVP_GFP);

	if (err)
		return err;
	err = rhashtable_insert_fast(&table->hash, &entry->node,
				     rsvp_table_params);
	if (err) {
		xa_release(&table->array, entry->id);
		return err;
	}
	table->paths++;
	return 0;
}

static int replace(struct rsvp_table *table, struct rsvp_entry *old,
		   struct rsvp_entry *new)
{
	new->id = old->id;
	return rhashtable_replace_fast(&table->hash, &old->node, &new->node,
				       rsvp_table_params);
}

static void retire(struct rsvp_table *table, struct rsvp_entry *entry)
{
	table->resvs -= rsvp_entry_count_resvs(entry);
	kvfree_rcu(entry, rcu);
}

int rsvp_table_store(struct rsvp_table *table, struct rsvp_entry *old,
		     struct rsvp_entry *new)
{
	int err = old ? replace(table, old, new) : insert(table, new);

	if (err) {
		kvfree(new);
		return err;
	}
	/* The slot exists, so this allocates nothing and cannot fail. */
	xa_store(&table->array, new->id, new, GFP_NOWAIT);
	table->resvs += rsvp_entry_count_resvs(new);
	if (old)
		retire(table, old);
	rsvp_expiry_watch(table, new);
	return 0;
}

void rsvp_table_remove(struct rsvp_table *table, struct rsvp_entry *entry)
{
	rhashtable_remove_fast(&table->hash, &entry->node, rsvp_table_params);
	xa_erase(&table->array, entry->id);
	table->paths--;
	retire(table, entry);
}

void rsvp_table_remove_resv(struct rsvp_table *table, struct rsvp_resv *resv)
{
	WRITE_ONCE(resv->gone, true);
	table->resvs--;
}
