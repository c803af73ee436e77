// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Of a trace's faults, the one that explains the others. */
#include "review.h"

/* A Resv that stops at one hop reaches none of those above it. */
static bool starves(const struct path *path, unsigned int from, unsigned int to)
{
	for (unsigned int number = from + 1; number < to; number++) {
		if (path->hops[number - 1].has_reservation)
			return false;
	}
	return from < to;
}

/* Each end of a link tells of it, and so do all that have lost a route with it. */
static bool link_explains(const struct finding *cause,
			  const struct finding *effect)
{
	if (effect->kind == LINK_DOWN)
		return same_addr(&effect->link.near, &cause->node) &&
		       cause->link.flags & ~effect->link.flags &
			       RSVPDIAG_EVIDENCE_SET_DOWN;
	return effect->kind == NO_PATH || finding_lacks_route(effect) ||
	       (effect->kind == NOT_FORWARDING && effect->hop == cause->hop) ||
	       (effect->kind == SILENT_HOP &&
		address_is_zero(&effect->address));
}

/* A Path that skips a router is refused by the next, and the skipped one is silent. */
static bool signalling_explains(const struct finding *cause,
				const struct finding *effect)
{
	if (effect->kind == SILENT_HOP)
		return effect->hop == cause->hop;
	if (effect->error)
		return cause->reason == ROUTER_SKIPPED &&
		       error_is_misdelivery(effect->error);
	return effect->kind == NO_PATH;
}

static bool explains(const struct path *path, const struct finding *cause,
		     const struct finding *effect)
{
	bool unreserved = effect->kind == NO_RESERVATION ||
			  effect->kind == UNDER_RESERVED;

	if (cause->is_remembered)
		return effect != cause && finding_is_fault(effect) &&
		       effect->kind != SILENT_HOP;
	switch (cause->kind) {
	case LINK_DOWN:
		return unreserved || link_explains(cause, effect);
	case UNROUTED:
		return unreserved || effect->kind == NO_PATH ||
		       (effect->kind == SILENT_HOP &&
			effect->number <= cause->witness->number);
	case REFUSED:
		if (finding_refuses_resv(cause))
			return unreserved && effect->number >= cause->number;
		return unreserved || (effect->kind == NO_PATH &&
				      effect->number <= cause->number);
	case NOT_SIGNALLING:
		return unreserved || signalling_explains(cause, effect);
	case NO_PATH:
	case NO_RESERVATION:
	case SILENT_HOP:
		return effect->kind == NO_RESERVATION &&
		       starves(path, cause->number, effect->number);
	case UNDER_RESERVED:
		return effect->kind == UNDER_RESERVED &&
		       effect->number > cause->number;
	default:
		return false;
	}
}

/* A silent hop only hides a culprit. To ignore it is not to ignore the fault. */
static bool is_sure(const struct finding *finding)
{
	return !finding->doubt &&
	       !(finding->muted && finding->kind == SILENT_HOP);
}

static bool is_explained(const struct analysis *analysis,
			 const struct path *path, const struct finding *effect,
			 bool surely)
{
	for_each_finding(other, analysis) {
		if ((!surely || is_sure(other)) &&
		    explains(path, other, effect))
			return true;
	}
	return false;
}

/* A silent hop that explains a missing reservation ranks as that would. */
static enum finding_kind gravity(const struct analysis *analysis,
				 const struct path *path,
				 const struct finding *cause)
{
	enum finding_kind gravest = cause->kind;

	for_each_finding(other, analysis) {
		if (other->kind < gravest && !other->doubt && !other->muted &&
		    explains(path, cause, other))
			gravest = other->kind;
	}
	return gravest;
}

static struct finding *choose(const struct analysis *analysis,
			      const struct path *path)
{
	enum finding_kind gravest = FAULTS;
	struct finding *cause = NULL;

	for_each_finding(finding, analysis) {
		enum finding_kind rank = gravity(analysis, path, finding);

		if (rank < gravest && !finding->doubt && !finding->muted &&
		    !is_explained(analysis, path, finding, true)) {
			gravest = rank;
			cause = finding;
		}
	}
	return cause;
}

static void mute_effects(struct analysis *analysis, const struct path *path)
{
	for_each_finding(effect, analysis) {
		for_each_finding(other, analysis)
			effect->muted |= other->muted && is_sure(other) &&
					 !effect->consequence &&
					 explains(path, other, effect);
	}
}

static void drop_muted(struct analysis *analysis)
{
	struct finding *kept = analysis->findings;

	for_each_finding(finding, analysis) {
		if (finding->muted ||
		    analysis->ignored & KIND_BIT(finding->kind))
			continue;
		if (finding == analysis->cause)
			analysis->cause = kept;
		*kept++ = *finding;
	}
	analysis->count = kept - analysis->findings;
}

/* A router that raises an error may call itself by an address that no hop has. */
static const struct path *find_culprit(struct finding *cause,
				       const struct path *path)
{
	for (; path; path = path->upstream) {
		cause->culprit = path_hop_called(path, &cause->address);
		if (cause->culprit)
			return path;
	}
	if (!cause->error || !cause->error->raised)
		return NULL;
	cause->culprit = cause->witness;
	return cause->told_in;
}

static void name_router(struct finding *cause, const struct path *path)
{
	struct rsvpdiag_addr next = path->next_watch.router;
	const struct path *in;

	cause->router = cause->address;
	if (address_is_zero(&cause->address))
		return;
	in = find_culprit(cause, path);
	if (in)
		cause->router = hop_router(in, cause->culprit);
	else if (next.len && same_addr(&cause->address, &cause->node))
		cause->router = next;
}

/* Adding a finding moves the others, so the cause is never the old one after. */
static void consult_history(struct analysis *analysis, const struct path *path)
{
	struct finding *found;

	if (!analysis->story || !finding_wants_history(analysis->cause))
		return;
	found = find_remembered(analysis, path);
	if (!found)
		return;
	found->muted = analysis->ignored & KIND_BIT(found->kind);
	analysis->cause = found->muted ? NULL : found;
}

/* A fault that is in doubt stays one only if the cause accounts for it. */
void name_cause(struct analysis *analysis, const struct path *path)
{
	for_each_finding(finding, analysis) {
		if (finding_is_fault(finding))
			finding->doubt = doubt_of(path, finding);
		finding->muted = analysis->ignored & KIND_BIT(finding->kind);
	}
	analysis->cause = choose(analysis, path);
	if (analysis->cause && analysis->cause->kind != UNROUTED &&
	    is_explained(analysis, path, analysis->cause, false))
		blame_nobody(analysis->cause);
	consult_history(analysis, path);
	for_each_finding(finding, analysis)
		finding->consequence = analysis->cause &&
				       explains(path, analysis->cause, finding);
	mute_effects(analysis, path);
	for_each_finding(finding, analysis) {
		finding->seems = finding->kind;
		if (finding->doubt && !finding->consequence)
			finding->kind = NOTE_UNKNOWN;
	}
	drop_muted(analysis);
	if (analysis->cause && !analysis->cause->is_remembered)
		name_router(analysis->cause, path);
}
