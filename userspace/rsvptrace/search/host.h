/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * All that a search asks of the machine it runs on. system.h has the real one.
 * Nothing else in a search reads a clock or touches a socket, so another host
 * can give it virtual time and a simulated network.
 */
#ifndef RSVPTRACE_HOST_H
#define RSVPTRACE_HOST_H

#include <stdarg.h>

#include "base/clock.h"
#include "rsvptrace/path/icmp.h"
#include "rsvptrace/path/query.h"

enum net_socket {
	NET_UDP,
	NET_RAW,
	NET_SOCKETS
};

/**
 * struct net - our place in the network; the caller sets the first five
 * @host: that it is on
 * @alen: 4 or 16
 * @vrf: the device to bind to, or NULL
 * @source: our address, or zero to let routing choose
 * @dscp: of all that we send
 * @sockets: by &enum net_socket
 * @port: that of the UDP socket
 */
struct net {
	struct host *host;
	unsigned int alen;
	const char *vrf;
	struct rsvpdiag_addr source;
	unsigned int dscp;
	struct pollfd sockets[NET_SOCKETS];
	__be16 port;
};

/**
 * struct host_ops - a socket is known by a number that only these interpret
 * @now: monotonic time
 * @time_of_day: since 1970
 * @random: a number that nobody can guess
 * @warn: tell the user, as vwarnx() does
 * @dump: pass each entry of the local table to @fn, and say whether the
 *	responder is enabled. Returns as the library does.
 * @records: as rsvpdiag_record_dump()
 * @node_objects: as rsvpdiag_node_get()
 * @is_local: is the address one of this host's?
 * @requester: find who we are to @to. False with errno set if there is no route.
 * @send: send a request. False with errno set if it did not leave.
 * @probe: send an empty UDP datagram on a new socket, and return that, or -1
 * @close: close such a socket
 * @poll: as poll_until()
 * @receive: take a packet if one is waiting, or return -1. *@message is its
 *	aligned payload until the next call, and the length of that is returned.
 * @receive_error: as icmp_read()
 */
struct host_ops {
	msec_t (*now)(struct host *host);
	msec_t (*time_of_day)(struct host *host);
	u32 (*random)(struct host *host);
	void (*warn)(struct host *host, const char *format, va_list args);
	int (*dump)(struct host *host, bool *enabled, rsvpdiag_entry_fn *fn,
		    void *arg);
	int (*records)(struct host *host, rsvpdiag_record_fn *fn, void *arg);
	int (*node_objects)(struct host *host, void *objects, size_t size);
	bool (*is_local)(const struct net *net,
			 const struct rsvpdiag_addr *address);
	bool (*requester)(const struct net *net, const struct rsvpdiag_addr *to,
			  struct requester *requester);
	bool (*send)(const struct net *net, const struct rsvpdiag_addr *to,
		     const void *message, unsigned int len);
	int (*probe)(const struct net *net, const struct rsvpdiag_addr *to,
		     unsigned int port, int ttl);
	void (*close)(struct host *host, int fd);
	bool (*poll)(struct host *host, struct pollfd *fds, nfds_t count,
		     msec_t deadline);
	ssize_t (*receive)(const struct net *net, enum net_socket which,
			   void **message);
	bool (*receive_error)(struct host *host, int fd,
			      struct icmp_notice *error, void *quoted,
			      size_t *len);
};

/**
 * struct host - a host may embed this in its own state
 * @ops: what it does
 * @extra_stack: whole pages that @ops need on each task's stack, beyond the usual
 * @tasks: set by tasks_begin()
 */
struct host {
	const struct host_ops *ops;
	size_t extra_stack;
	struct tasks *tasks;
};

static inline msec_t host_now(struct host *host)
{
	return host->ops->now(host);
}

__attribute__((format(printf, 2, 3))) static inline void
host_warn(struct host *host, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	host->ops->warn(host, format, args);
	va_end(args);
}

#endif /* RSVPTRACE_HOST_H */
