// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "system.h"

#include <err.h>
#include <errno.h>
#include <netinet/ip.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "local.h"

/* All fragments of a reply may arrive before we are next scheduled. */
#define RECEIVE_BUFFER (1 << 20)
#define RANDOM_AT_ONCE 64

static int open_socket(const struct net *net, int type, int protocol)
{
	union endpoint local = endpoint_of(&net->source, net->alen, 0);
	int fd = socket(local.any.sa_family, type | SOCK_CLOEXEC, protocol);

	if (fd < 0)
		return -1;
	if (net->vrf && setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE, net->vrf,
				   strlen(net->vrf)))
		return close_failed(fd);
	if (socket_set_ip(fd, net->alen, IP_TOS, IPV6_TCLASS,
			  (int)net->dscp << 2) ||
	    bind(fd, &local.any, sizeof(local)))
		return close_failed(fd);
	return fd;
}

static bool open_listener(struct net *net, enum net_socket which, int type,
			  int protocol)
{
	int fd = open_socket(net, type, protocol);

	net->sockets[which] = (struct pollfd){ .fd = fd, .events = POLLIN };
	return fd >= 0 &&
	       !socket_set(fd, SOL_SOCKET, SO_RCVBUF, RECEIVE_BUFFER);
}

static bool open_raw(struct net *net)
{
	return open_listener(net, NET_RAW, SOCK_RAW, IPPROTO_RSVP) &&
	       !socket_set_ip(net->sockets[NET_RAW].fd, net->alen, IP_TTL,
			      IPV6_UNICAST_HOPS, QUERY_TTL) &&
	       !socket_set_ip(net->sockets[NET_RAW].fd, net->alen,
			      IP_MTU_DISCOVER, IPV6_MTU_DISCOVER,
			      IP_PMTUDISC_DONT) &&
	       !socket_set_ip(net->sockets[NET_RAW].fd, net->alen, IP_RECVERR,
			      IPV6_RECVERR, 1);
}

static bool open_udp(struct net *net)
{
	union endpoint local = {};
	socklen_t len = sizeof(local);

	if (!open_listener(net, NET_UDP, SOCK_DGRAM, 0) ||
	    getsockname(net->sockets[NET_UDP].fd, &local.any, &len))
		return false;
	net->port = local.v4.sin_port;
	return true;
}

static void explain_failure(const struct net *net)
{
	char name[ESCAPED_SIZE(IF_NAMESIZE)];

	if (errno == EPERM || errno == EACCES)
		warnx("sending RSVP needs CAP_NET_RAW: run as root, or \"setcap cap_net_raw+ep\" this program");
	else if (errno == ENODEV && net->vrf)
		warnx("there is no VRF \"%s\" on this host; --vrf names the one to send from",
		      escape_text(name, sizeof(name), net->vrf,
				  strlen(net->vrf)));
	else if (errno == EADDRNOTAVAIL)
		warnx("the source address is not one of this host's");
	else
		warn("cannot open a socket");
}

/* Each trace of a sweep may have a probe's socket open. */
static void allow_many_sockets(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit))
		return;
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
}

bool net_open(struct net *net)
{
	allow_many_sockets();
	if (open_raw(net) && open_udp(net))
		return true;
	explain_failure(net);
	return false;
}

/* A UDP socket from our source and VRF to @to, or -1 with errno set */
static int net_connect(const struct net *net, const struct rsvpdiag_addr *to,
		       unsigned int port)
{
	union endpoint peer = endpoint_of(to, net->alen, port);
	int fd = open_socket(net, SOCK_DGRAM, 0);

	if (fd >= 0 && connect(fd, &peer.any, sizeof(peer)))
		return close_failed(fd);
	return fd;
}

/* Connecting a UDP socket routes it, and sends nothing. */
static bool net_requester(const struct net *net, const struct rsvpdiag_addr *to,
			  struct requester *requester)
{
	int fd = net_connect(net, to, RSVP_UDP_PORT);
	bool v4 = net->alen == RSVP_ALEN4;
	union endpoint local = {};
	socklen_t local_len = sizeof(local);
	socklen_t mtu_len = sizeof(requester->link_mtu);

	if (fd < 0)
		return false;
	if (getsockname(fd, &local.any, &local_len) ||
	    getsockopt(fd, v4 ? IPPROTO_IP : IPPROTO_IPV6,
		       v4 ? IP_MTU : IPV6_MTU, &requester->link_mtu,
		       &mtu_len)) {
		close_failed(fd);
		return false;
	}
	close(fd);
	requester->address = endpoint_addr(&local);
	requester->port = net->port;
	return true;
}

