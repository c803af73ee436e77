// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Writing events to a session's record. The sink is the only store, so each event
 * reads the record and writes it back. A path that has only come up needs none.
 */
#include "objects/history.h"
#include "objects/lsp.h"
#include "objects/names.h"
#include "state.h"

/* While a session lives, its record is given this much more, and renewed. */
#define RENEWAL (3600 * SECOND)
#define WHILE_LIVE (2 * RENEWAL)

/* @history points into @object. */
struct stored_history {
	struct rsvpdiag_history history;
	uint32_t object[RSVPDIAG_HISTORY_MAX_LEN / 4];
};

static int take_record(const struct rsvpdiag_record *record, void *arg)
{
	struct stored_history *stored = arg;
	size_t len = earlier(rsvp_object_len(record->object),
			     sizeof(stored->object));

	rsvpdiag_history_decode(&stored->history,
				memcpy(stored->object, record->object, len),
				len);
	return 0;
}

static bool keeps_records(const struct learner *learner)
{
	return learner->sink.record && learner->settings.remember;
}

static bool load(const struct learner *learner, const struct learned_path *path,
		 struct stored_history *stored)
{
	struct rsvpdiag_key key = path_key(path);

	stored->history = (struct rsvpdiag_history){};
	if (keeps_records(learner))
		learner->sink.record_get(learner->sink.context, &key,
					 take_record, stored);
	return stored->history.n_events;
}

static bool is_live(const struct learned_session *session)
{
	const struct learned_path *path;

	for_each_path(path, session) {
		if (!path->noted.has_ended)
			return true;
	}
	return false;
}

static void store(struct learner *learner, struct learned_session *session,
		  const struct rsvpdiag_history *history)
{
	uint32_t object[RSVPDIAG_HISTORY_MAX_LEN / 4];
	msec_t extra = is_live(session) ? WHILE_LIVE / SECOND : 0;
	struct rsvpdiag_record record = {
		.session = session->object,
		.object = object,
		.vrf = session->key.vrf,
		.lifetime = earlier(learner->settings.remember + extra,
				    RSVP_DIAG_MAX_LIFETIME),
	};

	if (!keeps_records(learner) ||
	    rsvpdiag_history_encode(history, object) < 0)
		return;
	learner->sink.record(learner->sink.context, &record);
	session->record_due = learner->now + RENEWAL;
}

void record_renew(struct learner *learner, struct learned_path *path)
{
	struct stored_history stored;

	path->session->record_due = NEVER;
	if (load(learner, path, &stored))
		store(learner, path->session, &stored.history);
}

void record_read(struct learner *learner, struct learned_path *path,
		 record_fn *fn)
{
	struct stored_history stored;
	int sender;

	if (!load(learner, path, &stored))
		return;
	if (path->session->record_due == NEVER)
		path->session->record_due = learner->now;
	sender = rsvpdiag_history_find(&stored.history, path->sender);
	if (sender >= 0)
		fn(learner, path, &stored.history, sender);
}

static struct rsvpdiag_history_sender describe(const struct learner *learner,
					       const struct learned_path *path,
					       struct rsvpdiag_history *history)
{
	const struct block *source = first_block(path, PATH_IN) ?:
					     first_block(path, PATH_OUT);
	struct rsvpdiag_history_sender sender = {
		.phop = path->noted.hops[0],
		.next_hop = path->noted.hops[1],
		.refresh = earlier(path_refresh_ms(learner, path) / SECOND,
				   UINT16_MAX),
	};
	struct span name = {};

	put_copy(sender.object, path->sender);
	if (source) {
		name = lsp_name(
			block_find(source, RSVP_CLASS_SESSION_ATTRIBUTE));
		sender.leaf =
			lsp_leaf(block_find(source, RSVP_CLASS_S2L_SUB_LSP));
	}
	if (name.len) {
		history->name = (const char *)name.data;
		history->name_len = name.len;
	}
	return sender;
}

static void tell(struct learner *learner, const struct learned_path *path,
		 const struct rsvpdiag_history *history,
		 struct rsvpdiag_history_event noted)
{
	noted.count = 1;
	noted.last = noted.time;
	learner_raise(learner, &(struct learn_event){ .type = LEARN_UP_OR_DOWN,
						      .key = path_key(path),
						      .history = history,
						      .noted = &noted });
}

/* Without a record, the event is all there is to tell. */
static bool is_first_up(const struct learned_path *path,
			const struct rsvpdiag_history_event *event)
{
	return event->type == RSVPDIAG_HISTORY_UP && !path->noted.state &&
	       path->session->record_due == NEVER;
}

static bool is_worth_a_log_line(const struct rsvpdiag_history_event *event)
{
	return event->type >= RSVPDIAG_HISTORY_NOT_FORWARDING &&
	       event->type <= RSVPDIAG_HISTORY_ADJACENT;
}

void record_event(struct learner *learner, struct learned_path *path,
		  const struct rsvpdiag_history_event *event)
{
	const struct rsvpdiag_history_event so_far = {
		.time = path->noted.since,
		.type = path->noted.state,
	};
	bool is_kept = !is_first_up(path, event);
	struct rsvpdiag_history_sender sender;
	struct stored_history stored;
	struct rsvpdiag_history *history = &stored.history;
	bool is_news;
	int index;

	if (is_kept)
		load(learner, path, &stored);
	else
		*history = (struct rsvpdiag_history){};
	sender = describe(learner, path, history);
	index = rsvpdiag_history_find(history, path->sender);
	if (index < 0 && so_far.type)
		index = rsvpdiag_history_note(history, &sender, &so_far);
	is_news = index < 0 || history->senders[index].state != event->type;
	if (rsvpdiag_history_note(history, &sender, event) < 0)
		return;
	if (is_kept)
		store(learner, path->session, history);
	if ((is_news && event_is_state(event)) || is_worth_a_log_line(event))
		tell(learner, path, history, *event);
}

void record_amend_stop(struct learner *learner, struct learned_path *path,
		       uint8_t about, uint32_t value)
{
	struct rsvpdiag_history_event *last = NULL;
	struct stored_history stored;
	int sender;

	load(learner, path, &stored);
	sender = rsvpdiag_history_find(&stored.history, path->sender);
	for (unsigned int i = 0; i < stored.history.n_events; i++) {
		struct rsvpdiag_history_event *event =
			&stored.history.events[i];

		if (event->type == RSVPDIAG_HISTORY_STOPPED &&
		    event->about == about && event->sender == sender &&
		    (!last || event->last > last->last))
			last = event;
	}
	if (!last)
		return;
	last->value = value;
	store(learner, path->session, &stored.history);
}
