/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The real host: its clock, its table, and the sockets for requests and replies. */
#ifndef RSVPTRACE_SYSTEM_H
#define RSVPTRACE_SYSTEM_H

#include "host.h"

extern const struct host_ops system_ops;

/* It says why it fails. */
bool net_open(struct net *net);

#endif /* RSVPTRACE_SYSTEM_H */
