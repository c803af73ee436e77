/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the commands of rsvpctl share. */
#ifndef RSVPCTL_H
#define RSVPCTL_H

#include "common/words.h"

/* Exit statuses, as those of ip(8) */
#define CTL_USAGE 1
#define CTL_FAILED 2

/**
 * struct ctl - one run of rsvpctl
 * @json: -j
 * @pretty: -p
 * @force: -force
 * @check_only: read each command, but do not carry it out
 * @restoring: only commands that change state are allowed
 * @handle: opened by the first command that needs the module
 * @undo: where to record state before changing it, or NULL
 */
struct ctl {
	bool json;
	bool pretty;
	bool force;
	bool check_only;
	bool restoring;
	struct rsvpdiag *handle;
	struct undo *undo;
};

/*
 * Reads the words after the command's name and carries it out. Returns 0,
 * -EINVAL for a usage error, or an exit status. The caller prints any message
 * that is left in @words->error, with its file and line.
 */
typedef int command_fn(struct ctl *ctl, struct words *words);

/* For a command that was understood, but failed */
#define ctl_fail(words, ...) (words_set_error(words, __VA_ARGS__), CTL_FAILED)

/* Run one whole command, and return its exit status. */
int command_run(struct ctl *ctl, struct words *words);

command_fn decode_command, error_command;
extern const char decode_help[], error_help[];

#endif /* RSVPCTL_H */
