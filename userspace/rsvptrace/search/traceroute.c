// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "traceroute.h"

#include <unistd.h>

#include "rsvptrace/path/memory.h"
#include "task.h"

/* As traceroute(8) has them */
#define BASE_PORT 33434
#define PROBES_AT_ONCE 16
/* Each takes a socket for every probe, and routers limit their ICMP. */
#define MAX_TRACEROUTES 4
/* Other tasks run while we wait, so look at the sockets this often. */
#define GLANCE_MS 5

enum probe_result {
	PROBE_UNANSWERED,
	PROBE_ROUTER,
	PROBE_DEAD_END,
	PROBE_END
};

/* Probes of consecutive TTLs, each on a socket of its own */
struct volley {
	struct pollfd sockets[PROBES_AT_ONCE];
	enum probe_result results[PROBES_AT_ONCE];
	struct rsvpdiag_addr routers[PROBES_AT_ONCE];
};

static int send_probe(const struct net *net, const struct rsvpdiag_addr *to,
		      int ttl)
{
	int fd = net_connect(net, to, BASE_PORT + ttl);

	if (fd < 0)
		return -1;
	if (socket_set_ip(fd, net->alen, IP_TTL, IPV6_UNICAST_HOPS, ttl) ||
	    socket_set_ip(fd, net->alen, IP_RECVERR, IPV6_RECVERR, 1) ||
	    send(fd, "", 0, 0) < 0)
		return close_failed(fd);
	return fd;
}

static enum probe_result read_probe(int fd, struct rsvpdiag_addr *router)
{
	struct icmp_error error;
	size_t len = 0;

	if (!icmp_read(fd, &error, NULL, &len))
		return PROBE_UNANSWERED;
	if (!error.from.len)
		return PROBE_DEAD_END;
	if (!icmp_is_time_exceeded(&error))
		return icmp_is_prohibition(&error) ? PROBE_END : PROBE_DEAD_END;
	*router = error.from;
	return PROBE_ROUTER;
}

static void close_probe(struct pollfd *probe)
{
	if (probe->fd >= 0)
		close(probe->fd);
	probe->fd = -1;
}

/* Is any probe short of the end of the route still under way? */
static bool volley_pending(const struct volley *volley)
{
	for (int i = 0; i < PROBES_AT_ONCE; i++) {
		if (volley->results[i] >= PROBE_DEAD_END)
			break;
		if (volley->sockets[i].fd >= 0)
			return true;
	}
	return false;
}

static void volley_wait(struct volley *volley, msec_t deadline)
{
	while (volley_pending(volley) && clock_now() < deadline) {
		if (!poll_until(volley->sockets, PROBES_AT_ONCE, LONG_AGO))
			task_sleep(clock_now() + GLANCE_MS);
		for (int i = 0; i < PROBES_AT_ONCE; i++) {
			if (!volley->sockets[i].revents)
				continue;
			volley->results[i] = read_probe(volley->sockets[i].fd,
							&volley->routers[i]);
			close_probe(&volley->sockets[i]);
		}
	}
	for (int i = 0; i < PROBES_AT_ONCE; i++)
		close_probe(&volley->sockets[i]);
}

/* Returns whether the route may go on beyond this volley. */
static bool volley_record(const struct volley *volley, struct route *route)
{
	unsigned int before = route->count;

	for (int i = 0; i < PROBES_AT_ONCE; i++) {
		route->ends = volley->results[i] == PROBE_END;
		if (volley->results[i] >= PROBE_DEAD_END)
			return false;
		if (volley->results[i] == PROBE_ROUTER)
			route->nodes[route->count++] = volley->routers[i];
	}
	return route->count > before;
}

/* Send the probes short of the end of the route that have had no answer. */
static void volley_send(struct volley *volley, const struct net *net,
			const struct rsvpdiag_addr *to, int first_ttl)
{
	bool ended = false;

	for (int i = 0; i < PROBES_AT_ONCE; i++) {
		ended |= volley->results[i] >= PROBE_DEAD_END;
		volley->sockets[i].fd =
			ended || volley->results[i] != PROBE_UNANSWERED ?
				-1 :
				send_probe(net, to, first_ttl + i);
	}
}

struct route *traceroute(const struct net *net, const struct rsvpdiag_addr *to,
			 unsigned int timeout_ms, unsigned int tries)
{
	static struct waiters waiters;
	static unsigned int running;
	struct route *route;

	/* NOLINTNEXTLINE(bugprone-infinite-loop): other tasks change it. */
	while (running == MAX_TRACEROUTES)
		task_wait(&waiters, NEVER);
	running++;
	route = must_allocate(sizeof(*route) + QUERY_TTL * sizeof(*to));
	for (int ttl = 1; ttl <= QUERY_TTL; ttl += PROBES_AT_ONCE) {
		struct volley volley = {};

		for (unsigned int i = 0; i < tries; i++) {
			volley_send(&volley, net, to, ttl);
			volley_wait(&volley, clock_now() + timeout_ms);
		}
		if (!volley_record(&volley, route))
			break;
	}
	running--;
	task_wake_all(&waiters);
	return must_resize(route, sizeof(*route) + route->count * sizeof(*to),
			   1);
}
