/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Non-blocking TCP over IPv4 and IPv6, with optional MD5 signatures. */
#ifndef BGPDIAG_TCP_H
#define BGPDIAG_TCP_H

#include "address.h"
#include "message.h"

/* Milliseconds for the other end to take our last words and close */
#define TCP_CLOSE_WAIT 1000

#define TCP_LINK_GONE "The link was deleted"

/* Zero means the default in each field. */
struct tcp_config {
	struct address source; /* of outgoing connections */
	struct address only_peer; /* of incoming ones */
	char md5_key[81];
	int ttl;
};

struct connection {
	int fd; /* or -1 */
	union endpoint local;
	struct address remote;
	int send_error;
};

struct fsm;

/* These two return a socket, or -1 with errno set. */
int tcp_listen(const struct address *local, const struct tcp_config *config);
/* Once the socket is writable, tcp_error() tells how it went. */
int tcp_connect(const struct address *remote, const struct tcp_config *config);
int tcp_error(int fd);

/* The index of the device that a link-local address ties @fd to, or 0 */
unsigned int tcp_device(int fd);
/* Whether that device was deleted. TCP itself would only time out. */
bool tcp_link_is_gone(int fd);

/* Like read(), without keeping anything */
ssize_t tcp_discard(int fd);

/*
 * Closing with input unread would send a reset, which can overtake what we
 * sent last. So discard input until it ends, or for @wait milliseconds.
 */
void tcp_close(int fd, int wait);

/* Whether @config lets @remote connect to us */
bool tcp_peer_allowed(const struct tcp_config *config,
		      const struct address *remote);

void connection_init(struct connection *connection, int fd,
		     const struct address *remote);
bool connection_accept(struct connection *connection, int listener);
void connection_send(struct connection *connection,
		     const struct bgp_message *message);

/* Read once, and give @fsm the octets or the news that the connection ended. */
void connection_feed(struct connection *connection, struct fsm *fsm);
void connection_close(struct connection *connection, int wait);

#endif
