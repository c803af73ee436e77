// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "records.h"

#include <search.h>
#include <stdlib.h>

#include "objects/lsp.h"
#include "objects/names.h"
#include "objects/times.h"

struct choice {
	struct records *records;
	const struct pattern *pattern;
};

static int compare_records(const void *left, const void *right)
{
	const struct rsvpdiag_record *a = left, *b = right;

	return (a->vrf > b->vrf) - (a->vrf < b->vrf) ?:
		       object_compare(a->session, b->session);
}

static struct held_record *hold(struct records *records,
				const struct rsvpdiag_record *record)
{
	struct held_record *held = malloc(sizeof(*held) +
					  rsvp_object_len(record->session) +
					  rsvp_object_len(record->object));
	void *object;

	if (!held)
		return NULL;
	*held = (struct held_record){ .record = *record, .next = records->all };
	object = put_copy(held->data, record->session);
	put_copy(object, record->object);
	held->record.session = held->data;
	held->record.object = object;
	records->all = held;
	return held;
}

static int keep_record(const struct rsvpdiag_record *record, void *arg)
{
	struct records *records = arg;
	struct held_record *held = hold(records, record);

	if (!held)
		return -ENOMEM;
	held->in_module = true;
	return tsearch(held, &records->tree, compare_records) ? 0 : -ENOMEM;
}

int records_read(struct records *records, struct rsvpdiag *handle)
{
	return rsvpdiag_record_dump(handle, keep_record, records);
}

void records_free(struct records *records)
{
	struct held_record *held;

	while ((held = records->all)) {
		records->all = held->next;
		if (held->in_module)
			tdelete(held, &records->tree, compare_records);
		free(held);
	}
}

bool record_history(const struct rsvpdiag_record *record,
		    struct rsvpdiag_history *history)
{
	return history_find(history, record->object,
			    rsvp_object_len(record->object));
}

/* The record that has @key's sender, with its history and the sender's index */
static struct held_record *find(const struct records *records,
				const struct rsvpdiag_key *key,
				struct rsvpdiag_history *history, int *index)
{
	struct rsvpdiag_record wanted = { .session = key->session,
					  .vrf = key->vrf };
	struct held_record **found;

	found = tfind(&wanted, &records->tree, compare_records);
	if (!found)
		return NULL;
	record_history(&(*found)->record, history);
	*index = rsvpdiag_history_find(history, key->sender);
	return *index < 0 ? NULL : *found;
}

bool records_sender(const struct records *records,
		    const struct rsvpdiag_key *key,
		    struct rsvpdiag_history_sender *sender)
{
	struct rsvpdiag_history history;
	int index;

	if (!find(records, key, &history, &index))
		return false;
	*sender = history.senders[index];
	return true;
}

int records_add(struct records *records, const void *session, uint32_t vrf,
		const struct rsvpdiag_history *history)
{
	u32 object[RSVPDIAG_HISTORY_MAX_LEN / 4];
	struct rsvpdiag_record record = { .session = session,
					  .object = object,
					  .vrf = vrf };
	int len = rsvpdiag_history_encode(history, object);

	if (len < 0)
		return len;
	if (!hold(records, &record))
		return -ENOMEM;
	records->all->chosen = ~0U;
	return 0;
}

static int add_unchanged(struct records *records,
			 const struct rsvpdiag_path *path)
{
	struct span name = lsp_name(objects_find(path->objects,
						 path->objects_len,
						 RSVP_CLASS_SESSION_ATTRIBUTE));
	struct rsvpdiag_history history = { .name = (const char *)name.data,
					    .name_len = name.len };

	if (history_add_live(&history, path->key.sender, path->objects,
			     path->objects_len) < 0)
		return 0;
	return records_add(records, path->key.session, path->key.vrf, &history);
}

/* A live path has more to match than is remembered: its owner, and every leaf. */
static int choose_live(const struct rsvpdiag_entry *entry, void *arg)
{
	const struct rsvpdiag_path *path = &entry->path;
	const struct choice *choice = arg;
	struct rsvpdiag_history history;
	struct path_times times;
	struct held_record *held;
	int index;

	if (choice->pattern && !pattern_matches_local(choice->pattern, path))
		return 0;
	held = find(choice->records, &path->key, &history, &index);
	if (held)
		held->chosen |= 1U << index;
	else if (times_find(&times, path->objects, path->objects_len) &&
		 times.since)
		return add_unchanged(choice->records, path);
	return 0;
}

static void choose_remembered(struct held_record *held,
			      const struct pattern *pattern)
{
	const struct rsvpdiag_record *record = &held->record;
	struct remembered_objects objects;
	struct rsvpdiag_history history;

	record_history(record, &history);
	for (unsigned int i = 0; i < history.n_senders; i++) {
		struct rsvpdiag_path path = history_path(&history, i,
							 record->session,
							 record->vrf, &objects);

		if (pattern_matches_local(pattern, &path))
			held->chosen |= 1U << i;
	}
	if (held->chosen && held->chosen == (1U << history.n_senders) - 1)
		held->chosen |= WHOLE_RECORD;
}

int records_choose(struct records *records, struct rsvpdiag *handle,
		   const struct pattern *pattern)
{
	struct choice choice = { records, pattern };
	int err = records_read(records, handle) ?:
			  rsvpdiag_dump(handle, NULL, choose_live, &choice);

	for (struct held_record *held = records->all; held; held = held->next) {
		if (!pattern)
			held->chosen = ~0U;
		else if (held->in_module)
			choose_remembered(held, pattern);
	}
	return err;
}
