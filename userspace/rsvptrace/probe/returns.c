// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "returns.h"

#include <errno.h>
#include <search.h>
#include <stdlib.h>

#include "entrance.h"
#include "objects/times.h"
#include "rsvptrace/analyse/story.h"
#include "rsvptrace/path/memory.h"

#define LIFETIME RSVPDIAG_HISTORY_LIFETIME
/* A record is renewed once it has lost this many seconds of that. */
#define RENEWAL 3600

/* The @value of a black hole's event, if probes had returned before it */
#define AFTER_RETURNS 1

struct tail_key {
	u32 vrf;
	struct rsvpdiag_addr address;
	struct rsvpdiag_addr source;
};

/* One record for each tail is enough, so that a sweep pushes no history out. */
struct tail {
	struct tail_key key;
	msec_t renew_at;
};

/* An LSP's record and its entry in the table. @path points into the rest. */
struct stored {
	struct rsvpdiag_path path;
	u32 objects[RSVP_DIAG_MAX_OBJECTS_LEN / 4];
	struct rsvpdiag_history history;
	u32 record[RSVPDIAG_HISTORY_MAX_LEN / 4];
	u32 lifetime;
	int sender;
};

static int compare_tails(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct tail_key));
}

static struct tail *tail_for(struct returns *returns, struct tail_key key)
{
	return must_find(&returns->tails, &key, sizeof(key),
			 sizeof(struct tail), compare_tails);
}

static struct tail_key tail_of(const struct path *path,
			       const struct rsvpdiag_addr *source)
{
	return (struct tail_key){ key_of(path).vrf,
				  session_address(path->query->session),
				  *source };
}

/* A black hole that outlasts the record of the returns must stay one. */
static bool shows_return(const struct rsvpdiag_history_event *event)
{
	return event->type == RSVPDIAG_HISTORY_PROBE_RETURNED ||
	       (event->type == RSVPDIAG_HISTORY_BLACK_HOLE &&
		event->value == AFTER_RETURNS);
}

static msec_t renewal_of(u32 lifetime)
{
	return lifetime ?
		       clock_now() + (lifetime - (msec_t)LIFETIME + RENEWAL) *
					     SECOND :
		       NEVER;
}

static int take_tails(const struct rsvpdiag_record *record, void *returns)
{
	struct rsvpdiag_history history;

	history_find(&history, record->object, rsvp_object_len(record->object));
	for_each_event(event, &history) {
		struct tail *tail;

		if (!shows_return(event))
			continue;
		tail = tail_for(returns,
				(struct tail_key){ record->vrf, event->node,
						   event->other });
		tail->renew_at = later(tail->renew_at,
				       renewal_of(record->lifetime));
	}
	return 0;
}

void returns_load(struct returns *returns)
{
	if (returns->table)
		rsvpdiag_record_dump(returns->table, take_tails, returns);
}

void returns_free(struct returns *returns)
{
	tdestroy(returns->tails, free);
}

bool returns_seen(const struct returns *returns, const struct path *path,
		  const struct rsvpdiag_addr *source)
{
	struct tail_key key = tail_of(path, source);

	return tfind(&key, &returns->tails, compare_tails);
}

static int take_entry(const struct rsvpdiag_entry *entry, void *arg)
{
	struct stored *stored = arg;
	struct rsvpdiag_key key = stored->path.key;

	if (entry->path.objects_len > sizeof(stored->objects))
		return -EMSGSIZE;
	stored->path = entry->path;
	stored->path.key = key;
	stored->path.objects = stored->objects;
	if (entry->path.objects_len)
		memcpy(stored->objects, entry->path.objects,
		       entry->path.objects_len);
	return 0;
}

/* We never shorten a record's life, which may be for ever. */
static int take_record(const struct rsvpdiag_record *record, void *arg)
{
	size_t len = rsvp_object_len(record->object);
	struct stored *stored = arg;

	if (len > sizeof(stored->record))
		return -EMSGSIZE;
	history_find(&stored->history,
		     memcpy(stored->record, record->object, len), len);
	if (!record->lifetime || record->lifetime > LIFETIME)
		stored->lifetime = record->lifetime;
	return 0;
}

