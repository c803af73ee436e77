/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Running a file of commands. */
#ifndef RSVPCTL_BATCH_H
#define RSVPCTL_BATCH_H

#include "grammar/script.h"
#include "rsvpctl.h"

/*
 * Give each command in @file to @run, and print each error with @name and its
 * line. Returns the status of the last one that failed, or 0.
 */
int batch_run(struct ctl *ctl, const char *name, struct textfile *file,
	      command_fn run);

#endif /* RSVPCTL_BATCH_H */
