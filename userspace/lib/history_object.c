// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The HISTORY object; rsvpdiag_history(3) draws it. Senders and events have a fixed
 * size. Addresses and text follow them as values, each stored once.
 */
#include <errno.h>
#include <rsvpdiag_history.h>
#include <sys/param.h>

#include "proto/identity.h"
#include "span.h"

/* A reference counts the values from 1, and is 0 for none. */
#define MAX_VALUES UINT8_MAX
#define VALUE_HEADER_LEN 2
#define USER_HEADER_LEN 7
#define USER_KEPT_LEN (USER_HEADER_LEN + 64)
#define LONGEST_SPAN 0xffffff

struct wire_opening {
	struct rsvp_object object;
	__be32 enterprise;
	u8 n_senders;
	u8 n_events;
	u8 n_values;
	u8 name;
};

struct wire_sender {
	u8 since[6];
	u8 state;
	u8 object;
	u8 phop;
	u8 next_hop;
	u8 leaf;
	u8 reserved;
	u8 flaps[2];
	u8 refresh[2];
};

struct wire_event {
	u8 time[6];
	u8 type;
	u8 about_and_sender;
	u8 count[2];
	u8 span[3];
	u8 node;
	u8 other;
	u8 user;
	u8 value[4];
};

/* @rest is the room that is left when writing, and what is unread when reading. */
struct values {
	struct span each[MAX_VALUES + 1];
	unsigned int count;
	struct span rest;
};

static void put_number(u8 *to, size_t len, u64 number)
{
	for (; len--; number >>= 8)
		to[len] = number;
}

static u64 get_number(const u8 *from, size_t len)
{
	u64 number = 0;

	while (len--)
		number = number << 8 | *from++;
	return number;
}

#define PUT(field, number) put_number(field, sizeof(field), number)
#define GET(field) get_number(field, sizeof(field))

/* The longest value of at least @least octets with which @data opens, or 0 */
static u8 find_value(const struct values *values, const void *data, size_t len,
		     size_t least)
{
	u8 found = 0;

	for (unsigned int i = 1; i <= values->count; i++) {
		struct span value = values->each[i];

		if (value.len >= least && value.len <= len &&
		    !memcmp(value.data, data, value.len)) {
			found = i;
			least = value.len;
		}
	}
	return found;
}

/* Returns the reference, which is 0 if there is no room. */
static u8 put_value(struct values *values, const void *data, size_t len)
{
	u8 found = find_value(values, data, len, len), *to;

	if (found || !len)
		return found;
	to = (u8 *)span_take(&values->rest, VALUE_HEADER_LEN + len);
	if (!to)
		return 0;
	put_number(to, VALUE_HEADER_LEN, len);
	to = memcpy(to + VALUE_HEADER_LEN, data, len);
	values->each[++values->count] = (struct span){ to, len };
	return values->count;
}

static u8 put_address(struct values *values, const struct rsvpdiag_addr *addr)
{
	return put_value(values, addr->bytes,
			 MIN(addr->len, sizeof(addr->bytes)));
}

static size_t user_len(const struct rsvpdiag_user_error *user)
{
	return USER_HEADER_LEN +
	       MIN(user->description_len, RSVPDIAG_USER_ERROR_MAX_DESCRIPTION);
}

/* A description that does not fit is cut short, and its repeats share the cut. */
static u8 put_user(struct values *values,
		   const struct rsvpdiag_user_error *user)
{
	u8 value[USER_HEADER_LEN + RSVPDIAG_USER_ERROR_MAX_DESCRIPTION], found;
	size_t len = user_len(user);

	put_number(value, 4, user->enterprise);
	value[4] = user->sub_org;
	put_number(value + 5, 2, user->value);
	if (user->description_len)
		memcpy(value + USER_HEADER_LEN, user->description,
		       len - USER_HEADER_LEN);
	found = put_value(values, value, len);
	if (!found && values->rest.len >= VALUE_HEADER_LEN + USER_HEADER_LEN)
		found = put_value(values, value,
				  values->rest.len - VALUE_HEADER_LEN);
	return found ?: find_value(values, value, len, USER_HEADER_LEN);
}

static u8 put_template(struct values *values,
		       const struct rsvpdiag_history_sender *sender)
{
	return put_value(values, sender->object,
			 MIN(rsvpdiag_object_len(sender->object),
			     sizeof(sender->object)));
}

static void put_sender(struct wire_sender *out, struct values *values,
		       const struct rsvpdiag_history_sender *sender)
{
	out->object = put_template(values, sender);
	if (!out->object)
		return;
	PUT(out->since, sender->since);
	out->state = sender->state;
	out->phop = put_address(values, &sender->phop);
	out->next_hop = put_address(values, &sender->next_hop);
	out->leaf = put_address(values, &sender->leaf);
	PUT(out->flaps, MIN(sender->flaps, UINT16_MAX));
	PUT(out->refresh, sender->refresh);
}

