// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Whether a Path reached the node. arrives() has the signs in their order. */
#include "nearness.h"
#include "objects/names.h"
#include "objects/route.h"
#include "survey_note.h"

/* A Path crosses a whole network in less. */
#define CROSSING_TIME (2 * SECOND)

/**
 * struct trial - one Path of another router
 * @rx: the message
 * @subject: its session and sender
 * @from: the note on its hop
 * @whole: the note on its sender
 * @answered: when the node last answered that hop for this sender
 * @answered_by_other: when another router did
 */
struct trial {
	const struct rx *rx;
	struct subject subject;
	struct note *from;
	struct note *whole;
	msec_t answered;
	msec_t answered_by_other;
};

/*
 * On a mirror port everything is for other hosts, the node included. On a bridge's
 * port, so is all that comes for the node, though its own messages go out there.
 */
bool survey_is_for_another_host(const struct survey *survey,
				enum frame_direction direction)
{
	if (direction != FRAME_TRANSIT)
		return false;
	if (!(survey->from_node & 1U << FRAME_OUT))
		return !survey->from_node;
	return survey->to_node != 1U << FRAME_TRANSIT;
}

static bool owns(const struct trial *t, struct rsvpdiag_addr addr)
{
	return addr.len && node_owns(t->rx->node, &addr, 0);
}

static struct span route_in(const struct trial *t, u8 class_num)
{
	return route_nodes(rx_find(t->rx, class_num));
}

static bool names_node(const struct trial *t, u8 route_class)
{
	struct span nodes = route_in(t, route_class);
	struct route_node node;

	while (route_take(&nodes, &node)) {
		if (owns(t, node.addr))
			return true;
	}
	return false;
}

/* Take the router that the explicit route must visit next, if it names one. */
static struct rsvpdiag_addr take_next(const struct trial *t, struct span *nodes)
{
	struct route_node node;

	while (route_take(nodes, &node) && route_node_is_exact(&node)) {
		if (!same_addr(&node.addr, &t->from->addr))
			return node.addr;
	}
	return NO_ROUTER;
}

/* The router before the node's next hop is the node, by whatever address. */
static bool is_addressed_to_node(const struct trial *t)
{
	struct rsvpdiag_addr session = session_address(t->subject.session);
	struct span nodes = route_in(t, RSVP_CLASS_EXPLICIT_ROUTE);
	struct rsvpdiag_addr next = take_next(t, &nodes);
	struct route_node after;

	if (session.len && !same_addr(&t->rx->dst, &session) &&
	    owns(t, t->rx->dst))
		return true;
	return owns(t, next) ||
	       (next.len && route_take(&nodes, &after) && after.addr.len &&
		same_addr(&after.addr, &t->whole->sender.sent_to));
}

/* Once another router answers in its place, the Path has moved away. */
static bool is_answered_by_node(const struct trial *t)
{
	return t->answered != LONG_AGO &&
	       (t->answered >= t->answered_by_other ||
		t->answered >= t->rx->learner->now);
}

static bool has_passed_node(const struct trial *t)
{
	return owns(t, sender_address(&t->subject.sender.object)) ||
	       names_node(t, RSVP_CLASS_RECORD_ROUTE);
}

static bool is_addressed_to_another(const struct trial *t)
{
	struct span nodes = route_in(t, RSVP_CLASS_EXPLICIT_ROUTE);
	struct rsvpdiag_addr next = take_next(t, &nodes);
	union note_buffer blank;

	return next.len &&
	       (is_other_on_link(t->rx->node, &t->from->addr, &next) ||
		names_node(t, RSVP_CLASS_EXPLICIT_ROUTE) ||
		note_find(&t->subject, next, &blank)->hop.downstream);
}

static bool is_on_a_link(const struct note *note)
{
	return note->hop.nearness >= addr_link_bits(&note->addr);
}

/* On the node's own link, it hears a multicast Path whoever else answers. */
static bool is_answered_by_another(const struct trial *t)
{
	return t->answered_by_other != LONG_AGO &&
	       !(addr_is_multicast(&t->rx->dst) && is_on_a_link(t->from));
}

/* Tunnels that the node's own messages are in too only carry the capture. */
static bool is_tunnelled_past(const struct trial *t)
{
	const struct captured_packet *packet = t->rx->packet;
	const struct tunnel *last;

	if (!(t->subject.survey->node_depths & ((1U << packet->n_tunnels) - 1)))
		return false;
	last = &packet->tunnels[packet->n_tunnels - 1];
	return !owns(t, addr_from(last->dst, last->alen));
}

/* Hops in a row begin together or go on side by side; a new route takes over. */
static bool send_together(const struct hop_note *a, const struct hop_note *b)
{
	return (a->first <= b->last && b->first <= a->last) ||
	       later(a->first, b->first) - earlier(a->first, b->first) <=
		       CROSSING_TIME;
}

