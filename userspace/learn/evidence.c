// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "evidence.h"
#include "last_error.h"
#include "proto/identity.h"

#define DEFAULT_REFRESH (RSVPDIAG_DEFAULT_REFRESH * SECOND)
#define SILENT (RSVPDIAG_EVIDENCE_UNANSWERED | RSVPDIAG_EVIDENCE_STOPPED)

/**
 * struct review - a path, and its chosen advert of each kind or NULL
 * @state: what it is in
 * @path: the path
 * @in: the Path from upstream
 * @out: the node's Path
 * @request: a Resv from downstream that the node granted
 * @answer: the node's Resv
 * @multipoint: the session is multicast or P2MP
 * @multicast: it is the former
 */
struct review {
	struct state *state;
	const struct learned_path *path;
	const struct advert *in;
	const struct advert *out;
	const struct advert *request;
	const struct advert *answer;
	bool multipoint;
	bool multicast;
};

static const struct advert *latest_granted(const struct learned_path *path)
{
	const struct advert *advert, *latest = NULL;

	for_each_of_kind(advert, path, ADVERT_RESV_IN) {
		if (request_is_granted(advert) &&
		    (!latest || advert->renewed > latest->renewed))
			latest = advert;
	}
	return latest;
}

static struct review review_of(struct state *state,
			       const struct learned_path *path)
{
	struct rsvpdiag_addr to = session_address(path->session->key.object);

	return (struct review){
		.multicast = addr_is_multicast(&to),
		.state = state,
		.path = path,
		.in = path_choose(state, path, ADVERT_PATH_IN),
		.out = path_choose(state, path, ADVERT_PATH_OUT),
		.request = latest_granted(path),
		.answer = path_choose(state, path, ADVERT_RESV_OUT),
		.multipoint = session_is_multipoint(path->session->key.object),
	};
}

static bool is_fresh(const struct review *r, const struct advert *advert)
{
	return advert && !advert_is_overdue(r->state, advert);
}

/* An Srefresh does not give its period, so allow for the default at least. */
static bool saw_unseen(struct state *state, uint32_t ifindex, bool own,
		       uint32_t refresh_ms)
{
	return !state_has_lapsed(state,
				 link_unseen(&state->links, ifindex, own),
				 later(refresh_ms, DEFAULT_REFRESH));
}

/* A neighbour that has not yet spoken may have any period that others have. */
static bool just_started(struct state *state, uint32_t refresh_ms)
{
	return !state_is_past(
		state,
		state->watching_since +
			patience(later(refresh_ms, state->longest_refresh_ms)));
}

bool path_may_be_old(struct state *state, const struct advert *advert)
{
	uint32_t ifindex = advert_is_own(advert) ? 0 : advert->hop.ifindex;

	return just_started(state, advert->refresh_ms) ||
	       saw_unseen(state, ifindex, false, advert->refresh_ms);
}

/* What we missed starts no silence, and does not end one either. */
static bool silent_since(const struct review *r, msec_t since,
			 uint32_t refresh_ms)
{
	if (!(r->path->verdict.flags & SILENT))
		since = later(since, r->state->watching_since);
	/* With no receiver below it, a healthy node says nothing of a tree. */
	if (r->multicast && !state_is_quiet(r->state, patience(refresh_ms)))
		return false;
	return state_has_lapsed(r->state, since, refresh_ms);
}

/* A node rightly falls silent once the previous hop's state has timed out. */
static bool may_have_timed_out(const struct review *r, const struct advert *own)
{
	msec_t due = advert_due(own);

	return r->in && !is_fresh(r, r->in) &&
	       (state_spoke_after(r->state, due) || r->in->suspended ||
		due >= advert_may_time_out(r->in));
}

/* @reason is what the node received that obliges it to refresh @own. */
static bool has_stopped(const struct review *r, const struct advert *own,
			const struct advert *reason)
{
	msec_t since = advert_last_sign(r->state, own);

	if (own->suspended || may_have_timed_out(r, own))
		return false;
	return silent_since(r,
			    reason ? later(since, reason->steady_since) : since,
			    own->refresh_ms);
}

/* The node may refresh an older path by an Srefresh that we cannot read. */
static bool never_passed_on(const struct review *r,
			    const struct advert *received)
{
	const struct learned_path *path = r->path;
	uint32_t known = path_own_refresh_ms(r->state, path);
	uint32_t refresh_ms = known ?: received->refresh_ms;
	msec_t since = later(received->steady_since, path->own_tear);

	if (path->own_refresh_ms && !is_fresh(r, received))
		return false;
	if (path->may_be_old) {
		if (!known && saw_unseen(r->state, 0, true, refresh_ms))
			return false;
		since = later(since, link_unseen(&r->state->links, 0, true));
	}
	return silent_since(r, later(since, path->session->regrouped),
			    refresh_ms);
}

static bool is_receiver(const struct review *r)
{
	return r->path->terminates ||
	       (r->multicast && r->answer && !r->out && !r->request);
}

/* What the node received and has yet to act on, or NULL */
static const struct advert *owed(const struct review *r)
{
	if (!r->in || r->answer || r->in->suspended)
		return NULL;
	if (!r->out)
		return r->in;
	return is_fresh(r, r->in) && !r->in->held && !r->path->originates &&
			       !last_error_stands(r->state, r->path) ?
		       r->request :
		       NULL;
}

