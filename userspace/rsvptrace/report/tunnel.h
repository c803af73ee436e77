/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* From a tunnel exit's SESSION_ASSOC to the tunnel's own session (RFC 2746). */
#ifndef RSVPTRACE_TUNNEL_H
#define RSVPTRACE_TUNNEL_H

#include "rsvptrace/path/path.h"

/*
 * The command that traces the tunnel which ends at @hop, to be freed. NULL if
 * the hop reports none that we can read.
 */
char *tunnel_command(const struct query *query, const struct hop *hop);

#endif /* RSVPTRACE_TUNNEL_H */
