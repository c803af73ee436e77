/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A host for one run of rsvptrace, with sockets on the simulated network. */
#ifndef SIM_CLIENT_H
#define SIM_CLIENT_H

#include "rsvptrace/search/host.h"
#include "trace.h"

/* More than the traceroutes of a sweep have open at once */
#define MAX_SOCKETS 80

/* Datagrams that wait to be read, oldest first */
struct inbox {
	struct letter *first, *last;
};

/* @port is the local one, or 0 for the raw socket. A probe has @peer too. */
struct client_socket {
	bool is_open;
	uint16_t port;
	struct ip peer;
	struct inbox packets, errors;
};

/**
 * struct client - rsvptrace's process
 * @host: first, so that it leads back here
 * @console: where it runs
 * @net: open, with the first of @sockets by &enum net_socket
 * @sockets: by their number
 * @next_port: for the next UDP socket
 */
struct client {
	struct host host;
	struct console *console;
	struct net net;
	struct client_socket sockets[MAX_SOCKETS];
	uint16_t next_port;
};

/* In between, it is its router's TAKER_CLIENT. */
void client_begin(struct client *client, struct console *console);
void client_end(struct client *client);

#endif
