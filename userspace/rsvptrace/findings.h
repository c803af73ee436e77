/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What an operator should conclude from a trace (RFC 2745 section 5). */
#ifndef RSVPTRACE_FINDINGS_H
#define RSVPTRACE_FINDINGS_H

#include <jansson.h>

#include "path.h"

/*
 * A new array, in order of hop, of objects with "kind", "hop", "severity" and
 * "text". One with a "command" has it at the end of its text too.
 */
json_t *findings_of(const struct path *path);

static inline const char *finding_string(const json_t *finding, const char *key)
{
	return json_string_value(json_object_get(finding, key));
}

static inline unsigned int finding_hop(const json_t *finding)
{
	return json_integer_value(json_object_get(finding, "hop"));
}

/* Is it something wrong, and not just something to know? */
static inline bool finding_is_fault(const json_t *finding)
{
	return !strcmp(finding_string(finding, "severity"), "fault");
}

#endif /* RSVPTRACE_FINDINGS_H */
