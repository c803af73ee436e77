/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Sending a few datagrams down one LSP, and counting those that come back. */
#ifndef RSVPTRACE_VOLLEY_H
#define RSVPTRACE_VOLLEY_H

#include "datagram.h"
#include "neighbour.h"
#include "rsvptrace/path/path.h"
#include "rsvptrace/search/task.h"

#define VOLLEY_MAX 17

/**
 * struct range - what all volleys share; range_init() fills it in
 * @host: where they run
 * @sockets: a packet socket for IPv4 and one for IPv6, or -1
 * @sinks: UDP sockets on the port, so that a return causes no ICMP error
 * @n_sinks: how many
 * @gap: the least time between two datagrams
 * @turn: belongs to the next to send
 * @last_sent: when the latest left
 * @awaited: the datagrams under way, for tsearch()
 * @overflows: counts the times that a socket had no room
 */
struct range {
	struct host *host;
	int sockets[2];
	int *sinks;
	size_t n_sinks;
	msec_t gap;
	struct turn turn;
	msec_t last_sent;
	void *awaited;
	unsigned int overflows;
};

/**
 * struct volley - what to send
 * @datagram: but for its port and Session-ID
 * @to: the next hop
 * @count: how many, up to VOLLEY_MAX
 * @interval: between them
 * @timeout: after the last
 * @stops_at_first: send no more once one is back
 */
struct volley {
	struct datagram datagram;
	union link_address to;
	unsigned int count;
	msec_t interval;
	msec_t timeout;
	bool stops_at_first;
};

/* @rate is the most datagrams a second, up to 1,000. */
void range_init(struct range *range, struct host *host, unsigned int rate);

/* Get ready for LSPs in @net. It needs CAP_NET_RAW, and fails with errno set. */
bool range_open(struct range *range, const struct net *net);
void range_close(struct range *range);

/*
 * Add to the counts and round trips of @result, which has none received. The calling
 * task waits. Returns NULL, or why it tells nothing, as an obstacle.
 */
const char *volley_fire(struct range *range, const struct volley *volley,
			struct self_ping *result);

#endif /* RSVPTRACE_VOLLEY_H */
