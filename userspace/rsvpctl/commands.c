// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The table of commands, and their help. */
#include <stdio.h>

#include "rsvpctl.h"

/* "rsvpctl NAME [WORD] help" prints @help without calling @run. */
struct command {
	const char *name;
	command_fn *run;
	const char *summary;
	const char *help;
};

static const struct command commands[] = {
	{ "decode", decode_command, "print the RSVP messages in a capture",
	  decode_help },
	{ "error", error_command, "send an error message", error_help },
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
	     "  -V, -version      print the version");
}

static bool wants_help(const struct words *words)
{
	char **word;

	for (word = words->next; word < words->end && word < words->next + 2;
	     word++)
		if ((**word == 'h' || **word == 'H' || **word == '-') &&
		    (!strcasecmp(*word, "help") || !strcasecmp(*word, "-h") ||
		     !strcasecmp(*word, "--help")))
			return true;
	return false;
}

int command_run(struct ctl *ctl, struct words *words)
{
	const struct command *command = commands;
	bool help = words_accept(words, "help") || !words_left(words);
	int status;

	if (help && !words_left(words)) {
		print_help();
		return 0;
	}
	while (command->name && !words_accept(words, command->name))
		command++;
	if (!command->name) {
		words_unexpected(words, "a command; try \"rsvpctl help\"");
		return CTL_USAGE;
	}
	if (help || wants_help(words)) {
		fputs(command->help, stdout);
		return 0;
	}
	status = command->run(ctl, words);
	return status < 0 ? CTL_USAGE : status;
}
