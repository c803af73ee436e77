/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Running commands, from the command line or from a file. */
#ifndef RSVPCTL_COMMANDS_H
#define RSVPCTL_COMMANDS_H

#include "base/textfile.h"
#include "rsvpctl.h"

/* Run one whole command, and return its exit status. */
int command_run(struct ctl *ctl, struct words *words);

/* Run every command in @file; see batch_run(). */
int command_run_file(struct ctl *ctl, const char *name, struct textfile *file);

#endif /* RSVPCTL_COMMANDS_H */
