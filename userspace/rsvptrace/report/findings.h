/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What an operator should conclude from a trace (RFC 2745 section 5). */
#ifndef RSVPTRACE_FINDINGS_H
#define RSVPTRACE_FINDINGS_H

#include "base/json.h"
#include "rsvptrace/path/path.h"

/* The gravest, and the most specific, come first. */
enum fault {
	REFUSED,
	NOT_SIGNALLING,
	NO_PATH,
	LOOP,
	NO_RESERVATION,
	UNDER_RESERVED,
	SILENT_HOP,
	FAULTS
};

extern const char *const fault_kinds[FAULTS];

/* FAULTS for a note */
enum fault fault_of(const json_t *finding);

/*
 * A new array, in order of hop, of objects with "kind", "hop", "severity",
 * "text" and "address". One with a "command" has it at the end of its text too.
 */
json_t *findings_of(const struct path *path);

/*
 * Return the fault among @findings that explains the others, or NULL if none is
 * a fault, and mark those that follow from it.
 */
json_t *findings_name_cause(const struct path *path, json_t *findings);

static inline bool finding_is_consequence(const json_t *finding)
{
	return json_object_get(finding, "consequence");
}

/* Is it something wrong, and not just something to know? */
static inline bool finding_is_fault(const json_t *finding)
{
	return !strcmp(string_at(finding, "severity"), "fault");
}

#endif /* RSVPTRACE_FINDINGS_H */