static void put_event(struct wire_event *out, struct values *values,
		      const struct rsvpdiag_history_event *event)
{
	u64 span = (MAX(event->last, event->time) - event->time) / 1000;

	PUT(out->time, event->time);
	out->type = event->type;
	out->about_and_sender = event->about << 4 | (event->sender & 0xf);
	PUT(out->count, MIN(event->count, UINT16_MAX));
	PUT(out->span, MIN(span, LONGEST_SPAN));
	out->node = put_address(values, &event->node);
	out->other = put_address(values, &event->other);
	PUT(out->value, event->value);
}

/* Write the newest @count events with their senders, but no descriptions. */
static void put_newest(struct wire_sender *senders, struct wire_event *events,
		       struct values *values,
		       const struct rsvpdiag_history *history,
		       unsigned int count)
{
	for (unsigned int i = history->n_events; count-- && i--;) {
		unsigned int sender = history->events[i].sender;

		if (sender < history->n_senders)
			put_sender(&senders[sender], values,
				   &history->senders[sender]);
		put_event(&events[i], values, &history->events[i]);
	}
}

/* The room to keep for the newest user-defined error */
static size_t user_room(const struct rsvpdiag_history *history)
{
	for (unsigned int i = history->n_events; i--;) {
		if (history->events[i].has_user)
			return VALUE_HEADER_LEN +
			       MIN(user_len(&history->events[i].user),
				   USER_KEPT_LEN);
	}
	return 0;
}

/* Values go in by their worth. Writing something twice costs no more room. */
static void put_lists(struct wire_sender *senders, struct values *values,
		      const struct rsvpdiag_history *history)
{
	struct wire_event *events = (void *)(senders + history->n_senders);
	size_t kept;

	put_newest(senders, events, values, history, 1);
	for (unsigned int i = 0; i < history->n_senders; i++) {
		if (history->senders[i].state == RSVPDIAG_HISTORY_DOWN)
			put_template(values, &history->senders[i]);
	}
	kept = MIN(user_room(history), values->rest.len);
	values->rest.len -= kept;
	put_newest(senders, events, values, history, history->n_events);
	for (unsigned int i = 0; i < history->n_senders; i++)
		put_sender(&senders[i], values, &history->senders[i]);
	values->rest.len += kept;
	for (unsigned int i = history->n_events; i--;) {
		if (history->events[i].has_user)
			events[i].user = put_user(values,
						  &history->events[i].user);
	}
}

static size_t lists_len(unsigned int n_senders, unsigned int n_events)
{
	return n_senders * sizeof(struct wire_sender) +
	       n_events * sizeof(struct wire_event);
}

int rsvpdiag_history_encode(const struct rsvpdiag_history *history,
			    void *buffer)
{
	struct values values = { .rest = { buffer, RSVPDIAG_HISTORY_MAX_LEN } };
	struct wire_opening opening = {
		.enterprise = htonl(RSVPDIAG_EVIDENCE_ENTERPRISE),
		.n_senders = history->n_senders,
		.n_events = history->n_events,
	};
	size_t len;

	if (history->n_senders > RSVPDIAG_HISTORY_SENDERS ||
	    history->n_events > RSVPDIAG_HISTORY_EVENTS ||
	    history->name_len > UINT8_MAX)
		return -EINVAL;
	memset(buffer, 0, RSVPDIAG_HISTORY_MAX_LEN);
	span_take(&values.rest, sizeof(opening) + lists_len(opening.n_senders,
							    opening.n_events));
	opening.name = put_value(&values, history->name, history->name_len);
	put_lists((void *)((u8 *)buffer + sizeof(opening)), &values, history);
	opening.n_values = values.count;
	len = roundup(RSVPDIAG_HISTORY_MAX_LEN - values.rest.len, 4);
	rsvp_object_init(&opening.object, len, RSVPDIAG_EVIDENCE_CLASS,
			 RSVPDIAG_HISTORY_CTYPE);
	memcpy(buffer, &opening, sizeof(opening));
	return len;
}

static bool get_values(struct values *values, unsigned int count)
{
	while (values->count < count) {
		const u8 *header = span_take(&values->rest, VALUE_HEADER_LEN);
		struct span *value = &values->each[++values->count];

		if (!header)
			return false;
		value->len = get_be16(header);
		value->data = span_take(&values->rest, value->len);
		if (!value->data)
			return false;
	}
	return true;
}

