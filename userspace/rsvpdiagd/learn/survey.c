// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <search.h>
#include <stdlib.h>
#include <sys/param.h>

#include "objects/names.h"
#include "objects/route.h"
#include "signalling.h"
#include "survey.h"

/* About 64 MiB. Past that, a Path is judged by its own objects. */
#define MAX_NOTES 400000
/* A Path crosses a whole network in less. */
#define CROSSING_TIME (2 * SECOND)

enum subject {
	OF_HOP,
	OF_SENDER,
};

/**
 * struct note - what is known of one address in one session
 * @addr: a router's, or a sender's
 * @subject: which of those
 * @answered: the node sent a Resv or PathErr to this hop
 * @answered_by_other: another router on the hop's link did
 * @downstream: the node's own Path goes there, after its next hop
 * @sent_from: for a sender: the hop address in the node's Path, if it sent one
 * @n_hops: for a sender: how many other routers sent its Path
 * @nearest: for a sender: the one of those that is nearest to the node
 * @nearness: as nearness() gives for this hop
 * @order: the number of this hop's first Path, or for a sender of the node's
 * @first: when this hop's first Path came, or NEVER
 * @last: and its last
 * @session: the masked SESSION
 */
struct note {
	struct rsvpdiag_addr addr;
	enum subject subject;
	bool answered;
	bool answered_by_other;
	bool downstream;
	struct rsvpdiag_addr sent_from;
	unsigned int n_hops;
	const struct note *nearest;
	int nearness;
	u64 order;
	msec_t first;
	msec_t last;
	uint32_t session[];
};

union note_buffer {
	struct note note;
	u8 room[sizeof(struct note) + RSVP_DIAG_MAX_SESSION_LEN];
};

static int compare_notes(const void *first, const void *second)
{
	const struct note *a = first, *b = second;

	return memcmp(&a->addr, &b->addr, sizeof(a->addr)) ?:
		       (int)a->subject - (int)b->subject   ?:
		       object_compare(a->session, b->session);
}

/* The note, or else a blank one in @blank */
static struct note *note_find(const struct survey *survey,
			      const struct signalling *s, enum subject subject,
			      struct rsvpdiag_addr addr,
			      union note_buffer *blank)
{
	struct note **found;

	blank->note = (struct note){ .addr = addr,
				     .subject = subject,
				     .first = NEVER };
	put_copy(blank->note.session, s->key.object);
	found = tfind(blank, &survey->notes, compare_notes);
	return found ? *found : &blank->note;
}

/* Returns NULL if there is no room for a new one. */
static struct note *note_get(struct survey *survey, const struct signalling *s,
			     enum subject subject, struct rsvpdiag_addr addr)
{
	size_t size = sizeof(struct note) + rsvp_object_len(s->key.object);
	union note_buffer blank;
	struct note *note = note_find(survey, s, subject, addr, &blank);

	if (note != &blank.note)
		return note;
	note = survey->n_notes < MAX_NOTES ? malloc(size) : NULL;
	if (note && tsearch(memcpy(note, &blank, size), &survey->notes,
			    compare_notes)) {
		survey->n_notes++;
		return note;
	}
	free(note);
	return NULL;
}

/* A capture has no prefix lengths, so take a link to be at most a /24 or /64. */
static int link_bits(const struct rsvpdiag_addr *addr)
{
	return addr->len == RSVP_ALEN4 ? 24 : 64;
}

/* Could they be the two ends of a /30 or a /31? */
static bool are_a_pair(const struct rsvpdiag_addr *a,
		       const struct rsvpdiag_addr *b)
{
	int differing = 8 * (int)a->len - addr_shared_bits(a, b);
	u8 low = a->bytes[a->len - 1] & 3;

	return differing <= 1 ||
	       (differing == 2 && low + (b->bytes[a->len - 1] & 3) == 3 &&
		(low == 1 || low == 2));
}

/* Bits in common with an address of the node; all of them for a pair */
static int nearness(const struct signalling *s, const struct rsvpdiag_addr *hop)
{
	const struct node_address *own = node_nearest_address(s->node, hop, 0);

	if (!own)
		return -1;
	return are_a_pair(hop, &own->addr) ? 8 * (int)hop->len :
					     addr_shared_bits(hop, &own->addr);
}

/* If not, @other may be an address of the node that we were not given. */
static bool is_other_on_link(const struct signalling *s,
			     const struct rsvpdiag_addr *hop,
			     const struct rsvpdiag_addr *other)
{
	return addr_shared_bits(hop, other) >=
	       MIN(link_bits(hop), nearness(s, hop));
}

static bool owns(const struct signalling *s, struct rsvpdiag_addr addr)
{
	return addr.len && node_owns(s->node, &addr, 0);
}

static struct span route_in(const struct signalling *s, u8 class_num)
{
	return route_nodes(rsvp_message_find(s->message, class_num));
}

/* The first node may be this one, by an address that we were not given. */
static void note_downstream(struct survey *survey, const struct signalling *s)
{
	struct span nodes = route_in(s, RSVP_CLASS_EXPLICIT_ROUTE);
	struct route_node node;

	route_take(&nodes, &node);
	while (route_take(&nodes, &node)) {
		struct note *note = note_get(survey, s, OF_HOP, node.addr);

		if (note)
			note->downstream = true;
	}
}

static void note_hop(struct survey *survey, const struct signalling *s,
		     struct note *sender)
{
	struct note *hop = note_get(survey, s, OF_HOP, s->hop.addr);

	if (!hop)
		return;
	sender->n_hops += hop->first == NEVER;
	hop->order = hop->order ?: survey->n_paths;
	hop->first = earlier(hop->first, survey->now);
	hop->last = survey->now;
	hop->nearness = nearness(s, &hop->addr);
	if (!sender->nearest || hop->nearness > sender->nearest->nearness)
		sender->nearest = hop;
}

