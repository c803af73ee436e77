/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What a namespace remembers of sessions, apart from their state. */
#ifndef RSVP_RECORD_H
#define RSVP_RECORD_H

#include "table.h"

/**
 * struct rsvp_record - read under RCU, and replaced whole
 * @order: in the table's list, which only writers use
 * @rcu: to free it, once it has left that list; it comes first
 * @node: in the table's hash
 * @expires: when
 * @id: its index in the table's array
 * @key: has a SESSION and no sender. The record's object follows it.
 */
struct rsvp_record {
	union {
		struct list_head order;
		struct rcu_head rcu;
	};
	struct rhash_head node;
	u64 expires;
	u32 id;
	struct rsvp_key key;
};

/* No object in a record has C-Type 0, so these are no class and C-Type. */
#define RSVP_NO_RECORDS 0
#define RSVP_MIXED_RECORDS 0x100

/**
 * struct rsvp_records - changed under the namespace's lock, read under RCU
 * @type: the class and then the C-Type that all their objects have. A request
 *	that does not name it needs no lookup.
 * @count: records
 * @generation: counts changes
 * @evicted: records that went for lack of room
 * @order: the least recently written first
 * @hash: records by key
 * @array: the same by id, as in &struct rsvp_table
 */
struct rsvp_records {
	u16 type;
	u32 count;
	u32 generation;
	u64 evicted;
	struct list_head order;
	struct rhashtable hash;
	struct xarray array;
};

static inline const struct rsvp_object *
rsvp_record_session(const struct rsvp_record *record)
{
	return (const void *)record->key.objects;
}

static inline struct rsvp_object *
rsvp_record_object(const struct rsvp_record *record)
{
	return (void *)record + offsetof(struct rsvp_record, key) +
	       record->key.len;
}

int rsvp_records_init(struct rsvp_records *records);
void rsvp_records_destroy(struct rsvp_records *records);

/* Under RCU or the lock. NULL if there is none that lasts beyond @now. */
struct rsvp_record *rsvp_records_find(struct rsvp_records *records, u32 vrf,
				      const struct rsvp_object *session,
				      u64 now);

/* The rest need the namespace's lock, and checked objects. */

/* Add or replace one. Returns 0 or -ENOMEM. */
int rsvp_records_store(struct rsvp_records *records, u32 vrf,
		       const struct rsvp_object *session,
		       const struct rsvp_object *object, u64 expires);
void rsvp_records_remove(struct rsvp_records *records,
			 struct rsvp_record *record);

/* Evict all but the @limit that were written last. */
void rsvp_records_trim(struct rsvp_records *records, u32 limit);

#endif /* RSVP_RECORD_H */
