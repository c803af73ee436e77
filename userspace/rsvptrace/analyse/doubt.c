// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Whether a fault can be believed. A daemon that pushes its state knows it, but a
 * learner knows only what it has seen. The first of the rules[] that applies gives
 * the doubt; docs/learner.md lists them.
 */
#include <sys/param.h>

#include "objects/names.h"
#include "review.h"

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

static bool learner_has_stopped(const struct charge *c)
{
	return hop_is_abandoned(c->hop);
}

static bool is_unconfirmed(const struct charge *c)
{
	return SAYS(c->hop, UNCONFIRMED);
}

static bool is_on_detour(const struct hop *hop)
{
	return hop->has_evidence && hop_object(hop, RSVP_CLASS_DETOUR);
}

static bool any_hop_says(const struct path *path, uint32_t flags)
{
	for (unsigned int i = 0; i < path->count; i++)
		if (hop_says(&path->hops[i], flags))
			return true;
	return false;
}

/* What a search finds upstream of a backup in use is the way that was left. */
static bool is_above_backup(const struct charge *c)
{
	return c->finding->told_in != c->path &&
	       any_hop_says(c->path, RSVPDIAG_EVIDENCE_BYPASS_IN);
}

/* An LSP's Path gets to the wrong router when it passes a dead one as IP. */
static bool is_misdelivered(const struct charge *c)
{
	const struct hop *above = path_answer(c->finding->told_in,
					      c->hop->number + 1);

	return c->finding->reason == PATH_HELD_BACK && above &&
	       hop_cloud(above) && session_is_lsp(c->path->query->session);
}

/* A learner takes the sender of such a Path for the previous hop. */
static bool disowns_phop(const struct hop *hop)
{
	const struct rsvpdiag_last_error *error = &hop->evidence.error;

	return hop_is_learned(hop) && error->raised && error->standing &&
	       error_is_misdelivery(error);
}

/* Previous hops that loop are those of a route that is changing. */
static bool may_be_off_the_route(const struct charge *c)
{
	for (const struct hop *hop = c->finding->told_in->hops; hop <= c->hop;
	     hop++)
		if (hop_is_dated(hop) || is_on_detour(hop) ||
		    (c->finding->kind != REFUSED &&
		     c->finding->reason != ROUTER_SKIPPED && disowns_phop(hop)))
			return true;
	return is_above_backup(c) || is_misdelivered(c) ||
	       (c->finding->kind != LOOP && path_loop(c->path));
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
	const struct hop *hop = c->finding->hop;

	return SAYS(hop, LINK_DOWN) ? finding_refuses_resv(c->finding) :
				      SAYS(hop, PHOP_OVERDUE);
}

/* A learner would know of its node's own refusal. */
static bool has_not_refused(const struct hop *hop)
{
	return hop_is_learned(hop) && hop_has_path(hop);
}

static bool path_has_passed(const struct charge *c)
{
	for (const struct hop *hop = c->path->hops; hop <= c->hop; hop++)
		if (!has_not_refused(hop))
			return false;
	return SAYS(c->path->hops, TERMINATES);
}

/* A hop that has its whole reservation vouches for all those below it. */
static bool resv_has_passed(const struct charge *c)
{
	const struct path *top = c->path->upstream ?: c->path;

	if (!SAYS(&top->hops[top->count - 1], ORIGINATES))
		return false;
	for (unsigned int i = top->count; i--;) {
		const struct hop *hop = &top->hops[i];

		if (!has_not_refused(hop))
			return false;
		if (hop == c->hop || (!is_tree(c) && hop->has_reservation &&
				      !load_is_short(&hop->load)))
			return true;
	}
	return false;
}

static bool is_past_detour(const struct path *path, const struct hop *hop)
{
	while (hop > path->hops)
		if (is_on_detour(--hop))
			return true;
	return false;
}

/* A repair point or a merge point passes on the errors of a detour too. */
static bool refuser_is_elsewhere(const struct charge *c)
{
	const struct rsvpdiag_last_error *error = c->finding->error;
	const struct hop *named = path_hop_at(c->path, &error->node);

	if (error->raised)
		return false;
	if (named)
		return is_past_detour(c->path, named);
	if (finding_refuses_resv(c->finding))
		return resv_has_passed(c);
	return c->finding->told_in == c->path && path_has_passed(c);
}

static bool may_be_repaired_unseen(const struct charge *c)
{
	return lsp_flags(hop_object(c->hop, RSVP_CLASS_SESSION_ATTRIBUTE)) &
		       LOCAL_PROTECTION_DESIRED &&
	       !path_answer(c->finding->told_in, c->hop->number + 1);
}

