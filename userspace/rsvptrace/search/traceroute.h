/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The IP routers between us and an address, found with UDP probes. */
#ifndef RSVPTRACE_TRACEROUTE_H
#define RSVPTRACE_TRACEROUTE_H

#include "net.h"

#define ROUTE_MAX_NODES (QUERY_TTL + 1)

struct route {
	struct rsvpdiag_addr nodes[ROUTE_MAX_NODES];
	unsigned int count;
};

/*
 * List the routers that answer, nearest first and without @to. There is room
 * left in @route for one more node.
 */
void traceroute(const struct net *net, const struct rsvpdiag_addr *to,
		unsigned int timeout_ms, struct route *route);

#endif /* RSVPTRACE_TRACEROUTE_H */
