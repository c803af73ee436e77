/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What an operator should conclude from a trace (RFC 2745 section 5). */
#ifndef RSVPTRACE_ANALYSIS_H
#define RSVPTRACE_ANALYSIS_H

#include "finding.h"

/* The result points into @path. It lacks the @ignored kinds, and their effects. */
struct analysis analyse(const struct path *path, unsigned int ignored);
void analysis_free(struct analysis *analysis);

extern const char *const kind_names[FINDING_KINDS];

/* Is something amiss for which live state names no culprit, but history might? */
bool analysis_needs_history(const struct path *path);

#endif /* RSVPTRACE_ANALYSIS_H */