/* A backup may be one that the hop does not know, or that only stands by. */
static bool is_about_backup(const struct charge *c)
{
	uint32_t backup = RSVPDIAG_EVIDENCE_BYPASS_IN |
			  RSVPDIAG_EVIDENCE_BYPASS_OUT;
	const struct finding *finding = c->finding;

	if (finding->reason == ROUTER_SKIPPED)
		return any_hop_says(finding->told_in, backup) ||
		       may_be_repaired_unseen(c);
	if (finding->reason != LINK_IS_DOWN)
		return finding->error && !finding->error->raised &&
		       any_hop_says(finding->told_in, backup);
	return hop_says(c->hop, backup) ||
	       (hop_is_learned(c->hop) && !c->hop->watch.seconds) ||
	       (is_past_jump(c) && SAYS(c->path->hops, PHOP_HEARD));
}

/* IP may have no way from the sender to the receiver. */
static bool is_cut_in_two(const struct path *path)
{
	return path->sender_is_cut_off || path->hops->cut_off;
}

/* What follows IP routing may have left a link, or a hop, before that failed. */
static bool may_be_rerouted(const struct charge *c)
{
	const struct hop *hop = c->hop;

	if (!hop_is_learned(hop) || hop_object(hop, RSVP_CLASS_EXPLICIT_ROUTE))
		return false;
	if (c->finding->reason == LINK_IS_DOWN &&
	    (is_tree(c) || !is_cut_in_two(c->path)))
		return true;
	return !session_is_lsp(c->path->query->session) &&
	       !SAYS(hop, PHOP_HEARD) && !SAYS(hop, ORIGINATES);
}

/* A head end that is refused may rest, and send nothing. */
static bool may_be_resting(const struct charge *c)
{
	const struct rsvpdiag_last_error *error = &c->hop->evidence.error;

	return c->finding->reason == SENDER_STOPPED && error->standing &&
	       error->type == RSVP_MSG_PATH_ERR;
}

static bool may_lack_route(const struct charge *c)
{
	if (path_outcome(c->path) == OUTCOME_STOPPED &&
	    c->hop->number == c->path->count && !address_is_zero(&c->hop->phop))
		return true;
	for (unsigned int i = 0; i < c->path->count; i++)
		if (c->path->hops[i].cut_off)
			return true;
	if (c->hop->evidence.next_hop.len && !hop_next_is_adjacent(c->hop) &&
	    !SAYS(c->hop, NHOP_HEARD))
		return true;
	return SAYS(c->hop, PHOP_OVERDUE) &&
	       !addr_on_one_link(&c->hop->phop, &c->hop->incoming);
}

/* That the Resv has not arrived rests on the hop above. */
static bool above_is_dated(const struct charge *c)
{
	return c->finding->reason == RESV_HELD_BACK && hop_is_dated(c->hop + 1);
}

static bool period_is_guessed(const struct charge *c)
{
	return SAYS(c->hop, PERIOD_GUESSED);
}

/* A loop that lasts has Path messages going round it, and no way in. */
static bool loop_may_pass(const struct charge *c)
{
	if (hop_is_learned(c->hop) && is_past_jump(c))
		return true;
	for (const struct hop *hop = c->finding->other + 1; hop <= c->hop;
	     hop++)
		if (hop->starts_reply || SAYS(hop, PHOP_OVERDUE) ||
		    SAYS(hop, PHOP_CONTESTED) || SAYS(hop, RESV_DOUBTFUL))
			return true;
	return false;
}

/* A hop that was asked directly shows any one of its reservations. */
static bool may_be_other_branch(const struct charge *c)
{
	const struct hop *hop = c->hop;

	if (c->finding->kind == NO_PATH)
		return is_tree(c) && hop_is_learned(hop) &&
		       (is_past_jump(c) ||
			(hop->starts_reply && hop->number > 1));
	if (!is_tree(c))
		return hop_is_learned(hop) && hop->starts_reply &&
		       hop->has_reservation && is_past_jump(c);
	return hop->has_evidence && (hop->starts_reply || is_past_jump(c));
}

/* Does a unicast path leave by another link than the one that it reports on? */
static bool has_moved(const struct charge *c)
{
	const struct rsvpdiag_evidence *evidence = &c->hop->evidence;
	const struct hop *hop = c->hop;

	if (is_tree(c))
		return false;
	if (SAYS(hop, BYPASS_OUT) ||
	    (!hop->has_reservation &&
	     (SAYS(hop, NHOP_HEARD) || SAYS(hop, PHOP_OVERDUE))))
		return true;
	return evidence->sent_from.len && !address_is_zero(&hop->outgoing) &&
	       !same_addr(&evidence->sent_from, &hop->outgoing) &&
	       (!evidence->next_hop.len ||
		addr_on_one_link(&evidence->sent_from, &evidence->next_hop));
}