/* Returns false if there is no entry, or the record has gone on to another LSP ID. */
static bool load(struct rsvpdiag *table, const struct path *path,
		 struct stored *stored)
{
	const struct rsvpdiag_history_sender *sender;
	struct rsvpdiag_key key = key_of(path);

	*stored = (struct stored){ .path.key = key, .lifetime = LIFETIME };
	if (!table || rsvpdiag_get(table, &key, take_entry, stored))
		return false;
	rsvpdiag_record_get(table, &key, take_record, stored);
	stored->sender = rsvpdiag_history_find(&stored->history, key.sender);
	if (stored->sender < 0)
		return true;
	sender = &stored->history.senders[stored->sender];
	return !sender->state || object_equal(sender->object, key.sender);
}

/*
 * A learner keeps no record of an LSP that has only come up, and takes one that it
 * finds for the whole story. So the story must begin with that.
 */
static bool begin_story(struct rsvpdiag *table, const struct stored *stored)
{
	struct path_times times;

	if ((stored->sender >= 0 &&
	     stored->history.senders[stored->sender].state) ||
	    !times_find(&times, stored->objects, stored->path.objects_len))
		return true;
	return times.state && times.state <= RSVPDIAG_HISTORY_DOWN &&
	       !rsvpdiag_history_add(table, &stored->path,
				     &(struct rsvpdiag_history_event){
					     .time = times.since * SECOND,
					     .type = times.state },
				     stored->lifetime);
}

static bool add(struct rsvpdiag *table, const struct stored *stored,
		const struct rsvpdiag_history_event *event)
{
	return begin_story(table, stored) &&
	       !rsvpdiag_history_add(table, &stored->path, event,
				     stored->lifetime);
}

static bool renew(struct rsvpdiag *table, const struct stored *stored)
{
	return !rsvpdiag_record_push(
		table,
		&(struct rsvpdiag_record){ .session = stored->path.key.session,
					   .object = stored->record,
					   .vrf = stored->path.key.vrf,
					   .lifetime = stored->lifetime });
}

static bool has_open_black_hole(const struct stored *stored)
{
	unsigned int losses = 0;

	for_each_event(event, &stored->history)
		if (event->sender == stored->sender)
			losses = losses_after(event, losses);
	return losses & 1U << RSVPDIAG_HISTORY_BLACK_HOLE;
}

static bool has_return(const struct stored *stored,
		       const struct rsvpdiag_addr *source)
{
	for_each_event(event, &stored->history) {
		if (shows_return(event) && same_addr(&event->other, source))
			return true;
	}
	return false;
}

void returns_note(struct returns *returns, const struct path *path,
		  const struct rsvpdiag_addr *source)
{
	struct tail *tail = tail_for(returns, tail_of(path, source));
	const struct rsvpdiag_history_event event = {
		.type = RSVPDIAG_HISTORY_PROBE_RETURNED,
		.node = tail->key.address,
		.other = *source,
	};
	struct stored stored;
	bool ends_outage;

	if (!load(returns->table, path, &stored))
		return;
	ends_outage = has_open_black_hole(&stored);
	if (!ends_outage && clock_now() < tail->renew_at)
		return;
	if (ends_outage || !has_return(&stored, source) ?
		    add(returns->table, &stored, &event) :
		    renew(returns->table, &stored))
		tail->renew_at = renewal_of(LIFETIME);
}

void returns_note_black_hole(struct returns *returns, const struct path *path,
			     const struct rsvpdiag_addr *source)
{
	const struct rsvpdiag_history_event event = {
		.type = RSVPDIAG_HISTORY_BLACK_HOLE,
		.node = session_address(path->query->session),
		.other = *source,
		.value = path->probe.returned_before ? AFTER_RETURNS : 0,
	};
	struct stored stored;

	if (!load(returns->table, path, &stored))
		return;
	if (has_open_black_hole(&stored))
		renew(returns->table, &stored);
	else
		add(returns->table, &stored, &event);
}
