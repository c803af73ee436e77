// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Whether a fault can be believed. A daemon that pushes its state knows it, but a
 * learner knows only what it has seen. The first of the rules[] that applies gives
 * the doubt; docs/learner.md lists them.
 */
#include "objects/names.h"
#include "review.h"

/* RFC 8370 section 3 */
#define LONGEST_REFRESH 1200

/* Within these, a node sends a Path, and its neighbour gets one despite losses. */
#define TO_SEND 7
#define TO_RECEIVE 21

#define SAYS(hop, flag) hop_says(hop, RSVPDIAG_EVIDENCE_##flag)

/* A finding, in the whole trace @path, and the hop that told it */
struct charge {
	const struct path *path;
	const struct finding *finding;
	const struct hop *hop;
};

static bool is_tree(const struct charge *c)
{
	return session_is_multipoint(c->path->query->session);
}

/* Has it watched for this many quarters of a refresh period? */
static bool has_watched(const struct watch *watch, unsigned int refresh,
			unsigned int quarters)
{
	return watch->state == WATCH_NONE ||
	       (watch->state == WATCH_LIVE &&
		watch->seconds >
			(uint64_t)(refresh ?: LONGEST_REFRESH) * quarters / 4);
}

static bool is_abandoned(const struct hop *hop)
{
	return hop_is_learned(hop) && hop->watch.state == WATCH_STALE;
}

static bool is_dated(const struct hop *hop)
{
	return is_abandoned(hop) || SAYS(hop, UNCONFIRMED);
}

static bool learner_has_stopped(const struct charge *c)
{
	return is_abandoned(c->hop);
}

static bool is_unconfirmed(const struct charge *c)
{
	return SAYS(c->hop, UNCONFIRMED);
}

static bool came_by_dated_hop(const struct charge *c)
{
	for (const struct hop *hop = c->finding->told_in->hops; hop < c->hop;
	     hop++)
		if (is_dated(hop))
			return true;
	return false;
}

static bool is_on_detour(const struct charge *c)
{
	return c->hop->has_evidence && hop_object(c->hop, RSVP_CLASS_DETOUR);
}

/* Was the hop found by a search, and not by following previous hops? */
static bool is_past_jump(const struct charge *c)
{
	for (const struct hop *hop = c->hop; hop > c->finding->told_in->hops;
	     hop--)
		if (hop->starts_reply && hop_has_path(hop))
			return true;
	return c->finding->told_in != c->path;
}

static bool refuses_on_old_route(const struct charge *c)
{
	return SAYS(c->finding->hop, PHOP_OVERDUE);
}

/* A merge point may take a backup to be in use that only stands by. */
static bool is_about_backup(const struct charge *c)
{
	const struct finding *finding = c->finding;

	return SAYS(c->hop, BYPASS_IN) &&
	       (finding->reason == LINK_IS_DOWN ||
		(finding->error && !finding->error->raised));
}

static bool may_lack_route(const struct charge *c)
{
	if (c->finding->reason == LINK_IS_DOWN)
		return false;
	for (unsigned int i = 0; i < c->path->count; i++)
		if (c->path->hops[i].cut_off)
			return true;
	return SAYS(c->hop, PHOP_OVERDUE) &&
	       !addr_on_one_link(&c->hop->phop, &c->hop->incoming);
}

static bool period_is_guessed(const struct charge *c)
{
	return c->finding->reason != LINK_IS_DOWN &&
	       SAYS(c->hop, PERIOD_GUESSED);
}

/* A loop that lasts has Path messages going round it, and no way in. */
static bool loop_may_pass(const struct charge *c)
{
	for (const struct hop *hop = c->finding->other + 1; hop <= c->hop;
	     hop++)
		if (hop->starts_reply || SAYS(hop, PHOP_OVERDUE) ||
		    SAYS(hop, PHOP_CONTESTED))
			return true;
	return false;
}

/* A hop that was asked directly shows any one of its branches. */
static bool may_be_other_branch(const struct charge *c)
{
	return is_tree(c) && c->hop->has_evidence &&
	       (c->hop->starts_reply || is_past_jump(c));
}

/* Does a unicast path leave by another link than the one that it reports on? */
static bool has_moved(const struct charge *c)
{
	const struct rsvpdiag_evidence *evidence = &c->hop->evidence;
	const struct hop *hop = c->hop;

	if (is_tree(c))
		return false;
	if (!hop_has_reservation(hop) &&
	    (SAYS(hop, NHOP_HEARD) || SAYS(hop, BYPASS_OUT)))
		return true;
	return evidence->sent_from.len && !address_is_zero(&hop->outgoing) &&
	       !same_addr(&evidence->sent_from, &hop->outgoing) &&
	       (!evidence->next_hop.len ||
		addr_on_one_link(&evidence->sent_from, &evidence->next_hop));
}

/* A hop that has no reservation sends no Resv, so none would be heard above it. */
static bool resv_is_heard_above(const struct charge *c)
{
	const struct path *path = c->finding->told_in;

	if (!c->hop->has_evidence || hop_has_reservation(c->hop))
		return false;
	for (const struct hop *hop = c->hop + 1; hop < path->hops + path->count;
	     hop++)
		if (SAYS(hop, NHOP_HEARD) &&
		    (!is_tree(c) || hop_has_reservation(hop)))
			return true;
	return false;
}

/* A receiver that the trace passed through has a branch that it does not know. */
static bool resv_may_be_missed(const struct charge *c)
{
	return SAYS(c->hop, RESV_DOUBTFUL) ||
	       (SAYS(c->hop, TERMINATES) && !c->hop->evidence.sent_from.len);
}