static uint32_t silence(const struct review *r)
{
	const struct advert *reason = is_receiver(r) ? r->in : r->request;
	const struct advert *pending = owed(r);

	if (last_error_excuses_silence(r->state, r->path))
		return 0;
	if (r->out && has_stopped(r, r->out, r->in))
		return RSVPDIAG_EVIDENCE_STOPPED;
	if (r->answer && (is_receiver(r) || is_fresh(r, reason)) &&
	    has_stopped(r, r->answer, reason))
		return RSVPDIAG_EVIDENCE_STOPPED;
	if (pending && never_passed_on(r, pending))
		return RSVPDIAG_EVIDENCE_UNANSWERED;
	return 0;
}

/* Without the sender's address, only the lasting absence of a Path tells. */
static bool originates(const struct review *r)
{
	const struct learned_path *path = r->path;

	if (!r->out || path->originates)
		return r->out;
	return !r->in && !r->answer && !path->relayed &&
	       !path_may_be_old(r->state, r->out) &&
	       state_is_past(r->state, r->state->neighbours.awaited_until);
}

/* The node may have only just got the Path, or we only just begun to watch. */
static bool is_pending(const struct review *r, uint32_t flags)
{
	if (r->request || r->answer || r->path->resv_ended || flags & SILENT ||
	    last_error_stands(r->state, r->path))
		return false;
	if (!r->out && r->path->may_be_old &&
	    saw_unseen(r->state, 0, true, r->path->own_refresh_ms))
		return false;
	return !r->out || just_started(r->state, r->out->refresh_ms);
}

static bool resv_may_be_unseen(const struct review *r, uint32_t flags)
{
	const struct learned_path *path = r->path;

	if (is_receiver(r) || (r->request && !r->multipoint))
		return false;
	if (flags & RSVPDIAG_EVIDENCE_PENDING ||
	    (!r->request && is_fresh(r, r->answer) &&
	     r->answer->renewed > path->resv_ended))
		return true;
	if (path->resv_ended || flags & SILENT)
		return false;
	if (!r->out)
		return !r->request && !last_error_stands(r->state, path);
	return just_started(r->state, r->out->refresh_ms) ||
	       (path->may_be_old && saw_unseen(r->state, r->out->hop.ifindex,
					       false, r->out->refresh_ms));
}

/* A node that has only ever seen a detour is just one of its hops. */
static bool is_backup(const struct learned_path *path,
		      const struct advert *advert)
{
	return advert && (advert->hop.role == ROLE_BYPASS ||
			  (advert->hop.role == ROLE_DETOUR &&
			   path->was_protected[advert_is_own(advert)]));
}

static uint32_t flags_of(const struct review *r)
{
	uint32_t flags = silence(r);

	if (originates(r))
		flags |= RSVPDIAG_EVIDENCE_ORIGINATES;
	else if (!r->in && !r->answer)
		flags |= RSVPDIAG_EVIDENCE_PHOP_UNSEEN;
	if (is_receiver(r))
		flags |= RSVPDIAG_EVIDENCE_TERMINATES;
	if (is_pending(r, flags))
		flags |= RSVPDIAG_EVIDENCE_PENDING;
	if (resv_may_be_unseen(r, flags))
		flags |= RSVPDIAG_EVIDENCE_RESV_UNSEEN;
	if (is_backup(r->path, r->in))
		flags |= RSVPDIAG_EVIDENCE_BYPASS_IN;
	if (is_backup(r->path, r->out) || (r->answer && r->answer->repairing))
		flags |= RSVPDIAG_EVIDENCE_BYPASS_OUT;
	if (r->in && !r->in->held)
		flags |= is_fresh(r, r->in) ? RSVPDIAG_EVIDENCE_PHOP_HEARD :
					      RSVPDIAG_EVIDENCE_PHOP_OVERDUE;
	if (is_fresh(r, r->request) && !r->request->held)
		flags |= RSVPDIAG_EVIDENCE_NHOP_HEARD;
	return flags;
}

bool path_review(struct state *state, struct learned_path *path)
{
	struct review r = review_of(state, path);
	struct verdict before = path->verdict;

	path->verdict = (struct verdict){
		.in = r.in ? r.in->begun : 0,
		.out = r.out ? r.out->begun : 0,
		.flags = flags_of(&r),
		.error_stands = last_error_stands(state, path),
	};
	return path->verdict.in != before.in ||
	       path->verdict.out != before.out ||
	       path->verdict.flags != before.flags ||
	       path->verdict.error_stands != before.error_stands;
}

/* A Path without an explicit route does not name it, but its Resv does. */
static struct rsvpdiag_addr next_hop_of(const struct advert *out)
{
	const struct advert *request;

	for_each_of_kind(request, out->path, ADVERT_RESV_IN) {
		if (!out->hop.peer.len &&
		    request->hop.ifindex == out->hop.ifindex)
			return request->hop.addr;
	}
	return out->hop.peer;
}

void objects_add_evidence(struct objects *objects, struct state *state,
			  const struct learned_path *path)
{
	const struct advert *out = path_choose(state, path, ADVERT_PATH_OUT);
	struct rsvpdiag_evidence evidence = { .flags = path->verdict.flags };
	uint32_t object[RSVPDIAG_EVIDENCE_MAX / 4];

	if (out) {
		evidence.sent_from = out->hop.addr;
		evidence.next_hop = next_hop_of(out);
	}
	if (path->error) {
		evidence.error = path->error->told;
		evidence.error.standing = path->verdict.error_stands;
	}
	if (rsvpdiag_evidence_encode(&evidence, object, sizeof(object)) > 0)
		objects_force(objects, (void *)object);
}
