// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/learned.h"

#include <errno.h>

#include "objects/heartbeat.h"
#include "objects/history.h"
#include "objects/times.h"

/* Take the whole body. Another enterprise may use the class, and is given in hex. */
static bool take_as(struct body *body, const char *name, bool is_ours)
{
	if (is_ours)
		put_name(body->json, "name", name);
	else
		put_hex(body->json, "hex", body->rest.data, body->rest.len);
	body->rest.len = 0;
	return is_ours;
}

static void put_known_time(json_t *json, const char *key, u32 seconds)
{
	char text[TIME_TEXT_MAX];

	if (seconds)
		put_name(json, key, time_format(seconds, 0, 0, text));
}

const char *read_heartbeat(struct body *body)
{
	size_t len = rsvp_object_len(body->object);
	struct heartbeat beat;

	if (!take_as(body, "HEARTBEAT",
		     heartbeat_find(&beat, body->object, len)))
		return NULL;
	put_number(body->json, "time", beat.time);
	put_number(body->json, "watched", beat.watched);
	put_number(body->json, "refresh", beat.refresh);
	put_known_addr(body->json, "router4", &beat.router4);
	put_known_addr(body->json, "router6", &beat.router6);
	if (beat.down_links)
		put_number(body->json, "down_links", beat.down_links);
	return NULL;
}

static void put_sender(json_t *json,
		       const struct rsvpdiag_history_sender *sender,
		       object_json_fn *nested)
{
	if (sender->state) {
		put_name(json, "state", event_name(sender->state));
		put_moment(json, "since", sender->since);
	}
	put_number(json, "flaps", sender->flaps);
	put_number(json, "refresh", sender->refresh);
	put_known_addr(json, "phop", &sender->phop);
	put_known_addr(json, "next_hop", &sender->next_hop);
	put_known_addr(json, "leaf", &sender->leaf);
	json_object_set_new(json, "sender",
			    nested((const void *)sender->object));
}

static void put_history(json_t *json, const struct rsvpdiag_history *history,
			object_json_fn *nested)
{
	json_t *senders = put_array(json, "senders");
	json_t *events = put_array(json, "events");

	if (history->name_len)
		put_text(json, "session_name", history->name,
			 history->name_len);
	for (unsigned int i = 0; i < history->n_senders; i++)
		put_sender(append_object(senders), &history->senders[i],
			   nested);
	for_each_event(event, history) {
		json_t *item = event_json(event);

		if (event->sender < history->n_senders)
			put_number(item, "sender_index", event->sender);
		json_array_append_new(events, item);
	}
}

const char *read_history_with(struct body *body, object_json_fn *nested)
{
	struct rsvpdiag_history history;
	int result = rsvpdiag_history_decode(&history, body->object,
					     rsvp_object_len(body->object));

	if (result == -EBADMSG)
		return "bad length in HISTORY";
	if (take_as(body, "HISTORY", result > 0))
		put_history(body->json, &history, nested);
	return NULL;
}

const char *read_times(struct body *body)
{
	static const char *const keys[SIGNALLED_WAYS] = {
		"heard_path",
		"sent_path",
		"heard_resv",
		"sent_resv",
	};
	size_t len = rsvp_object_len(body->object);
	struct path_times times;

	if (!take_as(body, "TIMES", times_find(&times, body->object, len)))
		return NULL;
	if (times.state)
		put_name(body->json, "state", event_name(times.state));
	put_known_time(body->json, "since", times.since);
	for (int i = 0; i < SIGNALLED_WAYS; i++)
		put_known_time(body->json, keys[i], times.last[i]);
	return NULL;
}

const char *read_blind_spots(struct body *body)
{
	size_t len = rsvp_object_len(body->object);
	json_t *json = body->json, *gaps;
	struct blind_spots spots;

	if (!take_as(body, "BLIND_SPOTS",
		     blind_spots_find(&spots, body->object, len)))
		return NULL;
	put_known_time(json, "written", spots.written);
	put_known_time(json, "began", spots.began);
	put_known_time(json, "spoke", spots.spoke);
	put_known_time(json, "unusable_until", spots.unusable_until);
	if (*spots.unusable_reason)
		put_text(json, "unusable_reason", spots.unusable_reason,
			 strlen(spots.unusable_reason));
	gaps = put_array(json, "gaps");
	for (unsigned int i = 0; i < spots.n_gaps; i++) {
		json_t *gap = append_object(gaps);

		put_known_time(gap, "from", spots.gaps[i].from);
		put_known_time(gap, "until", spots.gaps[i].until);
	}
	return NULL;
}
