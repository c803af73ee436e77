// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Of a trace's faults, the one that explains the others. */
#include "findings.h"

const char *const fault_kinds[FAULTS] = {
	"refused",	  "not-signalling", "no-path",	  "loop",
	"no-reservation", "under-reserved", "silent-hop",
};

enum fault fault_of(const json_t *finding)
{
	enum fault fault = REFUSED;

	while (fault < FAULTS &&
	       strcmp(fault_kinds[fault], string_at(finding, "kind")) != 0)
		fault++;
	return fault;
}

static unsigned int hop_of(const json_t *finding)
{
	return number_at(finding, "hop");
}

/* A Resv that stops at one hop reaches none of those above it. */
static bool starves(const struct path *path, unsigned int from, unsigned int to)
{
	for (unsigned int number = from + 1; number < to; number++) {
		if (hop_has_reservation(&path->hops[number - 1]))
			return false;
	}
	return from < to;
}

static bool explains(const struct path *path, const json_t *cause,
		     const json_t *effect)
{
	enum fault fault = fault_of(effect);
	bool unreserved = fault == NO_RESERVATION || fault == UNDER_RESERVED;

	switch (fault_of(cause)) {
	case REFUSED:
		if (!strcmp(string_at(cause, "message"), "ResvErr"))
			return unreserved && hop_of(effect) >= hop_of(cause);
		return unreserved ||
		       (fault == NO_PATH && hop_of(effect) <= hop_of(cause));
	case NOT_SIGNALLING:
		return unreserved || fault == NO_PATH;
	case NO_PATH:
	case NO_RESERVATION:
	case SILENT_HOP:
		return fault == NO_RESERVATION &&
		       starves(path, hop_of(cause), hop_of(effect));
	case UNDER_RESERVED:
		return fault == UNDER_RESERVED &&
		       hop_of(effect) > hop_of(cause);
	default:
		return false;
	}
}

static bool is_explained(const struct path *path, const json_t *findings,
			 size_t index)
{
	const json_t *effect = json_array_get(findings, index), *other;
	size_t i;

	json_array_foreach(findings, i, other) {
		if (explains(path, other, effect))
			return true;
	}
	return false;
}

/* A silent hop that explains a missing reservation ranks as that would. */
static enum fault gravity(const struct path *path, const json_t *findings,
			  size_t index)
{
	const json_t *cause = json_array_get(findings, index), *other;
	enum fault gravest = fault_of(cause);
	size_t i;

	json_array_foreach(findings, i, other) {
		if (fault_of(other) < gravest && explains(path, cause, other))
			gravest = fault_of(other);
	}
	return gravest;
}

json_t *findings_name_cause(const struct path *path, json_t *findings)
{
	enum fault gravest = FAULTS;
	json_t *finding, *cause;
	size_t i, chosen = SIZE_MAX;

	json_array_foreach(findings, i, finding) {
		enum fault rank = gravity(path, findings, i);

		if (rank < gravest && !is_explained(path, findings, i)) {
			gravest = rank;
			chosen = i;
		}
	}
	cause = json_array_get(findings, chosen);
	json_array_foreach(findings, i, finding) {
		if (cause && explains(path, cause, finding))
			put_bool(finding, "consequence", true);
	}
	return cause;
}
