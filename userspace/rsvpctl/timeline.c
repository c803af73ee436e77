// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl history show: the events of all chosen senders, oldest first. */
#include <stdlib.h>
#include <sys/param.h>

#include "json.h"
#include "objects/heartbeat.h"
#include "proto/facts.h"
#include "records.h"
#include "show.h"
#include "table.h"

#define STILL_BLIND ", and is still not watching"

static const char titles[] = "TIME\tNAME\tFROM\tTO\tID\tVRF\tEVENT\n";
#define VRF_COLUMN (1U << 5)

/* In place of the session or the sender of an event that has none */
static const u8 nothing[4] __attribute__((aligned(4))) = { 0, 4 };

/* Event number @index of a record. It is decoded again, which saves memory. */
struct row {
	uint64_t time;
	const struct rsvpdiag_record *record;
	uint32_t order;
	uint32_t index;
};

/* @blind_now is a record of its own, if the learner has stopped. */
struct timeline {
	struct listing listing;
	struct table table;
	struct records records;
	const struct rsvpdiag_record *blind_now;
	struct row *rows;
	size_t n_rows;
};

static int add_gaps(struct records *records, const struct gap *gaps,
		    unsigned int count)
{
	struct rsvpdiag_history history = { .n_events = count };

	for (unsigned int i = 0; i < count; i++)
		history.events[i] = event_of_gap(gaps[i]);
	return records_add(records, nothing, 0, &history);
}

static bool is_watching(const void *objects, size_t len, msec_t now)
{
	u32 arrival =
		ntohl(rsvp_ntp_time(now / SECOND, now % SECOND * 1000000));
	struct heartbeat beat;

	return heartbeat_find(&beat, objects, len) &&
	       !heartbeat_is_stale(&beat, arrival);
}

static int add_blind_times(struct timeline *timeline, struct rsvpdiag *handle)
{
	u32 objects[RSVP_DIAG_MAX_NODE_LEN / 4];
	int err, len = rsvpdiag_node_get(handle, objects, sizeof(objects));
	struct records *records = &timeline->records;
	msec_t now = clock_of_day();
	struct blind_spots spots;

	if (len < 0 || !blind_spots_find(&spots, objects, len))
		return MIN(len, 0);
	err = add_gaps(records, spots.gaps, spots.n_gaps);
	if (err || is_watching(objects, len, now))
		return err;
	err = add_gaps(records, &(struct gap){ spots.written, now / SECOND },
		       1);
	timeline->blind_now = &records->all->record;
	return err;
}

/* Fill @rows unless it is NULL, and return how many there are. */
static size_t list_rows(const struct records *records, struct row *rows)
{
	struct rsvpdiag_history history;
	size_t count = 0;

	for (struct held_record *held = records->all; held; held = held->next) {
		record_history(&held->record, &history);
		for_each_event(event, &history) {
			if (!(held->chosen & 1U << event->sender))
				continue;
			if (rows)
				rows[count] =
					(struct row){ event->time,
						      &held->record, count,
						      event - history.events };
			count++;
		}
	}
	return count;
}

static int compare_rows(const void *left, const void *right)
{
	const struct row *a = left, *b = right;

	if (a->time != b->time)
		return a->time < b->time ? -1 : 1;
	return (a->order > b->order) - (a->order < b->order);
}

/* Blind times alone would pass for the history of a name that is mistyped. */
static int gather(struct timeline *timeline, struct rsvpdiag *handle,
		  const struct pattern *pattern)
{
	struct records *records = &timeline->records;
	int err = records_choose(records, handle, pattern);

	if (!err && (!pattern || list_rows(records, NULL)))
		err = add_blind_times(timeline, handle);
	if (err)
		return err;
	timeline->rows = calloc(list_rows(records, NULL) + 1,
				sizeof(*timeline->rows));
	if (!timeline->rows)
		return -ENOMEM;
	timeline->n_rows = list_rows(records, timeline->rows);
	qsort(timeline->rows, timeline->n_rows, sizeof(*timeline->rows),
	      compare_rows);
	return 0;
}

static const struct rsvpdiag_history_sender *
sender_of(const struct row *row, const struct rsvpdiag_history *history)
{
	unsigned int index = history->events[row->index].sender;

	return index < history->n_senders ? &history->senders[index] : NULL;
}

static json_t *row_json(const struct timeline *timeline, const struct row *row,
			const struct rsvpdiag_history *history)
{
	const struct rsvpdiag_history_sender *sender = sender_of(row, history);
	json_t *json = event_json(&history->events[row->index]);
	const void *session = row->record->session;
	struct rsvpdiag_key key = {
		.session = object_equal(session, nothing) ? NULL : session,
		.sender = sender ? sender->object : NULL,
		.vrf = row->record->vrf,
	};

	if (row->record == timeline->blind_now) {
		json_object_set_new(json, "text",
				    json_sprintf("%s" STILL_BLIND,
						 string_at(json, "text")));
		put_bool(json, "ongoing", true);
	}
	if (history->name_len)
		put_text(json, "name", history->name, history->name_len);
	json_object_update_new(json, key_json(&key));
	return json;
}

static void print_row(struct timeline *timeline, const struct row *row,
		      const struct rsvpdiag_history *history)
{
	const struct rsvpdiag_history_sender *sender = sender_of(row, history);
	struct key_parts parts =
		key_parts_of(row->record->session,
			     sender ? (const u8 *)sender->object : nothing);
	const struct rsvpdiag_addr *to = &parts.part[PART_SESSION];
	FILE *out = timeline->table.rows;

	if (row->record->vrf)
		timeline->table.hidden = 0;
	fprintf(out, "%s\t", moment_text(row->time).s);
	cell_name(out, (struct span){ (const u8 *)history->name,
				      history->name_len });
	cell_addr(out, &parts.part[PART_SENDER]);
	cell_addr(out, to->len || !sender ? to : &sender->leaf);
	cell_id(out, &parts, false);
	cell_device(out, row->record->vrf);
	event_print(out, &history->events[row->index]);
	fputs(row->record == timeline->blind_now ? STILL_BLIND "\n" : "\n",
	      out);
}

static int print_rows(struct timeline *timeline)
{
	struct rsvpdiag_history history;

	if (table_open(&timeline->table, titles))
		return -ENOMEM;
	for (size_t i = 0; i < timeline->n_rows; i++) {
		const struct row *row = &timeline->rows[i];

		record_history(row->record, &history);
		if (timeline->listing.ctl->json)
			listing_add(&timeline->listing,
				    row_json(timeline, row, &history));
		else
			print_row(timeline, row, &history);
	}
	return table_close(&timeline->table, 0);
}

int history_show(struct ctl *ctl, struct words *words)
{
	struct timeline timeline = { .listing.ctl = ctl,
				     .table.hidden = VRF_COLUMN };
	bool all = !words_left(words);
	struct pattern pattern;
	int status, err;

	status = grammar_pattern(words, &pattern) ?: ctl_connect(ctl, words);
	if (status)
		return status;
	err = gather(&timeline, ctl->handle, all ? NULL : &pattern) ?:
		      print_rows(&timeline);
	free(timeline.rows);
	records_free(&timeline.records);
	return listing_end(&timeline.listing, ctl, words, err);
}
