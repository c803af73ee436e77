// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "traceroute.h"

#include "rsvptrace/path/memory.h"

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
	struct icmp_notice errors[PROBES_AT_ONCE];
};

static enum probe_result read_probe(struct host *host, int fd,
				    struct icmp_notice *error)
{
	size_t len = 0;

	if (!host->ops->receive_error(host, fd, error, NULL, &len))
		return PROBE_UNANSWERED;
	if (!error->from.len)
		return PROBE_DEAD_END;
	if (icmp_is_time_exceeded(error))
		return PROBE_ROUTER;
	return icmp_is_prohibition(error) ? PROBE_END : PROBE_DEAD_END;
}

static void close_probe(struct host *host, struct pollfd *probe)
{
	if (probe->fd >= 0)
		host->ops->close(host, probe->fd);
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

static void volley_wait(struct volley *volley, struct host *host,
			msec_t deadline)
{
	while (volley_pending(volley) && host_now(host) < deadline) {
		if (!host->ops->poll(host, volley->sockets, PROBES_AT_ONCE,
				     LONG_AGO))
			task_sleep(host, host_now(host) + GLANCE_MS);
		for (int i = 0; i < PROBES_AT_ONCE; i++) {
			if (!volley->sockets[i].revents)
				continue;
			volley->results[i] = read_probe(host,
							volley->sockets[i].fd,
							&volley->errors[i]);
			close_probe(host, &volley->sockets[i]);
		}
	}
	for (int i = 0; i < PROBES_AT_ONCE; i++)
		close_probe(host, &volley->sockets[i]);
}

/* Returns whether the route may go on beyond this volley. */
static bool volley_record(const struct volley *volley, struct route *route)
{
	unsigned int before = route->count;

	for (int i = 0; i < PROBES_AT_ONCE; i++) {
		route->ends = volley->results[i] == PROBE_END;
		if (volley->results[i] == PROBE_DEAD_END)
			route->dead_end = volley->errors[i];
		if (volley->results[i] >= PROBE_DEAD_END)
			return false;
		if (volley->results[i] == PROBE_ROUTER)
			route->nodes[route->count++] = volley->errors[i].from;
		else
			route->has_gaps = true;
	}
	return route->count > before;
}

/* Send the probes short of the end of the route that have had no answer. */
static void volley_send(struct volley *volley, const struct net *net,
			const struct rsvpdiag_addr *to, int first_ttl)
{
	bool ended = false;

	for (int i = 0; i < PROBES_AT_ONCE; i++) {
		int ttl = first_ttl + i;

		ended |= volley->results[i] >= PROBE_DEAD_END;
		volley->sockets[i].fd =
			ended || volley->results[i] != PROBE_UNANSWERED ?
				-1 :
				net->host->ops->probe(net, to, BASE_PORT + ttl,
						      ttl);
	}
}

static size_t route_size(const struct route *route)
{
	return sizeof(*route) + route->count * sizeof(*route->nodes);
}

/* After half a volley of silence the route is unlikely to go on, so one try will do. */
static bool has_gone_quiet(const struct volley *volley)
{
	for (int i = PROBES_AT_ONCE / 2; i < PROBES_AT_ONCE; i++)
		if (volley->results[i] != PROBE_UNANSWERED)
			return false;
	return true;
}

static struct route *probe_route(const struct net *net,
				 const struct rsvpdiag_addr *to,
				 unsigned int timeout_ms, unsigned int tries)
{
	struct route *route =
		must_allocate(sizeof(*route) + QUERY_TTL * sizeof(*to));
	struct host *host = net->host;

	for (int ttl = 1; ttl <= QUERY_TTL; ttl += PROBES_AT_ONCE) {
		struct volley volley = {};

		for (unsigned int i = 0; i < tries; i++) {
			volley_send(&volley, net, to, ttl);
			volley_wait(&volley, host, host_now(host) + timeout_ms);
		}
		if (!volley_record(&volley, route))
			break;
		if (has_gone_quiet(&volley))
			tries = 1;
	}
	return must_resize(route, route_size(route), 1);
}

/* Returns false if the caller had better do without. */
static bool await_turn(struct traceroutes *all, struct host *host,
		       bool may_guess)
{
	while (all->running == MAX_TRACEROUTES) {
		if (may_guess && all->are_slow &&
		    all->waiting >= MAX_TRACEROUTES)
			return false;
		all->waiting++;
		task_wait(host, &all->waiters, NEVER);
		all->waiting--;
	}
	return true;
}

struct route *traceroute(struct traceroutes *all, const struct net *net,
			 const struct rsvpdiag_addr *to,
			 unsigned int timeout_ms, unsigned int tries,
			 bool is_reachable)
{
	struct route *route;
	msec_t began;

	if (!await_turn(all, net->host, is_reachable)) {
		route = route_copy(all->fullest);
		route->has_gaps = true;
		return route;
	}
	all->running++;
	began = host_now(net->host);
	route = probe_route(net, to, timeout_ms, tries);
	if (route->ends) {
		all->are_slow = host_now(net->host) - began >= timeout_ms;
		if (!all->fullest || route->count >= all->fullest->count)
			all->fullest = route;
	}
	all->running--;
	task_wake_all(&all->waiters);
	return route;
}

struct route *route_copy(const struct route *route)
{
	struct route *copy = memcpy(must_allocate(route_size(route)), route,
				    route_size(route));

	copy->dead_end = (struct icmp_notice){};
	return copy;
}

int traceroute_ping(const struct net *net, const struct rsvpdiag_addr *to)
{
	return net->host->ops->probe(net, to, BASE_PORT + QUERY_TTL, QUERY_TTL);
}

bool traceroute_ping_arrived(struct host *host, int fd)
{
	struct icmp_notice error;
	bool arrived = read_probe(host, fd, &error) == PROBE_END;

	host->ops->close(host, fd);
	return arrived;
}