static struct rsvpdiag_addr origin_of(const struct signalling *s)
{
	union sender sender;

	if (!signalling_sender(s, signalling_template(s), &sender))
		return (struct rsvpdiag_addr){};
	return sender_address(&sender.object);
}

static void note_own_path(struct survey *survey, const struct signalling *s,
			  struct note *sender)
{
	sender->order = sender->order ?: survey->n_paths;
	sender->sent_from = s->hop.addr;
	note_downstream(survey, s);
}

/* One that is not is left for the learner to report. */
static bool is_usable(const struct signalling *s)
{
	return origin_of(s).len == s->hop.addr.len;
}

static void note_path(struct survey *survey, const struct signalling *s)
{
	struct note *sender = note_get(survey, s, OF_SENDER, origin_of(s));

	survey->n_paths++;
	if (sender && s->sent)
		note_own_path(survey, s, sender);
	else if (sender)
		note_hop(survey, s, sender);
}

static void note_answer(struct survey *survey, const struct signalling *s)
{
	struct note *hop = note_get(survey, s, OF_HOP, s->dst);

	if (hop && s->sent)
		hop->answered = true;
	else if (hop && is_other_on_link(s, &s->dst, &s->hop.addr))
		hop->answered_by_other = true;
}

void survey_add(struct survey *survey, const struct signalling *s)
{
	u8 type = s->message->header->type;

	survey->node_seen |= s->sent;
	if (type == RSVP_MSG_PATH && is_usable(s))
		note_path(survey, s);
	else if (type == RSVP_MSG_RESV || type == RSVP_MSG_PATH_ERR)
		note_answer(survey, s);
}

static bool has_passed_node(const struct signalling *s)
{
	struct span nodes = route_in(s, RSVP_CLASS_RECORD_ROUTE);
	struct route_node node;

	while (route_take(&nodes, &node)) {
		if (owns(s, node.addr))
			return true;
	}
	return owns(s, origin_of(s));
}

/* Who the Path says that it is for; none if it does not say. */
static struct rsvpdiag_addr addressee(const struct signalling *s)
{
	struct rsvpdiag_addr session = session_address(s->key.object);
	struct span nodes = route_in(s, RSVP_CLASS_EXPLICIT_ROUTE);
	struct route_node node;

	if (session.len && !same_addr(&s->dst, &session) && owns(s, s->dst))
		return s->dst;
	while (route_take(&nodes, &node) && route_node_is_exact(&node)) {
		if (!same_addr(&node.addr, &s->hop.addr))
			return node.addr;
	}
	return (struct rsvpdiag_addr){};
}

static bool is_for_another(const struct survey *survey,
			   const struct signalling *s,
			   struct rsvpdiag_addr next)
{
	union note_buffer blank;

	return next.len &&
	       (is_other_on_link(s, &s->hop.addr, &next) ||
		note_find(survey, s, OF_HOP, next, &blank)->downstream);
}

/* On the node's own link, it hears a multicast Path whoever else answers. */
static bool is_taken_by_another(const struct signalling *s,
				const struct note *hop)
{
	return hop->answered_by_other &&
	       !(addr_is_multicast(&s->dst) &&
		 hop->nearness >= link_bits(&hop->addr));
}

/* Hops that send one Path at the same time are in a row, but for a detour. */
static bool has_nearer_rival(const struct signalling *s, const struct note *hop,
			     const struct note *rival)
{
	return rival && hop->first != NEVER &&
	       rival->nearness > hop->nearness &&
	       rival->nearness >= link_bits(&rival->addr) &&
	       hop->first <= rival->last + CROSSING_TIME &&
	       rival->first <= hop->last + CROSSING_TIME &&
	       !rsvp_message_find(s->message, RSVP_CLASS_DETOUR);
}

/* Is the hop on none of the node's links, or on the one that the Path leaves by? */
static bool is_out_of_place(const struct signalling *s, const struct note *hop,
			    const struct note *sender)
{
	const struct node_address *own = node_nearest_address(s->node,
							      &hop->addr, 0);

	return hop->nearness < link_bits(&hop->addr) ||
	       (own && !addr_is_multicast(&s->dst) &&
		same_addr(&own->addr, &sender->sent_from));
}

/* A new Path passes the routers in order, though their refreshes need not. */
static bool guess_by_order(struct survey *survey, const struct note *hop,
			   const struct note *sender)
{
	survey->guess = hop->addr;
	survey->guess_taken = !sender->order || hop->order < sender->order;
	return survey->guess_taken;
}

/* The surest signs come first. */
bool survey_path_arrives(struct survey *survey, const struct signalling *s)
{
	union note_buffer no_hop, no_sender;
	struct rsvpdiag_addr next = addressee(s);
	const struct note *hop, *sender;

	if (!is_usable(s))
		return true;
	hop = note_find(survey, s, OF_HOP, s->hop.addr, &no_hop);
	if (hop->answered || owns(s, next)) {
		survey->node_seen = true;
		return true;
	}
	sender = note_find(survey, s, OF_SENDER, origin_of(s), &no_sender);
	if (has_passed_node(s) || is_for_another(survey, s, next) ||
	    is_taken_by_another(s, hop) ||
	    has_nearer_rival(s, hop, sender->nearest))
		return false;
	if (sender->n_hops + !!sender->order > 1 &&
	    is_out_of_place(s, hop, sender))
		return guess_by_order(survey, hop, sender);
	return true;
}

void survey_clear(struct survey *survey)
{
	tdestroy(survey->notes, free);
	*survey = (struct survey){};
}
