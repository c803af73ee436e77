/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Running a file of commands. */
#ifndef RSVPCTL_BATCH_H
#define RSVPCTL_BATCH_H

#include "grammar/script.h"
#include "queue.h"
#include "rsvpctl.h"

/**
 * struct batch - what the lines of a file have done so far
 * @script: the file
 * @name: its name
 * @quiet: give no warnings
 * @in_policy: the present line is about the policy, or may have been meant to be
 * @bad_policy_line: the first such line that failed, or 0
 * @enable_waits: a line has turned the responder on, but that is left to the end
 * @named_settings: the RSVPDIAG_CONFIG_ fields that lines have set
 * @may_queue: the present line need not be carried out at once
 * @queue: those that wait
 */
struct batch {
	struct script *script;
	const char *name;
	bool quiet;
	bool in_policy;
	unsigned long bad_policy_line;
	bool enable_waits;
	uint32_t named_settings;
	bool may_queue;
	struct queue queue;
};

/* The file that is being run, or NULL */
struct batch *batch_current(void);

/* Print the error of @words as a warning about the present line, and clear it. */
void batch_warn(struct words *words);

/* Call just before pushing a path or a reservation. */
void batch_before_push(struct ctl *ctl);

/*
 * Give each command in @file to @run, and print each error with @name and its
 * line. Returns the status of the last one that failed, or 0.
 */
int batch_run(struct ctl *ctl, const char *name, struct textfile *file,
	      command_fn run);

#endif /* RSVPCTL_BATCH_H */
