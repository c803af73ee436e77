/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the learner could not learn. It counts that, and tells its owner. */
#ifndef LEARN_EVENTS_H
#define LEARN_EVENTS_H

#include "base/clock.h"
#include "capture/packet.h"
#include "proto/wire.h"

enum learn_event_type {
	LEARN_OVER_LIMIT, /* a path did not fit */
	LEARN_PART_OVER_LIMIT, /* an update of a path did not fit */
	LEARN_UNUSABLE, /* a message was damaged or incomplete */
	LEARN_UNSEEN, /* an Srefresh named state that was never seen whole */
	LEARN_EVENT_TYPES
};

/**
 * struct learn_event - valid during the callback only
 * @type: what happened
 * @packet: with LEARN_UNUSABLE and LEARN_UNSEEN, the one at hand
 * @now: with LEARN_UNUSABLE, the learner's time
 * @header: likewise, that of the message, or NULL
 * @reason: likewise, what is wrong with it
 * @unknown_ids: with LEARN_UNSEEN, how many MESSAGE_IDs were unknown
 */
struct learn_event {
	enum learn_event_type type;
	const struct captured_packet *packet;
	msec_t now;
	const struct rsvp_header *header;
	const char *reason;
	unsigned int unknown_ids;
};

/**
 * struct learn_events - all zero at first
 * @counts: the events so far, by type
 * @listener: hears of each, unless it is NULL. LEARN_UNSEEN comes once an hour
 *	for each link, but sooner if this returns false to say that it had no
 *	room for it.
 * @context: for @listener
 */
struct learn_events {
	unsigned long counts[LEARN_EVENT_TYPES];
	bool (*listener)(const struct learn_event *event, void *context);
	void *context;
};

static inline bool events_raise(struct learn_events *events,
				const struct learn_event *event)
{
	events->counts[event->type]++;
	return !events->listener || events->listener(event, events->context);
}

/* Raise an event that has no details. */
static inline void events_count(struct learn_events *events,
				enum learn_event_type type)
{
	events_raise(events, &(struct learn_event){ .type = type });
}

#endif /* LEARN_EVENTS_H */
