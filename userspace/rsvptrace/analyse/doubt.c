// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Whether a fault can be believed. A daemon that pushes its state knows it, but
 * a learner knows only what it has seen.
 */
#include "objects/names.h"
#include "review.h"

/* RFC 8370 section 3 */
#define LONGEST_REFRESH 1200

/* Would it have seen a Path with this period, even if some were lost? */
static bool has_watched(const struct watch *watch, unsigned int refresh)
{
	return watch->state == WATCH_NONE ||
	       (watch->state == WATCH_LIVE &&
		watch->seconds > (refresh ?: LONGEST_REFRESH) * 21 / 4);
}

/* State without evidence is not the learner's. */
static enum doubt doubt_of_hop(const struct hop *hop)
{
	if (hop_has_path(hop) && !hop->has_evidence)
		return DOUBT_NONE;
	if (hop->watch.state == WATCH_STALE)
		return DOUBT_LEARNER_STOPPED;
	return hop_says(hop, RSVPDIAG_EVIDENCE_UNCONFIRMED) ? DOUBT_UNCONFIRMED :
							      DOUBT_NONE;
}

/* Did the trace jump to @hop, or to one below it, over a hop that told nothing? */
static bool is_past_jump(const struct path *path, const struct finding *finding)
{
	if (finding->witness_beyond)
		return true;
	for (const struct hop *hop = finding->witness; hop > path->hops; hop--)
		if (hop->starts_reply && hop_has_path(hop))
			return true;
	return false;
}

/* A jump may land on an old route, a detour or another branch. */
static bool may_be_off_route(const struct path *path, const struct finding *finding)
{
	const struct hop *hop = finding->witness;

	if (!hop->has_evidence)
		return false;
	if (hop_object(hop, RSVP_CLASS_DETOUR))
		return true;
	if (finding->kind > NOT_SIGNALLING && hop->starts_reply && session_is_multipoint(path->query->session))
		return true;
	if (!is_past_jump(path, finding))
		return false;
	if (hop_says(hop, RSVPDIAG_EVIDENCE_PHOP_OVERDUE))
		return true;
	return session_is_multipoint(path->query->session) &&
	       finding->kind > NOT_SIGNALLING;
}

/* A previous hop that is out of date may have led the trace off the route. */
static enum doubt doubt_of_route(const struct path *path,
				 const struct finding *finding)
{
	const struct hop *first = finding->witness_beyond ? path->upstream->hops :
						    path->hops;

	for (const struct hop *hop = first; hop < finding->witness; hop++)
		if (doubt_of_hop(hop))
			return DOUBT_ROUTE;
	return may_be_off_route(path, finding) ? DOUBT_ROUTE : DOUBT_NONE;
}

/* A loop that lasts has Path messages going round it. */
static enum doubt doubt_of_loop(const struct finding *finding)
{
	for (const struct hop *hop = finding->other + 1; hop <= finding->hop; hop++)
		if (hop->starts_reply || hop_says(hop, RSVPDIAG_EVIDENCE_PHOP_OVERDUE | RSVPDIAG_EVIDENCE_PHOP_CONTESTED))
			return DOUBT_ROUTE;
	return DOUBT_NONE;
}

/* Does it send the Path by another link than the one that it reports on? */
static bool sends_elsewhere(const struct hop *hop)
{
	const struct rsvpdiag_evidence *evidence = &hop->evidence;

	return evidence->sent_from.len && !address_is_zero(&hop->outgoing) &&
	       !same_addr(&evidence->sent_from, &hop->outgoing) &&
	       (!evidence->next_hop.len || addr_on_one_link(&evidence->sent_from, &evidence->next_hop));
}

/* A unicast path may have its reservation on the link that it has just left. */
static enum doubt doubt_of_resv(const struct path *path, const struct hop *hop)
{
	bool has_moved = sends_elsewhere(hop) || (!hop_has_reservation(hop) &&
		hop_says(hop, RSVPDIAG_EVIDENCE_NHOP_HEARD | RSVPDIAG_EVIDENCE_BYPASS_OUT));

	if (has_moved && !session_is_multipoint(path->query->session))
		return DOUBT_ROUTE;
	return hop_says(hop, RSVPDIAG_EVIDENCE_RESV_DOUBTFUL) ? DOUBT_TOO_SOON :
								DOUBT_NONE;
}

/* A hop that has no reservation sends no Resv, so none would be heard above it. */
static enum doubt doubt_of_lack(const struct path *path, const struct hop *hop)
{
	bool is_tree = session_is_multipoint(path->query->session);
	const struct hop *end = path->hops + path->count;

