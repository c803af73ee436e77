// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The table of commands, and their help. */
#include <stdio.h>
#include <string.h>

#include "batch.h"
#include "commands.h"

/* Of a command's @verbs, "show" is the default. @run takes words that have no verb. */
struct command {
	const char *name;
	const struct verb *verbs;
	command_fn *run;
	const char *help;
	const char *summary;
};

static int restore(struct ctl *ctl, struct words *words)
{
	return restore_command(ctl, words, command_run);
}

static const struct command commands[] = {
	{ "path", path_verbs, NULL, path_help,
	  "add, delete and show path state" },
	{ "resv", resv_verbs, NULL, resv_help,
	  "add, delete and show reservations" },
	{ "sessions", NULL, sessions_command, sessions_help,
	  "list the paths, one short line each" },
	{ "history", history_verbs, history_show, history_help,
	  "show or forget what has happened to them" },
	{ "config", config_verbs, NULL, config_help,
	  "turn the responder on, and set its limits" },
	{ "policy", policy_verbs, NULL, policy_help, "choose who is answered" },
	{ "stats", NULL, stats_command, stats_help,
	  "show and explain the counters" },
	{ "monitor", NULL, monitor_command, monitor_help,
	  "print changes as they happen" },
	{ "save", NULL, save_command, save_help,
	  "print state, policy and settings as commands" },
	{ "restore", NULL, restore, restore_help,
	  "run such commands: all of them or none" },
	{ "decode", NULL, decode_command, decode_help,
	  "print the RSVP messages in a capture" },
	{ "error", NULL, error_command, error_help, "send an error message" },
	{},
};

static void print_help(void)
{
	const struct command *command;

	puts("Usage: rsvpctl [OPTION]... COMMAND [help]\n"
	     "       rsvpctl [OPTION]... -b FILE\n"
	     "\n"
	     "Commands:");
	for (command = commands; command->name; command++)
		printf("  %-9s %s\n", command->name, command->summary);
	puts("\n"
	     "Options:\n"
	     "  -j, -json         print JSON\n"
	     "  -p, -pretty       indent it\n"
	     "  -n, -netns NETNS  work in that network namespace\n"
	     "  -b, -batch FILE   read commands from FILE; - is standard input\n"
	     "  -force            carry on after a line that fails\n"
	     "  -c, -check        check the words and devices, and change nothing\n"
	     "  -V, -version      print the version");
}

static bool wants_help(const struct words *words)
{
	return words_left(words) && word_is_help(*words->next);
}

static int not_restorable(struct words *words)
{
	return words_fail(
		words,
		"\"%s\" changes no state, so \"restore\" does not run it",
		words->next[-1]);
}

static int run_plain(struct ctl *ctl, struct words *words,
		     const struct command *command)
{
	return ctl->restoring ? not_restorable(words) :
				command->run(ctl, words);
}

static int run_verb(struct ctl *ctl, struct words *words,
		    const struct command *command)
{
	bool show = !words_left(words) || words_accept(words, "list");
	const struct verb *verb;
	char expected[64];

	for (verb = command->verbs; verb->name; verb++) {
		if (show ? strcmp(verb->name, "show") != 0 :
			   !words_accept(words, verb->name))
			continue;
		if (ctl->restoring && !verb->changes_state)
			return not_restorable(words);
		return verb->run(ctl, words);
	}
	if (command->run)
		return run_plain(ctl, words, command);
	snprintf(expected, sizeof(expected), "a verb; try \"rsvpctl %s help\"",
		 command->name);
	return words_unexpected(words, expected);
}

static int run_help(const struct ctl *ctl, struct words *words,
		    const struct command *command)
{
	if (ctl->restoring)
		return words_fail(words, "\"restore\" does not run \"help\"");
	if (command)
		fputs(command->help, stdout);
	else
		print_help();
	return 0;
}

static int run(struct ctl *ctl, struct words *words)
{
	const struct command *command = commands;
	bool help = words_accept(words, "help");
	int status;

	if (!words_left(words))
		return run_help(ctl, words, NULL);
	while (command->name && !words_accept(words, command->name))
		command++;
	if (!command->name)
		return words_unexpected(words,
					"a command; try \"rsvpctl help\"");
	/* A restore that cannot even begin leaves its policy unset, too. */
	if (batch_current())
		batch_current()->in_policy = command->verbs == policy_verbs ||
					     command->run == restore;
	if (help || wants_help(words))
		return run_help(ctl, words, command);
	status = command->verbs ? run_verb(ctl, words, command) :
				  run_plain(ctl, words, command);
	/* A final "help" may be a value, so obey it only on a usage error. */
	if (status >= 0 || !word_is_help(words->end[-1]))
		return status;
	words->error[0] = '\0';
	return run_help(ctl, words, command);
}

int command_run(struct ctl *ctl, struct words *words)
{
	int status = run(ctl, words);

	if (status == CTL_CHECKED)
		return 0;
	return status < 0 ? CTL_USAGE : status;
}

int command_run_file(struct ctl *ctl, const char *name, struct textfile *file)
{
	return batch_run(ctl, name, file, command_run);
}
