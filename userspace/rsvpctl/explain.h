/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What a learner says of a path, in sentences. */
#ifndef RSVPCTL_EXPLAIN_H
#define RSVPCTL_EXPLAIN_H

#include <rsvpdiag.h>

/* Print its TIMES and EVIDENCE, if it has them, on indented lines. */
void explain_path(const struct rsvpdiag_path *path);

#endif /* RSVPCTL_EXPLAIN_H */
