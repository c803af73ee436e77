/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The result of a sweep, for node_exporter's textfile collector. */
#ifndef RSVPTRACE_PROMETHEUS_H
#define RSVPTRACE_PROMETHEUS_H

#include "head_end.h"
#include "totals.h"

/* @totals are sorted, and @faults, with a sample for each faulty trace, trimmed. */
void prometheus_print(FILE *out, const struct totals *totals,
		      const struct series *faults, const struct head_end *head);

#endif /* RSVPTRACE_PROMETHEUS_H */
