/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* --check: one line and an exit status, as from a monitoring plugin. */
#ifndef RSVPTRACE_CHECK_H
#define RSVPTRACE_CHECK_H

#include "head_end.h"
#include "totals.h"

enum check_state {
	CHECK_OK,
	CHECK_WARNING,
	CHECK_CRITICAL,
	CHECK_UNKNOWN
};

/*
 * From now on, keep what goes to standard error. If the program exits before
 * check_print(), that becomes the line, and the status is UNKNOWN.
 */
void check_begin(void);

/* @totals are sorted. What was kept goes to standard error after all. */
enum check_state check_print(const struct report *style,
			     const struct totals *totals,
			     const struct head_end *head);

#endif /* RSVPTRACE_CHECK_H */
