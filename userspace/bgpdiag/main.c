// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* bgpdiag: a BGP speaker that carries no routes, and says why sessions fail. */
#include <err.h>
#include <stdlib.h>

#include "commands.h"

static const struct {
	const char *name;
	enum command command;
	int (*run)(const struct options *options);
} commands[] = {
	{ "run", COMMAND_RUN, command_run },
	{ "show", COMMAND_SHOW, command_show },
	{ "probe", COMMAND_PROBE, command_probe },
};

static int dispatch(int argc, char **argv)
{
	const char *name = argv[0];
	struct options options;

	for (size_t i = 0; i < sizeof(commands) / sizeof(*commands); i++) {
		if (strcmp(name, commands[i].name) == 0) {
			options_parse(&options, commands[i].command, argc,
				      argv);
			return commands[i].run(&options);
		}
	}
	if (!strcmp(name, "help") || !strcmp(name, "--help") ||
	    !strcmp(name, "-h"))
		fputs(options_help, stdout);
	else if (!strcmp(name, "--version") || !strcmp(name, "-V"))
		puts("bgpdiag " RSVP_DIAG_VERSION);
	else
		errx(EXIT_USAGE, "unknown command \"%s\"; try \"bgpdiag help\"",
		     name);
	return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	int status;

	if (argc < 2) {
		fputs(options_help, stderr);
		return EXIT_USAGE;
	}
	status = dispatch(argc - 1, argv + 1);
	if (fflush(stdout) || ferror(stdout))
		errx(EXIT_FAILURE, "cannot write to standard output");
	return status;
}
