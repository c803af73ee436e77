/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The result of a sweep, for people and for programs. */
#ifndef RSVPTRACE_SUMMARY_H
#define RSVPTRACE_SUMMARY_H

#include "totals.h"

/* Each takes sorted @totals. @style has no path. */
void summary_text(const struct report *style, const struct totals *totals);
void summary_json(const struct report *style, const struct totals *totals);
void summary_prometheus(const struct report *style,
			const struct totals *totals);

/* Its last sentence, with no end of line */
void summary_print_counts(FILE *out, const struct totals *totals);

#endif /* RSVPTRACE_SUMMARY_H */