/* If the head end surely lacks its reservation, something is wrong. */
static bool is_down_at_head(const struct charge *c, const struct hop *hop)
{
	struct charge head = { c->path, c->finding, hop };

	return hop && hop_is_sender(c->path, hop) &&
	       hop_lacks_reservation(c->path, hop) && !is_dated(hop) &&
	       !has_moved(&head) && !resv_may_be_missed(&head);
}

/* An error that is only the echo of another fault must show an effect. */
static bool echo_has_no_effect(const struct charge *c)
{
	return address_is_zero(&c->finding->address) &&
	       !is_down_at_head(c, path_answer(c->path, c->path->count));
}

static bool holder_may_yet_send(const struct charge *c)
{
	const struct hop *holder = c->finding->other;

	return c->finding->reason == PATH_NOT_SENT_ON &&
	       (SAYS(holder, PENDING) || SAYS(holder, RESV_UNSEEN) ||
		is_dated(holder));
}

/* The sender knows nothing of a sub-group that another router has made. */
static bool sender_is_silent(const struct path *path)
{
	const struct rsvp_object *sender = path->query->sender;
	struct rsvpdiag_addr own = sender_address(sender);
	const u8 *originator = object_body(sender).data + own.len + 4;

	if (rsvp_sender_is_p2mp(sender) &&
	    memcmp(originator, own.bytes, own.len) != 0)
		return false;
	return path->sender == HOLDING_NOTHING &&
	       has_watched(&path->sender_watch, path->sender_watch.refresh,
			   TO_SEND);
}

/* A dead daemon is the likeliest cause of a session that is surely down. */
static bool jumped_to_old_route(const struct charge *c)
{
	const struct path *path = c->finding->told_in;

	if (!SAYS(c->hop, PHOP_OVERDUE) || !is_past_jump(c))
		return false;
	return c->finding->kind != NOT_SIGNALLING || is_tree(c) ||
	       !(sender_is_silent(c->path) ||
		 is_down_at_head(c, path_answer(path, path->count)));
}

static bool next_hop_lacks_it(const struct path *path, const struct hop *holder)
{
	return holder && hop_is_on_route(holder) && !is_dated(holder) &&
	       path->next == HOLDING_NOTHING &&
	       has_watched(&path->next_watch, holder->refresh, TO_RECEIVE);
}

/* Does the lack of path state rest on the hop's own learner alone? */
static bool is_uncorroborated(const struct charge *c)
{
	return hop_is_learned(c->hop) && !sender_is_silent(c->path) &&
	       !next_hop_lacks_it(c->path, c->finding->other);
}

static bool may_be_regrouped(const struct charge *c)
{
	return is_uncorroborated(c) &&
	       rsvp_sender_is_p2mp(c->path->query->sender);
}

/* The hop below may have missed a new previous hop, or have named a backup's. */
static bool may_be_wrong_phop(const struct charge *c)
{
	const struct hop *hop = c->hop;

	return is_uncorroborated(c) && !hop->starts_reply &&
	       (hop->ends_bypass ||
		!has_watched(&hop[-1].watch, hop[-1].refresh, TO_RECEIVE));
}

static bool path_may_be_missed(const struct charge *c)
{
	return is_uncorroborated(c) &&
	       (c->path->sender == HOLDING_NOTHING ||
		!(has_watched(&c->hop->watch, 0, TO_RECEIVE) ||
		  is_down_at_head(c, c->finding->other)));
}

#define OF(kind) (1U << (kind))
#define OF_ANY (OF(FAULTS) - 1)
#define OF_RESV (OF(NO_RESERVATION) | OF(UNDER_RESERVED))

/* clang-format off */
static const struct rule {
	bool (*applies)(const struct charge *c);
	unsigned int kinds;
	enum doubt doubt;
} rules[] = {
	{ learner_has_stopped,	OF_ANY,			DOUBT_LEARNER_STOPPED },
	{ is_unconfirmed,	OF_ANY,			DOUBT_UNCONFIRMED },
	{ came_by_dated_hop,	OF_ANY,			DOUBT_ROUTE },
	{ is_on_detour,		OF_ANY,			DOUBT_ROUTE },
	{ jumped_to_old_route,	OF_ANY,			DOUBT_ROUTE },
	{ is_about_backup,	OF_ANY,			DOUBT_ROUTE },
	{ refuses_on_old_route,	OF(REFUSED),		DOUBT_ROUTE },
	{ echo_has_no_effect,	OF(REFUSED),		DOUBT_TOO_SOON },
	{ may_lack_route,	OF(NOT_SIGNALLING),	DOUBT_NO_ROUTE },
	{ period_is_guessed,	OF(NOT_SIGNALLING),	DOUBT_TOO_SOON },
	{ loop_may_pass,	OF(LOOP),		DOUBT_ROUTE },
	{ holder_may_yet_send,	OF(NO_PATH),		DOUBT_TOO_SOON },
	{ may_be_regrouped,	OF(NO_PATH),		DOUBT_SUB_GROUP },
	{ may_be_wrong_phop,	OF(NO_PATH),		DOUBT_ROUTE },
	{ path_may_be_missed,	OF(NO_PATH),		DOUBT_TOO_SOON },
	{ may_be_other_branch,	OF_RESV,		DOUBT_ROUTE },
	{ has_moved,		OF_RESV,		DOUBT_ROUTE },
	{ resv_is_heard_above,	OF_RESV,		DOUBT_CONTRADICTED },
	{ resv_may_be_missed,	OF_RESV,		DOUBT_TOO_SOON },
	{},
};

/* clang-format on */

enum doubt doubt_of(const struct path *path, const struct finding *finding)
{
	struct charge charge = { path, finding, finding->witness };

	for (const struct rule *rule = rules; rule->applies; rule++)
		if (rule->kinds & OF(finding->kind) && rule->applies(&charge))
			return rule->doubt;
	return DOUBT_NONE;
}
