/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The IP routers between us and an address, found with UDP probes. */
#ifndef RSVPTRACE_TRACEROUTE_H
#define RSVPTRACE_TRACEROUTE_H

#include "task.h"

/*
 * @ends says that the destination, or a filter before it, answered too. @dead_end is
 * the error of a router that could take it no further, if there was one. With
 * @has_gaps, some router on the way did not answer.
 */
struct route {
	bool ends;
	bool has_gaps;
	struct icmp_notice dead_end;
	unsigned int count;
	struct rsvpdiag_addr nodes[];
};

/* Those under way, and the tasks that wait to start one; starts as all zeros. */
struct traceroutes {
	unsigned int running;
	struct waiters waiters;
};

/*
 * A new list of the routers that answer, nearest first and without @to. Each
 * probe is sent up to @tries times.
 */
struct route *traceroute(struct traceroutes *all, const struct net *net,
			 const struct rsvpdiag_addr *to,
			 unsigned int timeout_ms, unsigned int tries);

#endif /* RSVPTRACE_TRACEROUTE_H */
