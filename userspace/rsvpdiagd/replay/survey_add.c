// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Taking notes. survey_verdict.c draws the conclusions. */
#include "nearness.h"
#include "objects/names.h"
#include "objects/route.h"
#include "survey_note.h"

/* The first node may be this one, by an address that we were not given. */
static void note_own_path(const struct subject *subject, const struct rx *rx,
			  struct note *whole)
{
	struct span nodes = route_nodes(rx_find(rx, RSVP_CLASS_EXPLICIT_ROUTE));
	struct route_node node;

	whole->order = whole->order ?: subject->survey->n_paths;
	whole->sender.sent_from = rx->hop.addr;
	if (route_take(&nodes, &node))
		whole->sender.sent_to = node.addr;
	while (route_take(&nodes, &node)) {
		struct note *note = note_get(subject, node.addr);

		if (note && node.addr.len)
			note->hop.downstream = true;
	}
}

static void note_hop(const struct subject *subject, const struct rx *rx,
		     struct sender_note *sender)
{
	struct note *note = note_get(subject, rx->hop.addr);
	const struct survey *survey = subject->survey;

	if (!note)
		return;
	if (!note->order) {
		sender->n_hops++;
		note->order = survey->n_paths;
		note->hop.first = survey->now;
		note->hop.nearness = nearness_to(rx->node, &note->addr);
	}
	note->hop.last = survey->now;
	note->hop.heard |= survey->direction != FRAME_TRANSIT;
	if (!sender->nearest ||
	    note->hop.nearness > sender->nearest->hop.nearness)
		sender->nearest = note;
}

static void note_path(struct subject subject, const struct rx *rx)
{
	struct note *whole;

	if (!subject_take_sender(&subject, rx))
		return;
	subject.survey->n_paths++;
	whole = note_get(&subject, NO_ROUTER);
	if (whole && rx->sent)
		note_own_path(&subject, rx, whole);
	else if (whole)
		note_hop(&subject, rx, &whole->sender);
}

static void note_answer(const struct subject *subject, const struct rx *rx)
{
	struct note *note = note_get(subject, rx->dst);

	if (note && rx->sent)
		note->hop.answered = subject->survey->now;
	else if (note)
		note->hop.answered_by_other = subject->survey->now;
	if (note && rx->sent && note->order && !note->hop.heard)
		subject->survey->to_node |= 1U << FRAME_TRANSIT;
}

/* A Resv or PathErr that names no sender answers them all. */
static void note_answers(struct subject all, const struct rx *rx)
{
	const struct rsvp_object *object;
	struct subject one = all;
	bool named = false;

	if (!rx->sent && !is_other_on_link(rx->node, &rx->dst, &rx->hop.addr))
		return;
	rsvp_for_each_object(object, rx->message->objects, rx->message->end) {
		if (object->class_num != RSVP_CLASS_FILTER_SPEC &&
		    object->class_num != RSVP_CLASS_SENDER_TEMPLATE)
			continue;
		named = true;
		if (sender_read(rx->key.object, object, &one.sender))
			note_answer(&one, rx);
	}
	if (!named)
		note_answer(&all, rx);
}

static void note_direction(struct survey *survey, const struct rx *rx)
{
	if (survey->direction == FRAME_UNKNOWN)
		return;
	survey->has_overheard |= survey->direction == FRAME_TRANSIT;
	if (rx->sent)
		survey->from_node |= 1U << survey->direction;
	else if (rx_owns(rx, rx->dst) || (survey->direction == FRAME_IN &&
					  !addr_is_multicast(&rx->dst)))
		survey->to_node |= 1U << survey->direction;
}

void survey_add(struct survey *survey, const struct rx *rx)
{
	u8 type = rx->message->header->type;

	note_direction(survey, rx);
	if (!rx->key.object)
		return;
	survey->node_seen |= rx->sent;
	survey->node_depths |= (unsigned int)rx->sent << rx->packet->n_tunnels;
	if (type == RSVP_MSG_PATH)
		note_path(subject_of_session(survey, rx), rx);
	else if (type == RSVP_MSG_RESV || type == RSVP_MSG_PATH_ERR)
		note_answers(subject_of_session(survey, rx), rx);
}
