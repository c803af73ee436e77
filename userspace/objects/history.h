/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The events of a history in words, and what the programs read from it alike. */
#ifndef OBJECTS_HISTORY_H
#define OBJECTS_HISTORY_H

#include <rsvpdiag_history.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/json.h"
#include "objects/blind_spots.h"
#include "objects/wire.h"

/* Room for a SESSION_ATTRIBUTE with any name, and an S2L_SUB_LSP */
struct remembered_objects {
	u32 data[(8 + 256 + 20) / 4];
};

#define for_each_event(each, history)                                         \
	for (const struct rsvpdiag_history_event *(each) = (history)->events; \
	     (each) < (history)->events + (history)->n_events; (each)++)

/* Read the first among @len aligned octets of objects. Without one it is empty. */
bool history_find(struct rsvpdiag_history *history, const void *objects,
		  size_t len);

/*
 * The index of the sender of a live path with these @objects, or -ENOENT. If it has
 * never changed and so has no record, its first event is made from its TIMES.
 */
int history_add_live(struct rsvpdiag_history *history, const void *sender,
		     const void *objects, size_t len);

/* A path that stands for one of its senders, to match and print as a live one */
struct rsvpdiag_path history_path(const struct rsvpdiag_history *history,
				  unsigned int sender, const void *session,
				  uint32_t vrf,
				  struct remembered_objects *objects);

/* What brought on the DOWN or CLOSED @event at this node, or NULL */
const struct rsvpdiag_history_event *
history_reason(const struct rsvpdiag_history *history,
	       const struct rsvpdiag_history_event *event);

/* Has a later event of its sender ended the trouble that @event began? */
bool event_is_over(const struct rsvpdiag_history *history,
		   const struct rsvpdiag_history_event *event);

/* The error of a refusal or a preemption */
struct rsvpdiag_last_error
event_error(const struct rsvpdiag_history_event *event);

struct rsvpdiag_history_event event_of_gap(struct gap gap);

/* "up", "torn-down"; "unknown" for a type that is newer than we are */
const char *event_name(unsigned int type);

/* What the node did or saw, with no subject and no full stop. Text is escaped. */
void event_print(FILE *out, const struct rsvpdiag_history_event *event);

/* A new object; rsvpctl-decode(8) lists the keys. */
json_t *event_json(const struct rsvpdiag_history_event *event);

/* Add the keys of an ERROR_SPEC but for its node, and those of @user unless NULL. */
void put_error_fields(json_t *json, u8 flags, u8 code, u16 value,
		      const struct rsvpdiag_user_error *user);

/* A time of day in RFC 3339, to the millisecond; as span_text() is used */
struct moment_text {
	char s[TIME_TEXT_MAX];
};

struct moment_text moment_text(uint64_t time);
void put_moment(json_t *json, const char *key, uint64_t time);

/* "Admission control failure (Requested bandwidth unavailable)" */
void error_print_code(FILE *out, unsigned int code, unsigned int value);

/* "error 7 of enterprise 32473", and its description in quotes */
void error_print_user(FILE *out, const struct rsvpdiag_user_error *user);

static inline bool event_is_state(const struct rsvpdiag_history_event *event)
{
	return event->type <= RSVPDIAG_HISTORY_CLOSED;
}

static inline bool event_does_harm(const struct rsvpdiag_history_event *event)
{
	return event->type >= RSVPDIAG_HISTORY_REFUSED &&
	       event->type <= RSVPDIAG_HISTORY_LINK_DOWN &&
	       event->type != RSVPDIAG_HISTORY_RESUMED;
}

static inline bool event_is_error(const struct rsvpdiag_history_event *event)
{
	return event->type == RSVPDIAG_HISTORY_REFUSED ||
	       event->type == RSVPDIAG_HISTORY_PREEMPTED;
}

static inline bool
event_is_about_input(const struct rsvpdiag_history_event *event)
{
	return event->about == RSVPDIAG_ABOUT_PATH_IN ||
	       event->about == RSVPDIAG_ABOUT_RESV_IN;
}

static inline bool
event_is_about_path(const struct rsvpdiag_history_event *event)
{
	return event->about == RSVPDIAG_ABOUT_PATH_IN ||
	       event->about == RSVPDIAG_ABOUT_PATH_OUT;
}

static inline u8 event_error_code(const struct rsvpdiag_history_event *event)
{
	return event->value >> 16;
}

static inline u16 event_error_value(const struct rsvpdiag_history_event *event)
{
	return event->value;
}

static inline u32 event_label(const struct rsvpdiag_history_event *event)
{
	return event->value & 0xfffff;
}

/* Does it say that packets are lost, though signalling may be well? */
static inline bool
event_loses_packets(const struct rsvpdiag_history_event *event)
{
	return event->type == RSVPDIAG_HISTORY_NOT_FORWARDING ||
	       event->type == RSVPDIAG_HISTORY_SKIPPED ||
	       event->type == RSVPDIAG_HISTORY_BLACK_HOLE;
}

#endif /* OBJECTS_HISTORY_H */
