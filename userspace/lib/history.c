// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Adding an event to a history: repeats fold, and the oldest gives way. */
#include <errno.h>
#include <rsvpdiag_history.h>
#include <sys/param.h>

#include "history.h"
#include "proto/identity.h"

/* The LSP ID is the second half of the word after the address. */
static size_t without_lsp_id(u32 *copy, const void *object)
{
	size_t len = MIN(rsvpdiag_object_len(object), RSVPDIAG_BUILD_MAX);
	struct rsvp_object *sender = memcpy(copy, object, len);

	if (rsvp_sender_error(sender, len))
		return 0;
	rsvp_identity_mask(sender);
	if (sender->ctype == RSVP_CTYPE_LSP4 ||
	    sender->ctype == RSVP_CTYPE_LSP6 || rsvp_sender_is_p2mp(sender))
		copy[1 + rsvp_sender_form(sender->ctype)->alen / 4] = 0;
	return len;
}

bool history_same_sender(const void *a, const void *b)
{
	u32 first[RSVPDIAG_BUILD_MAX / 4], second[RSVPDIAG_BUILD_MAX / 4];
	size_t len = without_lsp_id(first, a);

	return len && without_lsp_id(second, b) == len &&
	       !memcmp(first, second, len);
}

int rsvpdiag_history_find(const struct rsvpdiag_history *history,
			  const void *object)
{
	for (unsigned int i = 0;
	     i < MIN(history->n_senders, RSVPDIAG_HISTORY_SENDERS); i++) {
		if (history_same_sender(history->senders[i].object, object))
			return i;
	}
	return -ENOENT;
}

/* One that has ended goes first, and one that has failed last. */
static int worth(const struct rsvpdiag_history_sender *sender)
{
	if (sender->state == RSVPDIAG_HISTORY_CLOSED)
		return -1;
	return sender->state == RSVPDIAG_HISTORY_DOWN;
}

static bool goes_sooner(const struct rsvpdiag_history_sender *a,
			const struct rsvpdiag_history_sender *b)
{
	return worth(a) == worth(b) ? a->since < b->since : worth(a) < worth(b);
}

static int add_sender(struct rsvpdiag_history *history)
{
	unsigned int index = 0;

	if (history->n_senders < RSVPDIAG_HISTORY_SENDERS) {
		index = history->n_senders++;
	} else {
		for (unsigned int i = 1; i < history->n_senders; i++) {
			if (goes_sooner(&history->senders[i],
					&history->senders[index]))
				index = i;
		}
	}
	for (unsigned int i = 0; i < history->n_events; i++) {
		if (history->events[i].sender == index)
			history->events[i].sender = RSVPDIAG_HISTORY_NO_SENDER;
	}
	history->senders[index] = (struct rsvpdiag_history_sender){};
	return index;
}

static void update_sender(struct rsvpdiag_history_sender *held,
			  const struct rsvpdiag_history_sender *sender)
{
	memmove(held->object, sender->object, sizeof(held->object));
	if (sender->phop.len)
		held->phop = sender->phop;
	if (sender->next_hop.len)
		held->next_hop = sender->next_hop;
	if (sender->leaf.len)
		held->leaf = sender->leaf;
	if (sender->refresh)
		held->refresh = sender->refresh;
}

static bool is_state(const struct rsvpdiag_history_event *event)
{
	return event->type <= RSVPDIAG_HISTORY_CLOSED;
}

static void enter_state(struct rsvpdiag_history_sender *sender,
			const struct rsvpdiag_history_event *event)
{
	sender->flaps += sender->state == RSVPDIAG_HISTORY_UP &&
			 event->type == RSVPDIAG_HISTORY_DOWN;
	sender->state = event->type;
	sender->since = event->time;
}

static bool same_address(const struct rsvpdiag_addr *a,
			 const struct rsvpdiag_addr *b)
{
	return a->len == b->len && !memcmp(a->bytes, b->bytes, a->len);
}

/* Descriptions are not compared, as a stored one may have been cut short. */
static bool repeats(const struct rsvpdiag_history_event *a,
		    const struct rsvpdiag_history_event *b)
{
	return a->type == b->type && a->about == b->about &&
	       a->value == b->value && same_address(&a->node, &b->node) &&
	       same_address(&a->other, &b->other) &&
	       a->has_user == b->has_user &&
	       (!a->has_user || (a->user.enterprise == b->user.enterprise &&
				 a->user.sub_org == b->user.sub_org &&
				 a->user.value == b->user.value));
}

/* Each of these begins or ends an outage too. */
static bool is_about_packets(const struct rsvpdiag_history_event *event)
{
	return event->type >= RSVPDIAG_HISTORY_NOT_FORWARDING &&
	       event->type <= RSVPDIAG_HISTORY_PROBE_RETURNED;
}

/* Nothing folds across a change of state, so each outage keeps its own events. */
static bool fold(struct rsvpdiag_history *history, unsigned int sender,
		 const struct rsvpdiag_history_event *event)
{
	for (unsigned int i = history->n_events; i--;) {
		struct rsvpdiag_history_event *held = &history->events[i];

		if (held->sender != sender)
			continue;
		if (is_state(held))
			break;
		if (repeats(held, event)) {
			held->count++;
			held->last = MAX(held->last, event->time);
			return true;
		}
		if (is_about_packets(held))
			break;
	}
	return false;
}

static void append(struct rsvpdiag_history *history, unsigned int sender,
		   struct rsvpdiag_history_event event)
{
	if (history->n_events == RSVPDIAG_HISTORY_EVENTS)
		memmove(history->events, history->events + 1,
			--history->n_events * sizeof(event));
	event.last = event.time;
	event.count = 1;
	event.sender = sender;
	history->events[history->n_events++] = event;
}

static bool is_address(const struct rsvpdiag_addr *addr)
{
	return !addr->len || addr->len == RSVP_ALEN4 || addr->len == RSVP_ALEN6;
}

static bool is_sound(const struct rsvpdiag_history_sender *sender,
		     const struct rsvpdiag_history_event *event)
{
	u32 copy[RSVPDIAG_BUILD_MAX / 4];

	return without_lsp_id(copy, sender->object) &&
	       is_address(&sender->phop) && is_address(&sender->next_hop) &&
	       is_address(&sender->leaf) && event->type &&
	       event->about <= RSVPDIAG_ABOUT_RESV_OUT &&
	       is_address(&event->node) && is_address(&event->other);
}

int rsvpdiag_history_note(struct rsvpdiag_history *history,
			  const struct rsvpdiag_history_sender *sender,
			  const struct rsvpdiag_history_event *event)
{
	struct rsvpdiag_history_sender *held;
	int index;

	if (!is_sound(sender, event) ||
	    history->n_senders > RSVPDIAG_HISTORY_SENDERS ||
	    history->n_events > RSVPDIAG_HISTORY_EVENTS)
		return -EINVAL;
	index = rsvpdiag_history_find(history, sender->object);
	if (index < 0)
		index = add_sender(history);
	held = &history->senders[index];
	update_sender(held, sender);
	if (event->type == held->state)
		return index;
	if (is_state(event))
		enter_state(held, event);
	if (is_state(event) || !fold(history, index, event))
		append(history, index, *event);
	return index;
}
