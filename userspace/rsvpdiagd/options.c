// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/addr.h"
#include "options.h"

static const char usage[] =
	"Usage: rsvpdiagd [-c FILE] [-j] [--check]\n"
	"                 [--read FILE [--node ADDR[%DEV]]... [--dry-run] [--history]]\n"
	"Log RSVP errors, set the responder's policy and learn state from signalling.\n"
	"\n"
	"  -c, --config FILE  the configuration (" CONFIG_DEFAULT_PATH ")\n"
	"  -j, --json         log one JSON object a line\n"
	"      --check        check the configuration and exit\n"
	"  -r, --read FILE    take messages from a capture; - is standard input\n"
	"      --node ADDR    an address of the node whose state is wanted\n"
	"      --dry-run      print the state as rsvpctl commands; change and run nothing\n"
	"      --history      as --dry-run, but print and log the history too\n"
	"  -h, --help         show this text\n"
	"  -V, --version      show the version\n";

enum {
	OPTION_CHECK = 256,
	OPTION_NODE,
	OPTION_DRY_RUN,
	OPTION_HISTORY
};

static const struct option long_options[] = {
	{ "config", required_argument, NULL, 'c' },
	{ "json", no_argument, NULL, 'j' },
	{ "check", no_argument, NULL, OPTION_CHECK },
	{ "read", required_argument, NULL, 'r' },
	{ "node", required_argument, NULL, OPTION_NODE },
	{ "dry-run", no_argument, NULL, OPTION_DRY_RUN },
	{ "history", no_argument, NULL, OPTION_HISTORY },
	{ "help", no_argument, NULL, 'h' },
	{ "h", no_argument, NULL, 'h' }, /* or it would be ambiguous */
	{ "version", no_argument, NULL, 'V' },
	{}
};

static void add_node(struct options *options, char *text)
{
	struct node_option *node = &options->nodes[options->n_nodes];
	const char *addr = strsep(&text, "%");

	if (options->n_nodes++ == MAX_NODE_ADDRESSES)
		errx(EXIT_USAGE, "--node: more than %d", MAX_NODE_ADDRESSES);
	if (!addr_parse(addr, &node->addr))
		errx(EXIT_USAGE, "--node \"%s\": not an IPv4 or IPv6 address",
		     addr);
	if (text && (!*text || strlen(text) >= IF_NAMESIZE))
		errx(EXIT_USAGE,
		     "--node: \"%s\" is not an interface name of up to 15 characters",
		     text);
	node->device = text;
}

static void take_option(struct options *options, int option)
{
	switch (option) {
	case 'c':
		options->config_path = optarg;
		break;
	case 'j':
		options->json = true;
		break;
	case OPTION_CHECK:
		options->check = true;
		break;
	case 'r':
		options->capture = optarg;
		break;
	case OPTION_NODE:
		add_node(options, optarg);
		break;
	case OPTION_DRY_RUN:
		options->dry_run = true;
		break;
	case OPTION_HISTORY:
		options->history = true;
		break;
	case 'h':
		fputs(usage, stdout);
		exit(EXIT_SUCCESS);
	case 'V':
		puts("rsvpdiagd " RSVP_DIAG_VERSION);
		exit(EXIT_SUCCESS);
	default:
		errx(EXIT_USAGE, "try \"rsvpdiagd --help\"");
	}
}

void options_parse(struct options *options, int argc, char **argv)
{
	int option;

	while ((option = getopt_long(argc, argv, "c:jr:hV", long_options,
				     NULL)) != -1)
		take_option(options, option);
	if (optind < argc)
		errx(EXIT_USAGE, "unexpected argument \"%s\"", argv[optind]);
	if (!options->capture && (options->n_nodes || options->dry_run))
		errx(EXIT_USAGE, "--node and --dry-run need --read FILE");
	if (!options->capture && options->history)
		errx(EXIT_USAGE, "--history needs --read FILE");
	options->dry_run |= options->history;
}

struct config *options_config(const struct options *options,
			      char error[CONFIG_ERROR_MAX])
{
	const char *path = options->config_path ?: CONFIG_DEFAULT_PATH;
	struct config *config;

	if (!options->config_path && !options->check && access(path, F_OK) &&
	    errno == ENOENT)
		config = config_parse(path, "", error);
	else
		config = config_read(path, error);
	if (!config)
		return NULL;
	config->log.json |= options->json;
	/* A capture's errors are old, so show them to the user, not syslog. */
	config->log.syslog &= !options->capture;
	return config;
}
