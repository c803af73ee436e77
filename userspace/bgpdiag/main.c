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

void usage(FILE *out)
{
	fputs("Usage: bgpdiag run SPEAKER [--state FILE] [--bmp ADDR:PORT] [-j]\n"
	      "                   [--connect-retry SECS] [--shutdown-message TEXT]\n"
	      "       bgpdiag show --state FILE [-j]\n"
	      "       bgpdiag probe --lab SPEAKER [--timeout SECS] [--wait SECS] [-j]\n"
	      "       bgpdiag help | --version\n"
	      "\n"
	      "SPEAKER := --local-as N --peer-as N --router-id ADDR\n"
	      "           (--connect ADDR [--source ADDR] | --listen ADDR [--peer ADDR])\n"
	      "           [--port N] [--ttl N] [--md5-file FILE | --md5 KEY]\n"
	      "           [--hold-time SECS] [--description TEXT]\n"
	      "           [--capability-code N | --no-capability]\n"
	      "\n"
	      "run    holds a session that carries no routes, and logs why it fails\n"
	      "show   prints each peer's last flap, and what the peer told us\n"
	      "probe  sends unexpected messages and checks the answers against RFC 6608;\n"
	      "       it crashes some daemons, so it is for labs only\n",
	      out);
}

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
		usage(stdout);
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
		usage(stderr);
		return EXIT_USAGE;
	}
	status = dispatch(argc - 1, argv + 1);
	if (fflush(stdout) || ferror(stdout))
		errx(EXIT_FAILURE, "cannot write to standard output");
	return status;
}