	if (!hop->has_evidence || hop_has_reservation(hop))
		return doubt_of_resv(path, hop);
	for (const struct hop *above = hop + 1; above < end; above++) {
		if (hop_says(above, RSVPDIAG_EVIDENCE_NHOP_HEARD) &&
		    (!is_tree || hop_has_reservation(above)))
			return DOUBT_CONTRADICTED;
	}
	return doubt_of_resv(path, hop);
}

/* @hop is one of @path's. */
static bool surely_unreserved(const struct path *path, const struct hop *hop)
{
	return hop_lacks_reservation(path, hop) && !doubt_of_hop(hop) && !doubt_of_lack(path, hop);
}

/* The sender knows nothing of a sub-group that another router has made. */
static bool sender_is_silent(const struct path *path)
{
	const struct rsvp_object *sender = path->query->sender;
	struct rsvpdiag_addr address = sender_address(sender);

	if (rsvp_sender_is_p2mp(sender) &&
	    memcmp(object_body(sender).data + address.len + 4, address.bytes, address.len) != 0)
		return false;
	return path->sender == HOLDING_NOTHING &&
	       has_watched(&path->sender_watch, path->sender_watch.refresh);
}

static bool next_hop_lacks_it(const struct path *path, const struct hop *holder)
{
	return holder && !doubt_of_hop(holder) && !hop_object(holder, RSVP_CLASS_DETOUR) && !hop_says(holder, RSVPDIAG_EVIDENCE_BYPASS_OUT | RSVPDIAG_EVIDENCE_PHOP_OVERDUE) && path->next == HOLDING_NOTHING &&
	       has_watched(&path->next_watch, holder->refresh);
}

static enum doubt doubt_of_path(const struct path *path,
				const struct finding *finding)
{
	const struct hop *holder = finding->other;

	if (finding->reason == PATH_NOT_SENT_ON &&
	    (hop_says(holder, RSVPDIAG_EVIDENCE_PENDING | RSVPDIAG_EVIDENCE_RESV_UNSEEN) || doubt_of_hop(holder)))
		return DOUBT_TOO_SOON;
	if (!finding->hop->watch.state || sender_is_silent(path) ||
	    next_hop_lacks_it(path, holder))
		return DOUBT_NONE;
	if (rsvp_sender_is_p2mp(path->query->sender))
		return DOUBT_SUB_GROUP;
	if (path->sender == HOLDING_NOTHING)
		return DOUBT_TOO_SOON;
	if (!finding->hop->starts_reply && !has_watched(&finding->hop[-1].watch, finding->hop[-1].refresh))
		return DOUBT_ROUTE;
	return has_watched(&finding->hop->watch, 0) ||
			       (holder && hop_is_sender(path, holder) && surely_unreserved(path->upstream && holder == path->upstream->hops ? path->upstream : path, holder)) ?
		       DOUBT_NONE : DOUBT_TOO_SOON;
}

/* A node also falls silent when it has no route to its neighbour. */
static enum doubt doubt_of_silence(const struct path *path, const struct finding *finding)
{
	const struct hop *hop = finding->hop;

	if (finding->reason == LINK_IS_DOWN)
		return DOUBT_NONE;
	for (unsigned int i = 0; i < path->count; i++)
		if (path->hops[i].cut_off)
			return DOUBT_ROUTE;
	if (hop_says(hop, RSVPDIAG_EVIDENCE_PHOP_OVERDUE) &&
	    !addr_on_one_link(&hop->phop, &hop->incoming))
		return DOUBT_ROUTE;
	return hop_says(hop, RSVPDIAG_EVIDENCE_PERIOD_GUESSED) ? DOUBT_TOO_SOON : DOUBT_NONE;
}

/* An error that is only another fault's echo must show an effect. */
static enum doubt doubt_of_refusal(const struct path *path, const struct finding *finding)
{
	if (!address_is_zero(&finding->address))
		return DOUBT_NONE;
	for (unsigned int i = 0; i < path->count; i++)
		if (hop_is_sender(path, &path->hops[i]) && surely_unreserved(path, &path->hops[i]))
			return DOUBT_NONE;
	return DOUBT_TOO_SOON;
}

enum doubt doubt_of(const struct path *path, const struct finding *finding)
{
	const struct hop *hop = finding->witness;
	enum doubt doubt = doubt_of_hop(hop) ?: doubt_of_route(path, finding);

	if (doubt)
		return doubt;
	switch (finding->kind) {
	case REFUSED:
		return doubt_of_refusal(path, finding);
	case NOT_SIGNALLING:
		return doubt_of_silence(path, finding);
	case LOOP:
		return doubt_of_loop(finding);
	case NO_PATH:
		return doubt_of_path(path, finding);
	case NO_RESERVATION:
	case UNDER_RESERVED:
		return doubt_of_lack(path, hop);
	default:
		return DOUBT_NONE;
	}
}
