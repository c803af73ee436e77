/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A bar on standard error, which must be a terminal. */
#ifndef RSVPTRACE_PROGRESS_H
#define RSVPTRACE_PROGRESS_H

#include "totals.h"

/* Draw it over the last one. @doing ends the line. */
void progress_draw(const struct totals *totals, size_t goal, const char *doing);
void progress_erase(void);

#endif /* RSVPTRACE_PROGRESS_H */
