// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The EVIDENCE object: what the machines' states tell a trace. */
#include "state.h"

#define SILENT (RSVPDIAG_EVIDENCE_UNANSWERED | RSVPDIAG_EVIDENCE_STOPPED)

/* What the flags of one path are made from */
struct view {
	const struct learner *learner;
	const struct outlook *outlook;
	const struct learned_path *path;
	struct selection used;
};

static bool any_duty_is(const struct view *v, enum duty state)
{
	return v->path->duties[DUTY_PATH] == state ||
	       v->path->duties[DUTY_RESV] == state;
}

static bool knows(const struct view *v, enum block_kind kind)
{
	return path_knows(v->learner, v->path, kind);
}

static uint32_t duty_flags(const struct view *v)
{
	if (any_duty_is(v, DUTY_STOPPED))
		return RSVPDIAG_EVIDENCE_STOPPED;
	if (any_duty_is(v, DUTY_SUSPECT))
		return RSVPDIAG_EVIDENCE_UNANSWERED |
		       RSVPDIAG_EVIDENCE_PERIOD_GUESSED;
	return any_duty_is(v, DUTY_NEVER_SENT) ? RSVPDIAG_EVIDENCE_UNANSWERED :
						 0;
}

/* Without the sender's address, only the lasting absence of a Path tells. */
static bool originates(const struct view *v)
{
	const struct outlook *outlook = v->outlook;

	if (!v->used.out || v->path->origin != ORIGIN_UNKNOWN)
		return v->used.out && v->path->origin == ORIGIN_HERE;
	return !v->used.in && !v->used.answer && !outlook->starting &&
	       !outlook->summarised[false] && !outlook->awaiting;
}

static uint32_t upstream_flags(const struct view *v)
{
	const struct block *in = v->used.in;
	uint32_t flags = originates(v) ? RSVPDIAG_EVIDENCE_ORIGINATES : 0;

	if (!in && first_block(v->path, PATH_PARENT))
		return flags | RSVPDIAG_EVIDENCE_PHOP_HEARD;
	if (!in)
		return flags || v->used.answer ? flags :
						 RSVPDIAG_EVIDENCE_PHOP_UNSEEN;
	if (in->freshness == SOFT_HELD)
		return flags;
	return flags | (soft_is_timely(in) ? RSVPDIAG_EVIDENCE_PHOP_HEARD :
					     RSVPDIAG_EVIDENCE_PHOP_OVERDUE);
}

/* The node may have only just got the Path, or we only just begun to watch. */
static bool is_pending(const struct view *v)
{
	if (v->used.request || v->used.answer ||
	    v->path->resv_ended != LONG_AGO || error_stands(v->path))
		return false;
	if (!v->used.out)
		return !any_duty_is(v, DUTY_UNKNOWN);
	return v->outlook->starting;
}

static bool resv_may_be_unseen(const struct view *v)
{
	const struct learned_path *path = v->path;
	const struct selection *used = &v->used;

	if (used->request && !path_is_tree(path))
		return false;
	if (!used->request && soft_is_timely(used->answer) &&
	    used->answer->refreshed >= path->resv_ended)
		return true;
	if (!used->out)
		return !used->request && !error_stands(path) &&
		       path->resv_ended == LONG_AGO;
	if (v->learner->now < path->resv_missed_until)
		return true;
	return !knows(v, RESV_IN) && !error_stands(path) &&
	       (v->outlook->starting || v->outlook->summarised[false] ||
		path_shares_summary(path));
}

/* A change of route ends a reservation too, until the next refresh. */
msec_t evidence_settles_at(const struct learner *learner,
			   const struct learned_path *path)
{
	return path->resv_ended +
	       refresh_interval(later(path_refresh_ms(learner, path),
				      learner->outlook.longest_refresh_ms));
}

/* Of two next hops on one link, a unicast LSP may go by the label of either. */
static bool has_rival(const struct block *request)
{
	const struct block *other = request;

	if (!session_is_lsp(request->path->session->key.object) ||
	    path_is_tree(request->path))
		return false;
	while ((other = LIST_NEXT(other, entry)))
		if (other->hop.ifindex == request->hop.ifindex)
			return true;
	return false;
}

static bool resv_is_doubtful(const struct view *v)
{
	const struct block *request;

	for_each_block(request, v->path, RESV_IN) {
		if (request->admission == ADMISSION_RETRIED ||
		    !block_is_confirmed(v->learner, request) ||
		    has_rival(request))
			return true;
	}
	if (!soft_is_timely(v->used.request) &&
	    (v->outlook->summarised[false] ||
	     v->learner->now < evidence_settles_at(v->learner, v->path)))
		return true;
	return !knows(v, RESV_IN) && !v->outlook->sure;
}

static uint32_t downstream_flags(const struct view *v, bool silent)
{
	const struct block *request = v->used.request;
	bool pending = !silent && is_pending(v);
	uint32_t flags = pending ? RSVPDIAG_EVIDENCE_PENDING : 0;

	if (soft_is_timely(request) && request->freshness != SOFT_HELD)
		flags |= RSVPDIAG_EVIDENCE_NHOP_HEARD;
	if (duty_is_unheard(v->learner, v->path, &v->used))
		flags |= RSVPDIAG_EVIDENCE_NHOP_SILENT;
	if (duty_is_receiver(v->path, &v->used))
		flags |= RSVPDIAG_EVIDENCE_TERMINATES;
	if (flags & RSVPDIAG_EVIDENCE_TERMINATES && !v->used.out)
		return flags;
	if (pending || (!silent && resv_may_be_unseen(v)))
		flags |= RSVPDIAG_EVIDENCE_RESV_UNSEEN;
	if (resv_is_doubtful(v))
		flags |= RSVPDIAG_EVIDENCE_RESV_DOUBTFUL;
	return flags;
}