/* A hop that has no reservation sends no Resv, so none above it would keep one. */
static bool is_reserved_above(const struct charge *c)
{
	const struct path *path = c->finding->told_in;

	if (!c->hop->has_evidence || c->hop->has_reservation)
		return false;
	for (const struct hop *hop = c->hop + 1; hop < path->hops + path->count;
	     hop++)
		if (hop->has_reservation ? hop_is_learned(hop) :
					   !is_tree(c) && SAYS(hop, NHOP_HEARD))
			return true;
	return false;
}

/* Only a refusal that stands would keep it below what it is asked for. */
static bool may_have_grown(const struct charge *c)
{
	const struct hop *below = path_answer(c->path, c->hop->number - 1);

	return hop_is_learned(c->hop) && (c->hop->evidence.error.raised ||
					  (below && below->has_reservation &&
					   !load_is_short(&below->load)));
}

/* A receiver that the trace passed through has a branch that it does not know. */
static bool resv_may_be_missed(const struct charge *c)
{
	const struct hop *below = path_answer(c->finding->told_in,
					      c->hop->number - 1);
	const struct hop *hop = c->hop;

	if (SAYS(hop, RESV_DOUBTFUL) ||
	    (SAYS(hop, TERMINATES) && !hop->evidence.sent_from.len))
		return true;
	return hop_is_learned(hop) &&
	       !has_watched(&hop->watch,
			    MAX(hop->refresh, below ? below->refresh : 0),
			    TO_RECEIVE);
}

/* If the head end surely lacks its reservation, something is wrong. */
static bool is_down_at_head(const struct charge *c, const struct hop *hop)
{
	struct charge head = { c->path, c->finding, hop };

	return hop && hop_is_sender(c->path, hop) &&
	       hop_lacks_reservation(c->path, hop) && !hop_is_dated(hop) &&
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
		hop_is_dated(holder) ||
		!has_watched(&holder->watch, holder->refresh, TO_SEND));
}

static bool sender_is_silent(const struct path *path)
{
	return path_is_unsent(path) && !hop_has_path(path->hops) &&
	       has_watched(&path->hops->watch, path->sender_watch.refresh,
			   TO_SEND) &&
	       has_watched(&path->sender_watch, path->sender_watch.refresh,
			   TO_SEND);
}

/* A dead daemon is the likeliest cause of a session that is surely down. */
static bool jumped_to_old_route(const struct charge *c)
{
	const struct path *path = c->finding->told_in;

	if (!SAYS(c->hop, PHOP_OVERDUE) || !is_past_jump(c))
		return false;
	return (c->finding->kind != NOT_SIGNALLING &&
		c->finding->kind != LINK_DOWN) ||
	       is_tree(c) ||
	       !(sender_is_silent(c->path) ||
		 is_down_at_head(c, path_answer(path, path->count)));
}

/* A router that refuses a stray Path remembers it for a while after it has ceased. */
static bool stray_has_no_effect(const struct charge *c)
{
	const struct path *top = c->path->upstream ?: c->path;

	return c->finding->reason == ROUTER_SKIPPED && disowns_phop(c->hop) &&
	       !is_down_at_head(c, path_answer(top, top->count));
}

/*
 * The route may have left a hop whose link is down. Past a jump, the Resv may have
 * come from another router than the hop below.
 */
static bool label_may_be_stale(const struct charge *c)
{
	return SAYS(c->hop, LINK_DOWN) ||
	       (c->finding->reason == LABELS_DIFFER &&
		(is_past_jump(c) || SAYS(c->hop, RESV_DOUBTFUL)));
}

/* In a tree, that may be on another branch. */
static bool next_hop_lacks_it(const struct charge *c)
{
	const struct hop *holder = c->finding->other;
	const struct path *path = c->path;

	return holder && hop_is_on_route(holder) && !hop_is_dated(holder) &&
	       path->next == HOLDING_NOTHING && !is_tree(c) &&
	       has_watched(&path->next_watch, holder->refresh, TO_RECEIVE);
}

/* Does the lack of path state rest on the hop's own learner alone? */
static bool is_uncorroborated(const struct charge *c)
{
	return hop_is_learned(c->hop) && !sender_is_silent(c->path) &&
	       !next_hop_lacks_it(c);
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
		(hop_is_learned(&hop[-1]) && !SAYS(&hop[-1], PHOP_OVERDUE)) ||
		!has_watched(&hop[-1].watch, hop[-1].refresh, TO_RECEIVE));
}

