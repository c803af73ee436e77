/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Files of commands. */
#ifndef RSVPCTL_SCRIPT_H
#define RSVPCTL_SCRIPT_H

#include "base/textfile.h"
#include "rsvpctl.h"

/* Raise the number if older versions would misread what "save" prints. */
#define SCRIPT_FORMAT_COMMENT "# rsvpctl save format "
#define SCRIPT_FORMAT 1

/*
 * Give each command in @file to @run, and print each error with @name and its
 * line. Returns the status of the last one that failed, or 0.
 */
int script_run(struct ctl *ctl, const char *name, struct textfile *file,
	       command_fn *run);

#endif /* RSVPCTL_SCRIPT_H */
