// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Of a trace's faults, the one that explains the others. */
#include "review.h"

/* A Resv that stops at one hop reaches none of those above it. */
static bool starves(const struct path *path, unsigned int from, unsigned int to)
{
	for (unsigned int number = from + 1; number < to; number++) {
		if (hop_has_reservation(&path->hops[number - 1]))
			return false;
	}
	return from < to;
}

static bool explains(const struct path *path, const struct finding *cause,
		     const struct finding *effect)
{
	bool unreserved = effect->kind == NO_RESERVATION ||
			  effect->kind == UNDER_RESERVED;

	switch (cause->kind) {
	case REFUSED:
		if (finding_refuses_resv(cause))
			return unreserved && effect->number >= cause->number;
		return unreserved || (effect->kind == NO_PATH &&
				      effect->number <= cause->number);
	case NOT_SIGNALLING:
		return unreserved || effect->kind == NO_PATH;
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

static bool is_explained(const struct analysis *analysis,
			 const struct path *path, const struct finding *effect,
			 bool surely)
{
	for_each_finding(other, analysis) {
		if (!(surely && other->doubt) && explains(path, other, effect))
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
		if (other->kind < gravest && !other->doubt &&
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

		if (rank < gravest && !finding->doubt &&
		    !is_explained(analysis, path, finding, true)) {
			gravest = rank;
			cause = finding;
		}
	}
	return cause;
}

/* A fault that is in doubt stays one only if the cause accounts for it. */
void name_cause(struct analysis *analysis, const struct path *path)
{
	for_each_finding(finding, analysis) {
		if (finding_is_fault(finding))
			finding->doubt = doubt_of(path, finding);
	}
	analysis->cause = choose(analysis, path);
	if (analysis->cause &&
	    is_explained(analysis, path, analysis->cause, false))
		blame_nobody(analysis->cause);
	for_each_finding(finding, analysis)
		finding->consequence = analysis->cause &&
				       explains(path, analysis->cause, finding);
	for_each_finding(finding, analysis) {
		finding->seems = finding->kind;
		if (finding->doubt && !finding->consequence)
			finding->kind = NOTE_UNKNOWN;
	}
}