/* In these, a value that is absent or of the wrong length counts as none. */
static struct rsvpdiag_addr get_address(struct span value)
{
	struct rsvpdiag_addr addr = {};

	if (value.len == RSVP_ALEN4 || value.len == RSVP_ALEN6) {
		addr.len = value.len;
		memcpy(addr.bytes, value.data, value.len);
	}
	return addr;
}

static bool get_user(struct rsvpdiag_user_error *user, struct span value)
{
	const u8 *header = span_take(&value, USER_HEADER_LEN);

	if (!header || value.len > RSVPDIAG_USER_ERROR_MAX_DESCRIPTION)
		return false;
	user->enterprise = get_be32(header);
	user->sub_org = header[4];
	user->value = get_be16(header + 5);
	user->description = (const char *)value.data;
	user->description_len = value.len;
	return true;
}

static bool get_sender(struct rsvpdiag_history_sender *out,
		       const struct wire_sender *in, const struct span *values)
{
	struct span object = values[in->object];
	struct rsvpdiag_history_sender sender = {
		.phop = get_address(values[in->phop]),
		.next_hop = get_address(values[in->next_hop]),
		.leaf = get_address(values[in->leaf]),
		.refresh = GET(in->refresh),
		.state = in->state <= RSVPDIAG_HISTORY_CLOSED ? in->state : 0,
		.flaps = GET(in->flaps),
		.since = GET(in->since),
	};

	if (!object.len || object.len > sizeof(sender.object))
		return false;
	memcpy(sender.object, object.data, object.len);
	if (rsvp_sender_error((void *)sender.object, object.len))
		return false;
	*out = sender;
	return true;
}

static void get_event(struct rsvpdiag_history_event *event,
		      const struct wire_event *in, const struct span *values,
		      const u8 *sender_indexes)
{
	event->time = GET(in->time);
	event->last = event->time + GET(in->span) * 1000;
	event->count = GET(in->count);
	event->sender = sender_indexes[in->about_and_sender & 0xf];
	event->type = in->type;
	if (in->about_and_sender >> 4 <= RSVPDIAG_ABOUT_RESV_OUT)
		event->about = in->about_and_sender >> 4;
	event->value = GET(in->value);
	event->node = get_address(values[in->node]);
	event->other = get_address(values[in->other]);
	event->has_user = get_user(&event->user, values[in->user]);
}

/* A sender whose SENDER_TEMPLATE did not fit is left out. */
static void get_lists(struct rsvpdiag_history *history,
		      const struct wire_opening *opening,
		      const struct wire_sender *senders,
		      const struct span *values)
{
	const struct wire_event *events =
		(const void *)(senders + opening->n_senders);
	u8 indexes[RSVPDIAG_HISTORY_NO_SENDER + 1];

	memset(indexes, RSVPDIAG_HISTORY_NO_SENDER, sizeof(indexes));
	for (unsigned int i = 0; i < opening->n_senders; i++) {
		if (get_sender(&history->senders[history->n_senders],
			       &senders[i], values))
			indexes[i] = history->n_senders++;
	}
	history->n_events = opening->n_events;
	for (unsigned int i = 0; i < opening->n_events; i++)
		get_event(&history->events[i], &events[i], values, indexes);
	history->name = (const char *)values[opening->name].data;
	history->name_len = MIN(values[opening->name].len, UINT8_MAX);
}

int rsvpdiag_history_decode(struct rsvpdiag_history *history,
			    const void *object, size_t size)
{
	struct values values = { .rest = { object, size } };
	struct wire_opening opening = {};
	const void *lists;
	size_t len;

	*history = (struct rsvpdiag_history){};
	len = size < sizeof(opening.object) ? 0 : rsvpdiag_object_len(object);
	if (!len || len % 4 || !span_limit(&values.rest, len))
		return -EBADMSG;
	memcpy(&opening, object, MIN(len, sizeof(opening)));
	if (opening.object.class_num != RSVPDIAG_EVIDENCE_CLASS ||
	    opening.object.ctype != RSVPDIAG_HISTORY_CTYPE ||
	    ntohl(opening.enterprise) != RSVPDIAG_EVIDENCE_ENTERPRISE)
		return -ENOMSG;
	if (!span_take(&values.rest, sizeof(opening)) ||
	    opening.n_senders > RSVPDIAG_HISTORY_SENDERS ||
	    opening.n_events > RSVPDIAG_HISTORY_EVENTS)
		return -EBADMSG;
	lists = span_take(&values.rest,
			  lists_len(opening.n_senders, opening.n_events));
	if (!lists || !get_values(&values, opening.n_values))
		return -EBADMSG;
	get_lists(history, &opening, lists, values.each);
	return len;
}
