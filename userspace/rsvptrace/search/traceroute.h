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

/**
 * struct traceroutes - those of a searcher; starts as all zeros
 * @running: how many are under way
 * @waiting: how many wait to start
 * @waiters: their tasks
 * @are_slow: the latest that got to its end had to wait for a time-out
 * @fullest: of those that got there, the latest with the most routers. The caller
 *	of traceroute() owns it, and keeps it for as long as this is used.
 */
struct traceroutes {
	unsigned int running;
	unsigned int waiting;
	struct waiters waiters;
	bool are_slow;
	const struct route *fullest;
};

/*
 * A new list of the routers that answer, nearest first and without @to. Each
 * probe is sent up to @tries times.
 *
 * Routers limit their ICMP. If that holds many up, and @to @is_reachable, the list
 * is only a guess from another route, and so has gaps.
 */
struct route *traceroute(struct traceroutes *all, const struct net *net,
			 const struct rsvpdiag_addr *to,
			 unsigned int timeout_ms, unsigned int tries,
			 bool is_reachable);

/* A new one, for another address that lies the same way. It has no @dead_end. */
struct route *route_copy(const struct route *route);

/* Send one probe all the way, and return its socket, or -1. */
int traceroute_ping(const struct net *net, const struct rsvpdiag_addr *to);
/* Close that socket. Has the destination answered, or a filter before it? */
bool traceroute_ping_arrived(struct host *host, int fd);

#endif /* RSVPTRACE_TRACEROUTE_H */