static bool has_nearer_rival(const struct trial *t)
{
	const struct note *rival = t->whole->sender.nearest;

	if (rival && !rival->hop.heard &&
	    survey_is_for_another_host(t->subject.survey, FRAME_TRANSIT))
		return false;
	return rival && t->from->order && is_on_a_link(rival) &&
	       rival->hop.nearness > t->from->hop.nearness &&
	       send_together(&t->from->hop, &rival->hop) &&
	       !rx_find(t->rx, RSVP_CLASS_DETOUR);
}

static struct rsvpdiag_addr nearest_own(const struct trial *t,
					const struct note *note)
{
	const struct node_address *own;

	own = node_nearest_address(t->rx->node, &note->addr, 0);
	return own ? own->addr : NO_ROUTER;
}

/* Is the hop on none of the node's links, or on the one that the Path leaves by? */
static bool is_out_of_place(const struct trial *t)
{
	struct rsvpdiag_addr own = nearest_own(t, t->from);

	return !is_on_a_link(t->from) ||
	       (!addr_is_multicast(&t->rx->dst) &&
		same_addr(&own, &t->whole->sender.sent_from));
}

static bool guess(const struct trial *t, bool taken)
{
	t->subject.survey->guess = t->from->addr;
	t->subject.survey->guess_taken = taken;
	return taken;
}

/* A hop on a further link of the node may be a second way in. */
static bool lose_to_rival(const struct trial *t)
{
	struct rsvpdiag_addr own = nearest_own(t, t->from);
	struct rsvpdiag_addr rivals = nearest_own(t, t->whole->sender.nearest);

	if (!is_out_of_place(t) && !same_addr(&own, &rivals))
		guess(t, false);
	return false;
}

/*
 * A new Path passes the routers in order, though their refreshes need not. Only an
 * LSP's sender is likely to be an address of the node that we were not given.
 */
static bool seems_upstream(const struct trial *t)
{
	return !t->whole->order || t->from->order < t->whole->order ||
	       (t->whole->sender.n_hops == 1 &&
		!session_is_lsp(t->subject.session));
}

/* With no Path of its own, the node may lie beyond where this one stopped. */
static bool is_one_of_several(const struct trial *t)
{
	return !t->whole->order && t->whole->sender.n_hops > 1 &&
	       t->from->hop.nearness < 8 * (int)t->from->addr.len;
}

static bool judge_by_address(const struct trial *t)
{
	if (has_nearer_rival(t))
		return lose_to_rival(t);
	if (is_out_of_place(t) || is_one_of_several(t))
		return guess(t, seems_upstream(t));
	return true;
}

/* The surest signs come first. */
static bool arrives(const struct trial *t)
{
	if (is_addressed_to_node(t) || is_answered_by_node(t)) {
		t->subject.survey->node_seen = true;
		return true;
	}
	if (has_passed_node(t) || is_addressed_to_another(t) ||
	    is_answered_by_another(t) || is_tunnelled_past(t))
		return false;
	return judge_by_address(t);
}

/* Should some Path of this sender, from this hop or a later one, reach the node? */
static bool is_awaited(const struct trial *t)
{
	struct rsvpdiag_addr session = session_address(t->subject.session);

	if (has_passed_node(t))
		return false;
	if (t->whole->order)
		return t->from->order < t->whole->order;
	return same_addr(&t->rx->dst, &session) && owns(t, session);
}

static bool try_path(const struct trial *t)
{
	struct sender_note *sender = &t->whole->sender;
	bool taken = arrives(t), unreached;

	t->from->taken |= taken;
	t->whole->taken |= taken;
	unreached = sender->n_hops && !t->whole->taken &&
		    (sender->unreached || is_awaited(t));
	t->subject.survey->n_unreached += unreached - sender->unreached;
	sender->unreached = unreached;
	return taken;
}

bool survey_overheard(struct survey *survey, const struct rx *rx)
{
	struct subject all = subject_of_session(survey, rx);
	union note_buffer no_hop, no_sender, no_wildcard;
	struct trial t = { .rx = rx, .subject = all };
	u8 type = rx->message->header->type;
	const struct hop_note *wildcard;

	/* What is unusable is left for the learner to report. */
	if ((type != RSVP_MSG_PATH && type != RSVP_MSG_PATH_TEAR) ||
	    !subject_take_sender(&t.subject, rx))
		return false;
	t.from = note_find(&t.subject, rx->hop.addr, &no_hop);
	if (type == RSVP_MSG_PATH_TEAR)
		return t.from->order && !t.from->taken;
	if (!t.from->order)
		t.from->hop.nearness = nearness_to(rx->node, &rx->hop.addr);
	t.whole = note_find(&t.subject, NO_ROUTER, &no_sender);
	wildcard = &note_find(&all, rx->hop.addr, &no_wildcard)->hop;
	t.answered = later(t.from->hop.answered, wildcard->answered);
	t.answered_by_other = later(t.from->hop.answered_by_other,
				    wildcard->answered_by_other);
	return !try_path(&t);
}
