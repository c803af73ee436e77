/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The real host: its clock, its table, and the sockets for requests and replies. */
#ifndef RSVPTRACE_SYSTEM_H
#define RSVPTRACE_SYSTEM_H

#include "host.h"

extern const struct host_ops system_ops;

/* These two say why they fail. Give up the capabilities once every net is open. */
bool net_open(struct net *net);
bool net_drop_capabilities(void);

#endif /* RSVPTRACE_SYSTEM_H */
