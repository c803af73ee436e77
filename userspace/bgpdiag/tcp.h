/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Non-blocking TCP over IPv4 and IPv6, with optional MD5 signatures. */
#ifndef BGPDIAG_TCP_H
#define BGPDIAG_TCP_H

#include "address.h"
#include "message.h"

/* Milliseconds for the other end to take our last words and close */
#define TCP_CLOSE_WAIT 1000

/* Zero means the default in each field. */
struct tcp_config {
	struct address source; /* of outgoing connections */
	struct address only_peer; /* of incoming ones */
	struct link *vrf;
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
/* Like strerror(), for the errors of those three */
const char *tcp_strerror(int error);

/* The index of the link or VRF that @fd is tied to, or 0 */
unsigned int tcp_device(int fd);
/* What has cut @fd off from @vrf or its link, or NULL. TCP would only time out. */
const char *tcp_link_fault(int fd, struct link *vrf);

/* Like read(), without keeping anything */
ssize_t tcp_discard(int fd);

/*
 * Closing with input unread would send a reset, which can overtake what we
 * sent last. So discard input until it ends, or for @wait milliseconds.
 */
void tcp_close(int fd, int wait);

/* Why @config does not let this caller in, or NULL */
const char *tcp_refusal(const struct tcp_config *config,
			const struct connection *connection);

void connection_init(struct connection *connection, int fd,
		     const struct address *remote);
bool connection_accept(struct connection *connection, int listener);
void connection_send(struct connection *connection,
		     const struct bgp_message *message);

/* Read once, and give @fsm the octets or the news that the connection ended. */
void connection_feed(struct connection *connection, struct fsm *fsm);
void connection_close(struct connection *connection, int wait);

#endif
