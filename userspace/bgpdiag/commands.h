/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The subcommands. Each returns the exit status. */
#ifndef BGPDIAG_COMMANDS_H
#define BGPDIAG_COMMANDS_H

#include "options.h"

int command_run(const struct options *options);
int command_show(const struct options *options);
int command_probe(const struct options *options);

#endif
