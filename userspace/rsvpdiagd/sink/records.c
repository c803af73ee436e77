// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <search.h>
#include <stdlib.h>

#include "objects/wire.h"
#include "records.h"

static int compare(const void *first, const void *second)
{
	const struct rsvpdiag_record *a = first, *b = second;

	if (a->vrf != b->vrf)
		return a->vrf < b->vrf ? -1 : 1;
	return object_compare(a->session, b->session);
}

static struct held_record *find(const struct records *records,
				const void *session, uint32_t vrf)
{
	struct rsvpdiag_record wanted = { .session = session, .vrf = vrf };
	struct held_record **found = tfind(&wanted, &records->tree, compare);

	return found ? *found : NULL;
}

static void drop(struct records *records, struct held_record *held)
{
	tdelete(held, &records->tree, compare);
	TAILQ_REMOVE(&records->all, held, entry);
	records->count--;
	free(held);
}

void records_init(struct records *records, unsigned int limit)
{
	*records = (struct records){ .limit = limit };
	TAILQ_INIT(&records->all);
}

void records_clear(struct records *records)
{
	tdestroy(records->tree, free);
	records_init(records, records->limit);
}

int records_put(struct records *records, const struct rsvpdiag_record *record,
		msec_t now)
{
	struct held_record *old = find(records, record->session, record->vrf);
	struct held_record *held = malloc(sizeof(*held) +
					  rsvp_object_len(record->session) +
					  rsvp_object_len(record->object));
	void *object;

	if (!held)
		return -ENOMEM;
	object = put_copy(held->objects, record->session);
	put_copy(object, record->object);
	held->record = *record;
	held->record.session = held->objects;
	held->record.object = object;
	held->written = now;
	if (old)
		drop(records, old);
	if (!tsearch(held, &records->tree, compare)) {
		free(held);
		return -ENOMEM;
	}
	TAILQ_INSERT_TAIL(&records->all, held, entry);
	if (++records->count > records->limit)
		drop(records, TAILQ_FIRST(&records->all));
	return 0;
}

/* Fill in @record as it is @now. Returns false if it has expired. */
static bool read_at(const struct held_record *held, msec_t now,
		    struct rsvpdiag_record *record)
{
	msec_t age = later(now - held->written, 0) / SECOND;

	*record = held->record;
	if (!record->lifetime)
		return true;
	record->lifetime = later(record->lifetime - age, 0);
	return record->lifetime;
}

int records_get(const struct records *records, const struct rsvpdiag_key *key,
		msec_t now, rsvpdiag_record_fn *fn, void *arg)
{
	const struct held_record *held = find(records, key->session, key->vrf);
	struct rsvpdiag_record record;

	return held && read_at(held, now, &record) ? fn(&record, arg) : -ENOENT;
}

int records_dump(const struct records *records, msec_t now,
		 rsvpdiag_record_fn *fn, void *arg)
{
	const struct held_record *held;
	struct rsvpdiag_record record;
	int err = 0;

	TAILQ_FOREACH(held, &records->all, entry) {
		if (!err && read_at(held, now, &record))
			err = fn(&record, arg);
	}
	return err;
}
