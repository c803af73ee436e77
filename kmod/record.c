// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/sched.h>

#include "alloc.h"
#include "record.h"

static u32 key_hashfn(const void *key, u32 unused, u32 seed)
{
	return rsvp_key_hash(key, seed);
}

static int record_cmpfn(struct rhashtable_compare_arg *arg, const void *data)
{
	const struct rsvp_record *record = data;

	return !rsvp_key_equal(arg->key, &record->key);
}

static const struct rhashtable_params record_params = {
	.head_offset = offsetof(struct rsvp_record, node),
	.key_offset = offsetof(struct rsvp_record, key),
	.key_len = sizeof(struct rsvp_key),
	.hashfn = key_hashfn,
	.obj_cmpfn = record_cmpfn,
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

int rsvp_records_init(struct rsvp_records *records)
{
	INIT_LIST_HEAD(&records->order);
	xa_init_flags(&records->array, XA_FLAGS_ALLOC | XA_FLAGS_ACCOUNT);
	return rhashtable_init(&records->hash, &record_params);
}

static void free_record(void *record, void *unused)
{
	kvfree(record);
}

void rsvp_records_destroy(struct rsvp_records *records)
{
	xa_destroy(&records->array);
	rhashtable_free_and_destroy(&records->hash, free_record, NULL);
}

struct rsvp_record *rsvp_records_find(struct rsvp_records *records, u32 vrf,
				      const struct rsvp_object *session,
				      u64 now)
{
	union rsvp_key_buffer buffer;
	struct rsvp_record *record;

	if (!rsvp_key_init_any(&buffer.key, vrf, session, NULL))
		return NULL;
	record = rhashtable_lookup_fast(&records->hash, &buffer.key,
					record_params);
	return record && now < record->expires ? record : NULL;
}

static struct rsvp_record *build(u32 vrf, const struct rsvp_object *session,
				 const struct rsvp_object *object, u64 expires)
{
	unsigned int len = rsvp_object_len(object);
	struct rsvp_record *record;

	/* Making the key may write one word past it, where the object then goes. */
	record = rsvp_alloc(offsetof(struct rsvp_record, key) +
			    rsvp_key_len(rsvp_object_len(session)) + len);
	if (!record)
		return NULL;
	record->expires = expires;
	rsvp_key_init_any(&record->key, vrf, session, NULL);
	memcpy(rsvp_record_object(record), object, len);
	return record;
}

static int replace(struct rsvp_records *records, struct rsvp_record *old,
		   struct rsvp_record *new)
{
	new->id = old->id;
	return rhashtable_replace_fast(&records->hash, &old->node, &new->node,
				       record_params);
}

static void retire(struct rsvp_records *records, struct rsvp_record *record)
{
	list_del(&record->order);
	records->count--;
	rsvp_free_rcu(&record->rcu);
}

static void count_record(struct rsvp_records *records,
			 const struct rsvp_object *object)
{
	u16 type = object->class_num << 8 | object->ctype;

	if (records->count++ && type != records->type)
		type = RSVP_MIXED_RECORDS;
	WRITE_ONCE(records->type, type);
	records->generation++;
}

int rsvp_records_store(struct rsvp_records *records, u32 vrf,
		       const struct rsvp_object *session,
		       const struct rsvp_object *object, u64 expires)
{
	struct rsvp_record *old = rsvp_records_find(records, vrf, session, 0);
	struct rsvp_record *new = build(vrf, session, object, expires);

	if (!new ||
	    (old ? replace(records, old, new) :
		   rsvp_index_insert(&records->hash, &records->array,
				     &new->node, &new->id, record_params))) {
		kvfree(new);
		return -ENOMEM;
	}
	/* The slot exists, so this allocates nothing and cannot fail. */
	xa_store(&records->array, new->id, new, GFP_NOWAIT);
	list_add_tail(&new->order, &records->order);
	if (old)
		retire(records, old);
	count_record(records, object);
	return 0;
}

void rsvp_records_remove(struct rsvp_records *records,
			 struct rsvp_record *record)
{
	rhashtable_remove_fast(&records->hash, &record->node, record_params);
	xa_erase(&records->array, record->id);
	retire(records, record);
	records->generation++;
	if (!records->count)
		WRITE_ONCE(records->type, RSVP_NO_RECORDS);
}

void rsvp_records_trim(struct rsvp_records *records, u32 limit)
{
	while (records->count > limit) {
		rsvp_records_remove(
			records, list_first_entry(&records->order,
						  struct rsvp_record, order));
		records->evicted++;
		cond_resched();
	}
}
