/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The value of "early": devices with commas between them, or "off". */
#ifndef RSVPCTL_EARLY_H
#define RSVPCTL_EARLY_H

#include "rsvpctl.h"

/* @config then points to @devices. Fails as words.h says. */
int early_read(struct words *words,
	       struct rsvpdiag_device devices[RSVP_DIAG_MAX_EARLY],
	       struct rsvpdiag_config *config);

/* One word, which reads back as the same devices */
void early_print(const struct rsvpdiag_config *config);

#endif /* RSVPCTL_EARLY_H */
