/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the commands of rsvpctl share. */
#ifndef RSVPCTL_H
#define RSVPCTL_H

#include <string.h>

#include "grammar/words.h"

/* Exit statuses, as those of ip(8) */
#define CTL_USAGE 1
#define CTL_FAILED 2
/* Within a command: success, but go no further */
#define CTL_CHECKED 256

#define CTL_OLDER_MODULE "the module is older than rsvpctl"

/**
 * struct ctl - one run of rsvpctl
 * @json: -j
 * @pretty: -p
 * @force: -force
 * @check_only: read each command, but do not carry it out
 * @quiet: leave warnings to a later reading of the same commands
 * @in_script: the commands come from a file
 * @restoring: only commands that change state are allowed
 * @remind: at the end, say so if the responder is off
 * @handle: opened by the first command that needs the module
 * @undo: where to record state before changing it, or NULL
 */
struct ctl {
	bool json;
	bool pretty;
	bool force;
	bool check_only;
	bool quiet;
	bool in_script;
	bool restoring;
	bool remind;
	struct rsvpdiag *handle;
	struct undo *undo;
};

/*
 * Reads the words after the command's name and carries it out. Returns 0,
 * -EINVAL for a usage error, or an exit status. The caller prints any message
 * that is left in @words->error, with its file and line.
 */
typedef int command_fn(struct ctl *ctl, struct words *words);

static inline bool word_is_help(const char *word)
{
	return same_word(word, "help") ||
	       (*word == '-' &&
		(!strcmp(word, "-h") || !strcmp(word, "--help")));
}

/* For a command that was understood, but failed */
#define ctl_fail(words, ...) (words_set_error(words, __VA_ARGS__), CTL_FAILED)

/*
 * Call when the words have been read. Returns 0 if @ctl->handle is ready, or
 * else what the command should return.
 */
int ctl_connect(struct ctl *ctl, struct words *words);

/* What a command should return for @err from the library */
int ctl_result(struct ctl *ctl, struct words *words, int err);

/* End the words, connect and read the settings. Returns as a command does. */
int ctl_get_config(struct ctl *ctl, struct words *words,
		   struct rsvpdiag_config *config);

/* Give the reminder if it is due, and close the handle. */
void ctl_finish(struct ctl *ctl);

/* The second word of a command. A list of them ends with a NULL @name. */
struct verb {
	const char *name;
	command_fn *run;
	bool changes_state;
};

extern const struct verb path_verbs[], resv_verbs[];
extern const struct verb config_verbs[], policy_verbs[];
extern const char path_help[], resv_help[], config_help[], policy_help[];

extern const struct verb history_verbs[];
extern const char history_help[];
command_fn history_show;

command_fn sessions_command, stats_command, monitor_command, save_command;
int restore_command(struct ctl *ctl, struct words *words, command_fn *run);
extern const char sessions_help[], stats_help[], monitor_help[];
extern const char save_help[], restore_help[];

command_fn decode_command, error_command;
extern const char decode_help[], error_help[];

/* The arguments of "config set" and "policy set", with @gap between phrases */
void print_config(const struct rsvpdiag_config *config, const char *gap);
void print_policy(const struct rsvpdiag_config *config, const char *gap);

#endif /* RSVPCTL_H */