static bool net_send(const struct net *net, const struct rsvpdiag_addr *to,
		     const void *message, unsigned int len)
{
	union endpoint peer = endpoint_of(to, net->alen, 0);

	/* A full queue loses a request as the network may. */
	return sendto(net->sockets[NET_RAW].fd, message, len, 0, &peer.any,
		      sizeof(peer)) >= 0 ||
	       errno == ENOBUFS;
}

static int net_probe(const struct net *net, const struct rsvpdiag_addr *to,
		     unsigned int port, int ttl)
{
	int fd = net_connect(net, to, port);

	if (fd < 0)
		return -1;
	if (socket_set_ip(fd, net->alen, IP_TTL, IPV6_UNICAST_HOPS, ttl) ||
	    socket_set_ip(fd, net->alen, IP_RECVERR, IPV6_RECVERR, 1) ||
	    send(fd, "", 0, 0) < 0)
		return close_failed(fd);
	return fd;
}

static ssize_t net_receive(const struct net *net, enum net_socket which,
			   void **message)
{
	static u8 packet[UINT16_MAX + 1] __attribute__((aligned(4)));
	ssize_t len = recv(net->sockets[which].fd, packet, sizeof(packet),
			   MSG_DONTWAIT);
	ssize_t skip = 0;

	if (len < 0 && errno == EAGAIN)
		return -1;
	if (which == NET_RAW && net->alen == RSVP_ALEN4)
		skip = ((struct iphdr *)packet)->ihl * 4;
	*message = packet + skip;
	return len > skip ? len - skip : 0;
}

static bool system_receive_error(struct host *host, int fd,
				 struct icmp_notice *error, void *quoted,
				 size_t *len)
{
	(void)host;
	return icmp_read(fd, error, quoted, len);
}

static void system_close(struct host *host, int fd)
{
	(void)host;
	close(fd);
}

static bool system_poll(struct host *host, struct pollfd *fds, nfds_t count,
			msec_t deadline)
{
	(void)host;
	return poll_until(fds, count, deadline);
}

static msec_t system_now(struct host *host)
{
	(void)host;
	return clock_now();
}

/* Each call of arc4random() may be a system call. */
static u32 system_random(struct host *host)
{
	static u32 numbers[RANDOM_AT_ONCE];
	static unsigned int left;

	(void)host;
	if (!left) {
		arc4random_buf(numbers, sizeof(numbers));
		left = RANDOM_AT_ONCE;
	}
	return numbers[--left];
}

__attribute__((format(printf, 2, 0))) static void
system_warn(struct host *host, const char *format, va_list args)
{
	(void)host;
	vwarnx(format, args);
}

static int system_dump(struct host *host, bool *enabled, rsvpdiag_entry_fn *fn,
		       void *arg)
{
	struct rsvpdiag_config config;
	struct rsvpdiag *handle;
	int err = rsvpdiag_open(&handle);

	(void)host;
	if (err)
		return err;
	err = rsvpdiag_config_get(handle, &config);
	if (!err) {
		*enabled = config.enable;
		err = rsvpdiag_dump(handle, NULL, fn, arg);
	}
	rsvpdiag_close(handle);
	return err;
}

static int system_records(struct host *host, rsvpdiag_record_fn *fn, void *arg)
{
	struct rsvpdiag *handle = NULL;
	int err = rsvpdiag_open(&handle) ?:
					   rsvpdiag_record_dump(handle, fn, arg);

	(void)host;
	rsvpdiag_close(handle);
	return err;
}

static int system_node_objects(struct host *host, void *objects, size_t size)
{
	struct rsvpdiag *handle = NULL;
	int len = rsvpdiag_open(&handle) ?:
			  rsvpdiag_node_get(handle, objects, size);

	(void)host;
	rsvpdiag_close(handle);
	return len;
}

static msec_t system_time_of_day(struct host *host)
{
	(void)host;
	return clock_of_day();
}

const struct host_ops system_ops = {
	.now = system_now,
	.time_of_day = system_time_of_day,
	.records = system_records,
	.node_objects = system_node_objects,
	.random = system_random,
	.warn = system_warn,
	.dump = system_dump,
	.is_local = net_is_local,
	.requester = net_requester,
	.send = net_send,
	.probe = net_probe,
	.close = system_close,
	.poll = system_poll,
	.receive = net_receive,
	.receive_error = system_receive_error,
};
