/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The command line, and the two ways to run. */
#ifndef RSVPDIAGD_OPTIONS_H
#define RSVPDIAGD_OPTIONS_H

#include "config/file.h"

#define EXIT_USAGE 2
#define MAX_NODE_ADDRESSES 64

/* --node ADDR[%DEV]; @device is NULL without the second part. */
struct node_option {
	struct rsvpdiag_addr addr;
	const char *device;
};

/* @config_path is NULL for the default file, which need not exist. */
struct options {
	const char *config_path;
	const char *capture;
	bool json;
	bool check;
	bool dry_run;
	bool history;
	struct node_option nodes[MAX_NODE_ADDRESSES];
	unsigned int n_nodes;
};

/* Exits on a usage error, and after --help or --version. */
void options_parse(struct options *options, int argc, char **argv);

/* Read the configuration, as the options amend it. Fails like config_read(). */
struct config *options_config(const struct options *options,
			      char error[CONFIG_ERROR_MAX]);

/* Each takes over @config, and returns the exit status. */
int run_daemon(const struct options *options, struct config *config);
int run_capture(const struct options *options, struct config *config);

#endif /* RSVPDIAGD_OPTIONS_H */
