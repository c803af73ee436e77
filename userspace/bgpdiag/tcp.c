// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "fsm.h"
#include "tcp.h"

#define READ_SIZE 65536
#define BACKLOG 8

/* With no address in @peer, the key is for every peer of @family. */
static int set_md5_key(int fd, int family, const union endpoint *peer,
		       const char *key)
{
	struct tcp_md5sig md5 = { .tcpm_keylen = strlen(key) };

	if (!md5.tcpm_keylen)
		return 0;
	memcpy(md5.tcpm_key, key, md5.tcpm_keylen);
	memcpy(&md5.tcpm_addr, peer, sizeof(*peer));
	md5.tcpm_addr.ss_family = family;
	if (!endpoint_is_set(peer))
		md5.tcpm_flags = TCP_MD5SIG_FLAG_PREFIX;
	return setsockopt(fd, IPPROTO_TCP, TCP_MD5SIG_EXT, &md5, sizeof(md5));
}

static int tcp_socket(int family, const union endpoint *peer,
		      const struct tcp_config *config)
{
	int fd = socket(family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	bool v6 = family == AF_INET6;

	if (fd < 0)
		return -1;
	/* With a hold time of 0, only TCP's keepalive finds a dead peer. */
	if (socket_set(fd, SOL_SOCKET, SO_KEEPALIVE, 1) ||
	    socket_set(fd, IPPROTO_TCP, TCP_NODELAY, 1) ||
	    (v6 && socket_set(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1)) ||
	    socket_set_control(fd, v6 ? RSVP_ALEN6 : RSVP_ALEN4,
			       config->ttl ?: -1) ||
	    set_md5_key(fd, family, peer, config->md5_key))
		return close_failed(fd);
	return fd;
}

int tcp_listen(const union endpoint *local, const struct tcp_config *config)
{
	int fd = tcp_socket(local->any.sa_family, &config->only_peer, config);

	if (fd < 0)
		return -1;
	if (socket_set(fd, SOL_SOCKET, SO_REUSEADDR, 1) ||
	    bind(fd, &local->any, sizeof(*local)) || listen(fd, BACKLOG))
		return close_failed(fd);
	return fd;
}

int tcp_connect(const union endpoint *remote, const struct tcp_config *config)
{
	const union endpoint *source = &config->source;
	int fd = tcp_socket(remote->any.sa_family, remote, config);

	if (fd < 0)
		return -1;
	if (endpoint_is_set(source) && bind(fd, &source->any, sizeof(*source)))
		return close_failed(fd);
	if (connect(fd, &remote->any, sizeof(*remote)) && errno != EINPROGRESS)
		return close_failed(fd);
	return fd;
}

int tcp_error(int fd)
{
	socklen_t len = sizeof(int);
	int error;

	if (getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &len))
		return errno;
	return error;
}

ssize_t tcp_discard(int fd)
{
	uint8_t buffer[READ_SIZE];

	return read(fd, buffer, sizeof(buffer));
}

void tcp_close(int fd, int wait)
{
	struct pollfd input = { .fd = fd, .events = POLLIN };
	msec_t deadline = clock_now() + wait;

	shutdown(fd, SHUT_WR);
	while (poll_until(&input, 1, deadline) && tcp_discard(fd) > 0)
		if (clock_now() > deadline)
			break;
	close(fd);
}

bool tcp_peer_allowed(const struct tcp_config *config,
		      const union endpoint *remote)
{
	return !endpoint_is_set(&config->only_peer) ||
	       endpoint_same_host(&config->only_peer, remote);
}

void connection_init(struct connection *connection, int fd,
		     const union endpoint *remote)
{
	socklen_t len = sizeof(connection->local);

	*connection = (struct connection){ .fd = fd, .remote = *remote };
	getsockname(fd, &connection->local.any, &len);
}

bool connection_accept(struct connection *connection, int listener)
{
	union endpoint remote = {};
	socklen_t len = sizeof(remote);
	int fd;

	fd = accept4(listener, &remote.any, &len, SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (fd < 0)
		return false;
	connection_init(connection, fd, &remote);
	return true;
}

/*
 * We send so little that a full buffer means a dead connection. A failure
 * only shuts the socket down: a NOTIFICATION that explains it may be waiting
 * to be read, and connection_feed() meets the end after that.
 */
void connection_send(struct connection *connection,
		     const struct bgp_message *message)
{
	ssize_t sent;

	if (connection->send_error)
		return;
	sent = send(connection->fd, message->bytes, message->len, MSG_NOSIGNAL);
	if (sent == (ssize_t)message->len)
		return;
	connection->send_error = sent < 0 && errno != EAGAIN ? errno : ENOBUFS;
	shutdown(connection->fd, SHUT_RDWR);
}

void connection_feed(struct connection *connection, struct fsm *fsm)
{
	uint8_t buffer[READ_SIZE];
	ssize_t len = read(connection->fd, buffer, sizeof(buffer));
	int error = len < 0 ? errno : connection->send_error;

	if (len > 0)
		fsm_receive(fsm, (struct span){ buffer, len }, clock_now());
	else if (!error)
		fsm_connection_lost(fsm, "Connection closed by peer");
	else if (error != EAGAIN)
		fsm_connection_lost(fsm, strerror(error));
}

void connection_close(struct connection *connection, int wait)
{
	if (connection->fd >= 0)
		tcp_close(connection->fd, wait);
	connection->fd = -1;
}
