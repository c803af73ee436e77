// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "base/devices.h"
#include "log.h"
#include "objects/history.h"
#include "objects/lsp.h"
#include "phrase.h"
#include "state_log.h"

/**
 * struct state_change - each pointer but the first two may be NULL
 * @news: as the learner told it
 * @event: the UP, DOWN or CLOSED, or the start or end of a loss of packets
 * @reason: what brought it on, or with an UP what brought on @outage
 * @outage: the DOWN that an UP ends
 */
struct state_change {
	const struct learn_event *news;
	const struct rsvpdiag_history_event *event;
	const struct rsvpdiag_history_event *reason;
	const struct rsvpdiag_history_event *outage;
};

static struct state_change change_of(const struct learn_event *news)
{
	const struct rsvpdiag_history *history = news->history;
	const struct rsvpdiag_history_event *last = history->events +
						    history->n_events - 1;
	struct state_change change = { .news = news, .event = last };

	if (!event_is_state(news->noted))
		return (struct state_change){ .news = news,
					      .event = news->noted };
	if (last->type != RSVPDIAG_HISTORY_UP) {
		change.reason = history_reason(history, last);
		return change;
	}
	for_each_event(each, history) {
		if (each != last && each->sender == last->sender &&
		    event_is_state(each))
			change.outage = each->type == RSVPDIAG_HISTORY_DOWN ?
						each :
						NULL;
	}
	if (change.outage)
		change.reason = history_reason(history, change.outage);
	return change;
}

static msec_t time_down(const struct state_change *change)
{
	return later(change->event->time - change->outage->time, 0);
}

static void print_change(FILE *out, const struct state_change *change)
{
	const struct rsvpdiag_history *history = change->news->history;
	struct span name = { (const u8 *)history->name, history->name_len };

	if (name.len) {
		fputs("LSP ", out);
		lsp_print_name(out, name, sizeof(struct name_text));
		putc(' ', out);
	}
	event_print(out, change->event);
	if (change->outage)
		fprintf(out, " after %s down", span_text(time_down(change)).s);
	if (change->reason) {
		fputs(": ", out);
		event_print(out, change->reason);
	}
	fputs("; ", out);
	print_key(out, &change->news->key);
}

static json_t *change_fields(const struct state_change *change)
{
	const struct rsvpdiag_history *history = change->news->history;
	const struct rsvpdiag_key *key = &change->news->key;
	json_t *fields = json_object();
	char vrf[IF_NAMESIZE];

	if (history->name_len)
		put_text(fields, "name", history->name, history->name_len);
	put_phrase(fields, "session", print_session, key->session);
	put_phrase(fields, "sender", print_sender, key->sender);
	if (key->vrf) {
		device_name(key->vrf, vrf);
		put_text(fields, "vrf", vrf, strlen(vrf));
	}
	if (change->outage)
		put_number(fields, "down_ms", time_down(change));
	if (!event_is_state(change->event))
		json_object_set_new(fields, "detail",
				    event_json(change->event));
	if (change->reason)
		json_object_set_new(fields, "reason",
				    event_json(change->reason));
	return fields;
}

static unsigned int level_of(const struct state_change *change)
{
	if (change->event->type == RSVPDIAG_HISTORY_DOWN ||
	    event_loses_packets(change->event))
		return LOG_WARNING;
	return change->outage || !event_is_state(change->event) ? LOG_NOTICE :
								  LOG_INFO;
}

void log_state(const struct learn_event *news)
{
	struct state_change change = change_of(news);
	struct timeval time = { change.event->time / SECOND,
				change.event->time % SECOND * 1000 };
	char *text = NULL;
	json_t *fields;
	size_t len;
	FILE *out;

	if (!log_state_admit(level_of(&change), news->now))
		return;
	out = open_memstream(&text, &len);
	if (!out)
		return;
	print_change(out, &change);
	fields = change_fields(&change);
	if (!fclose(out))
		log_event(level_of(&change), &time,
			  event_name(change.event->type), text, fields);
	json_decref(fields);
	free(text);
}
