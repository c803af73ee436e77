// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "fsm.h"
#include "tcp.h"

#define READ_SIZE 65536
#define BACKLOG 8

/* Values of errno that no call on a TCP socket gives */
#define VRF_GONE ENOMEDIUM
#define OUTSIDE_VRF EXDEV

/* With no address in @peer, the key is for every peer of @family. */
static int set_md5_key(int fd, int family, const struct address *peer,
		       const char *key)
{
	struct tcp_md5sig md5 = { .tcpm_keylen = strlen(key) };

	if (!md5.tcpm_keylen)
		return 0;
	memcpy(md5.tcpm_key, key, md5.tcpm_keylen);
	memcpy(&md5.tcpm_addr, &peer->at, sizeof(peer->at));
	md5.tcpm_addr.ss_family = family;
	if (!address_is_set(peer))
		md5.tcpm_flags = TCP_MD5SIG_FLAG_PREFIX;
	return setsockopt(fd, IPPROTO_TCP, TCP_MD5SIG_EXT, &md5, sizeof(md5));
}

/* A VRF that is gone must not leave the socket in the default one. */
static int join_vrf(int fd, struct link *vrf)
{
	uint32_t index = link_index(vrf);

	if (link_vrf_table(index))
		return socket_set(fd, SOL_SOCKET, SO_BINDTOIFINDEX, index);
	errno = VRF_GONE;
	return -1;
}

static int tcp_socket(int family, const struct address *peer,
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
	    set_md5_key(fd, family, peer, config->md5_key) ||
	    (config->vrf && join_vrf(fd, config->vrf)))
		return close_failed(fd);
	return fd;
}

/* @action is bind() or connect(). A link-local address moves @fd to its link. */
static int use_address(typeof(bind) action, int fd,
		       const struct address *address, struct link *vrf)
{
	union endpoint endpoint = address->at;

	if (address->link) {
		uint32_t index = link_index(address->link);

		if (!index || (vrf && !link_in_vrf(index, vrf))) {
			errno = index ? OUTSIDE_VRF : ENODEV;
			return -1;
		}
		endpoint.v6.sin6_scope_id = index;
	}
	return action(fd, &endpoint.any, sizeof(endpoint));
}

int tcp_listen(const struct address *local, const struct tcp_config *config)
{
	int fd = tcp_socket(address_family(local), &config->only_peer, config);

	if (fd < 0)
		return -1;
	if (socket_set(fd, SOL_SOCKET, SO_REUSEADDR, 1) ||
	    use_address(bind, fd, local, config->vrf) || listen(fd, BACKLOG))
		return close_failed(fd);
	return fd;
}

int tcp_connect(const struct address *remote, const struct tcp_config *config)
{
	const struct address *source = &config->source;
	int fd = tcp_socket(address_family(remote), remote, config);

	if (fd < 0)
		return -1;
	if (address_is_set(source) &&
	    use_address(bind, fd, source, config->vrf))
		return close_failed(fd);
	if (use_address(connect, fd, remote, config->vrf) &&
	    errno != EINPROGRESS)
		return close_failed(fd);
	return fd;
}

int tcp_error(int fd)
{
	socklen_t len = sizeof(int);
	uint8_t octet;
	int error;

	if (getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &len))
		return errno;
	/* A peer may say why it refuses us and reset, all before we look. */
	return error && recv(fd, &octet, 1, MSG_PEEK) > 0 ? 0 : error;
}

const char *tcp_strerror(int error)
{
	if (error == VRF_GONE)
		return "The VRF was deleted";
	return error == OUTSIDE_VRF ? "The link is not in the VRF" :
				      strerror(error);
}

unsigned int tcp_device(int fd)
{
	socklen_t len = sizeof(int);
	int index;

	return getsockopt(fd, SOL_SOCKET, SO_BINDTOIFINDEX, &index, &len) ?
		       0 :
		       index;
}

const char *tcp_link_fault(int fd, struct link *vrf)
{
	unsigned int index = tcp_device(fd);
	char name[IF_NAMESIZE];

	if (!index)
		return NULL;
	if (vrf && !link_index(vrf))
		return tcp_strerror(VRF_GONE);
	if (!if_indextoname(index, name) && errno == ENXIO)
		return vrf ? "The link or the VRF was deleted" :
			     "The link was deleted";
	return vrf && !link_in_vrf(index, vrf) ? tcp_strerror(OUTSIDE_VRF) :
						 NULL;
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

const char *tcp_refusal(const struct tcp_config *config,
			const struct connection *connection)
{
	if (address_is_set(&config->only_peer) &&
	    !address_same_host(&config->only_peer, &connection->remote))
		return "not the address in --peer";
	/* A link-local listener goes with its link to another VRF. */
	return tcp_link_fault(connection->fd, config->vrf);
}

void connection_init(struct connection *connection, int fd,
		     const struct address *remote)
{
	socklen_t len = sizeof(connection->local);

	*connection = (struct connection){ .fd = fd, .remote = *remote };
	getsockname(fd, &connection->local.any, &len);
}

bool connection_accept(struct connection *connection, int listener)
{
	union endpoint caller = {};
	socklen_t len = sizeof(caller);
	struct address remote;
	int fd;

	fd = accept4(listener, &caller.any, &len, SOCK_NONBLOCK | SOCK_CLOEXEC);
	if (fd < 0)
		return false;
	remote = address_of(&caller);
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
		fsm_connection_lost(fsm, CAUSE_CLOSED);
	else if (error != EAGAIN)
		fsm_connection_lost(fsm, strerror(error));
}

void connection_close(struct connection *connection, int wait)
{
	if (connection->fd >= 0)
		tcp_close(connection->fd, wait);
	connection->fd = -1;
}