/* A node that has only ever seen a detour is just one of its hops. */
static bool is_backup(const struct block *block)
{
	return block && (role_is_renamed(block->hop.role) ||
			 (block->hop.role == ROLE_DETOUR &&
			  block->path->was_protected[block_is_own(block)]));
}

static bool is_contested(const struct view *v)
{
	const struct block *in;

	for_each_block(in, v->path, PATH_IN) {
		if (in != v->used.in && in->hop.role == ROLE_PROTECTED &&
		    soft_is_timely(in))
			return true;
	}
	return false;
}

/* A repair point's detour may be seen before the Path that it stands by for. */
static bool may_only_stand_by(const struct view *v)
{
	return v->used.out && v->used.out->hop.role == ROLE_DETOUR &&
	       v->path->was_protected[false] && !v->path->was_protected[true] &&
	       (v->outlook->starting || v->outlook->summarised[true]);
}

static uint32_t route_flags(const struct view *v)
{
	const struct selection *used = &v->used;
	const struct block *source = used->in ?: used->out;
	uint32_t flags = links_cut(v->learner, v->path, used).flags;

	if (is_backup(used->in))
		flags |= RSVPDIAG_EVIDENCE_BYPASS_IN;
	if (is_backup(used->out) || (used->answer && used->answer->repairing))
		flags |= RSVPDIAG_EVIDENCE_BYPASS_OUT;
	if (is_contested(v))
		flags |= RSVPDIAG_EVIDENCE_PHOP_CONTESTED;

	if (v->outlook->watching_since > v->learner->now ||
	    may_only_stand_by(v) ||
	    (source && !block_is_confirmed(v->learner, source)))
		flags |= RSVPDIAG_EVIDENCE_UNCONFIRMED;
	return flags;
}

uint32_t evidence_flags(const struct learner *learner,
			const struct learned_path *path,
			const struct selection *used)
{
	struct view v = { learner, &learner->outlook, path, *used };
	uint32_t flags = duty_flags(&v);

	if (probe_way_returns(path))
		flags |= RSVPDIAG_EVIDENCE_RETURNS_PROBES;
	return flags | upstream_flags(&v) | route_flags(&v) |
	       downstream_flags(&v, flags & SILENT);
}

/* A backup that is taken for an LSP of its own has come through a tunnel. */
uint8_t evidence_skipped(const struct learner *learner,
			 const struct selection *used)
{
	const struct block *in = used->in;

	return soft_is_timely(in) && in->skipped &&
			       !backup_may_be_stray(learner->node, in) ?
		       in->skipped :
		       0;
}

/* A Path without an explicit route does not name it, but its Resv does. */
struct rsvpdiag_addr next_hop_of(const struct learner *learner,
				 const struct block *out)
{
	const struct block *request;

	for_each_block(request, out->path, RESV_IN) {
		if (!out->hop.peer.len && out->hop.ifindex &&
		    link_may_be(learner, out->hop.ifindex,
				request->hop.ifindex))
			return request->hop.addr;
	}
	return out->hop.peer;
}

static void name_cut(struct rsvpdiag_evidence *evidence,
		     const struct learner *learner,
		     const struct learned_path *path)
{
	struct selection used = select_all(learner, path);
	struct cut_link cut = links_cut(learner, path, &used);

	if (!cut.flags)
		return;
	memcpy(evidence->forwarding.device,
	       link_find(learner, cut.ifindex)->name, IF_NAMESIZE);
	if (cut.flags & RSVPDIAG_EVIDENCE_NHOP_LINK)
		evidence->next_hop = cut.peer.len ? cut.peer :
						    path->noted.hops[1];
}

bool evidence_add(struct objects *objects, const struct learner *learner,
		  const struct learned_path *path)
{
	const struct block *out = select_block(learner, path, PATH_OUT);
	struct rsvpdiag_evidence evidence = { .flags = path->exported.flags };
	uint32_t object[RSVPDIAG_EVIDENCE_MAX / 4];

	/* A branch of a tree may rightly end without a PathTear. */
	if (out && (soft_is_timely(out) || !path_is_tree(path) ||
		    path->duties[DUTY_PATH] != DUTY_NOT_OWED)) {
		evidence.sent_from = out->hop.addr;
		evidence.next_hop = next_hop_of(learner, out);
	}
	evidence.forwarding = path->forwarding.told;
	evidence.forwarding.skipped = path->exported.skipped;
	if (evidence.flags & RSVPDIAG_EVIDENCE_LINK_DOWN)
		name_cut(&evidence, learner, path);
	if (path->error)
		evidence.error = path->error->told;
	return rsvpdiag_evidence_encode(&evidence, object, sizeof(object)) <
		       0 ||
	       objects_force(objects, (void *)object);
}
