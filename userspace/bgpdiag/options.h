/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The command line. */
#ifndef BGPDIAG_OPTIONS_H
#define BGPDIAG_OPTIONS_H

#include <stdio.h>

#include "fsm.h"
#include "tcp.h"

#define EXIT_USAGE 2

enum command {
	COMMAND_RUN = 1,
	COMMAND_SHOW = 2,
	COMMAND_PROBE = 4
};

struct options {
	struct fsm_config fsm;
	struct tcp_config tcp;
	struct address address; /* the peer's, or with @listen our own */
	bool listen;
	uint16_t port;
	struct address bmp;
	const char *state;
	const char *shutdown_message;
	bool json;
	/* In seconds */
	int connect_retry;
	int timeout;
	int wait;
};

extern const char options_help[];

/* Read what follows the command's name, argv[0]. Exits on a usage error. */
void options_parse(struct options *options, enum command command, int argc,
		   char **argv);

/* The socket that --listen asks for, or -1 without it. Exits on failure. */
int options_listen(const struct options *options);

#endif