/* Beyond a repair point, the LSP may go by another sender's name. */
static bool may_be_renamed(const struct charge *c)
{
	const struct hop *holder = c->finding->other;

	return is_uncorroborated(c) && holder && SAYS(holder, BYPASS_OUT);
}

/* Past a silent hop, a search may have found what is left of an old route. */
static bool path_may_be_missed(const struct charge *c)
{
	bool is_sure = has_watched(&c->hop->watch, 0, TO_RECEIVE) &&
		       !path_count_kind(c->path, HOP_SILENT);

	return is_uncorroborated(c) &&
	       (c->path->sender == HOLDING_NOTHING ||
		!(is_sure || is_down_at_head(c, c->finding->other)));
}

#define OF(kind) KIND_BIT(kind)
/* What its neighbours show of a router counts as a kind of its own. */
#define OF_NEIGHBOUR OF(FAULTS)
#define OF_ANY (2 * OF_NEIGHBOUR - 1)
#define OF_RESV (OF(NO_RESERVATION) | OF(UNDER_RESERVED))

/* clang-format off */
static const struct rule {
	bool (*applies)(const struct charge *c);
	unsigned int kinds;
	enum doubt doubt;
} rules[] = {
	{ learner_has_stopped,	OF_ANY,			DOUBT_LEARNER_STOPPED },
	{ is_unconfirmed,	OF_ANY,			DOUBT_UNCONFIRMED },
	{ may_be_off_the_route,	OF_ANY,			DOUBT_ROUTE },
	{ jumped_to_old_route,	OF_ANY,			DOUBT_ROUTE },
	{ is_about_backup,	OF_ANY,			DOUBT_ROUTE },
	{ refuses_on_old_route,	OF(REFUSED),		DOUBT_ROUTE },
	{ refuser_is_elsewhere,	OF(REFUSED),		DOUBT_ROUTE },
	{ echo_has_no_effect,	OF(REFUSED),		DOUBT_TOO_SOON },
	{ may_be_rerouted,	OF(NOT_SIGNALLING) | OF(LINK_DOWN), DOUBT_ROUTE },
	{ may_be_resting,	OF(NOT_SIGNALLING),	DOUBT_TOO_SOON },
	{ may_lack_route,	OF(NOT_SIGNALLING),	DOUBT_NO_ROUTE },
	{ above_is_dated,	OF(NOT_SIGNALLING),	DOUBT_TOO_SOON },
	{ period_is_guessed,	OF(NOT_SIGNALLING),	DOUBT_TOO_SOON },
	{ stray_has_no_effect,	OF_NEIGHBOUR,		DOUBT_ROUTE },
	{ label_may_be_stale,	OF(NOT_FORWARDING),	DOUBT_ROUTE },
	{ loop_may_pass,	OF(LOOP),		DOUBT_ROUTE },
	{ holder_may_yet_send,	OF(NO_PATH),		DOUBT_TOO_SOON },
	{ may_be_regrouped,	OF(NO_PATH),		DOUBT_SUB_GROUP },
	{ may_be_wrong_phop,	OF(NO_PATH),		DOUBT_ROUTE },
	{ may_be_renamed,	OF(NO_PATH),		DOUBT_ROUTE },
	{ path_may_be_missed,	OF(NO_PATH),		DOUBT_TOO_SOON },
	{ may_be_other_branch,	OF(NO_PATH) | OF_RESV,	DOUBT_ROUTE },
	{ has_moved,		OF_RESV,		DOUBT_ROUTE },
	{ may_have_grown,	OF(UNDER_RESERVED),	DOUBT_TOO_SOON },
	{ is_reserved_above,	OF_RESV,		DOUBT_CONTRADICTED },
	{ resv_may_be_missed,	OF_RESV,		DOUBT_TOO_SOON },
	{},
};

/* clang-format on */

static unsigned int kind_bit(const struct finding *finding)
{
	return finding->reason >= ROUTER_SKIPPED &&
			       finding->reason <= NEXT_HOP_SWALLOWS ?
		       OF_NEIGHBOUR :
		       OF(finding->kind);
}

enum doubt doubt_of(const struct path *path, const struct finding *finding)
{
	struct charge charge = { path, finding, finding->witness };

	for (const struct rule *rule = rules; rule->applies; rule++)
		if (rule->kinds & kind_bit(finding) && rule->applies(&charge))
			return rule->doubt;
	return DOUBT_NONE;
}
