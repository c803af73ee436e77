/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Names of devices that need not exist yet. */
#ifndef RSVPCTL_NAMES_H
#define RSVPCTL_NAMES_H

#include "rsvpctl.h"

/* These take the next word, and fail as words.h says. */

/* With @as_is, even a name that looks like a mistake is taken. */
int iif_read(struct words *words, bool as_is, char name[IF_NAMESIZE]);

/* Devices with commas between them, or "off". They are added to @count. */
int device_list_read(struct words *words,
		     struct rsvpdiag_device devices[RSVP_DIAG_MAX_EARLY],
		     size_t *count);

/* @before, then one word, which in a saved file reads back as the same devices */
void device_list_print(const char *before,
		       const struct rsvpdiag_device *devices, size_t count);

#endif /* RSVPCTL_NAMES_H */
