// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* How a message leaves the daemon. */
#include <netinet/in.h>
#include <string.h>

#include "state.h"

static void *keep(struct daemon *daemon, const void *data, size_t size)
{
	return memcpy(world_alloc(world_of(daemon), size), data, size);
}

struct signal signal_new(struct daemon *daemon, enum signal_type type,
			 struct flow *flow)
{
	return (struct signal){
		.type = type,
		.author = daemon->router,
		.dialect = &daemon->habits.dialect,
		.flow = flow,
		.refresh = daemon->habits.refresh,
	};
}

const struct ip *reply_address(const struct signal *signal)
{
	return signal->hop ? &signal->hop->address : &signal->author->id;
}

struct peer *author_of(struct daemon *daemon, const struct signal *signal)
{
	struct peer *peer = &daemon->peers[signal->author->index];

	return signal->hop && signal->hop == peer->port ? peer : NULL;
}

struct datagram seal(struct daemon *daemon, const struct signal *signal,
		     const struct ip *to)
{
	uint8_t octets[SIGNAL_MAX];
	unsigned int len = encode_signal(octets, signal);

	return (struct datagram){
		.from = *reply_address(signal),
		.to = *to,
		.protocol = IPPROTO_RSVP,
		.ttl = octets[4],
		.data = keep(daemon, octets, len),
		.len = len,
		.meaning = keep(daemon, signal, sizeof(*signal)),
	};
}

static void flush_bundle(struct daemon *daemon, struct peer *peer)
{
	struct signal bundle = signal_new(daemon, BUNDLE, NULL);
	struct datagram datagram = *peer->bundled;

	bundle.count = peer->bundled_count;
	peer->bundled_count = 0;
	if (bundle.count > 1) {
		bundle.hop = port_on(daemon->router, peer->port->wire);
		bundle.parts = keep(daemon, peer->bundled,
				    bundle.count * sizeof(datagram));
		datagram = seal(daemon, &bundle, &peer->port->address);
	}
	router_send_to(daemon->router, peer->port, &datagram);
}

void flush_bundles(struct daemon *daemon)
{
	for_each_peer(peer, daemon)
		if (peer->bundled_count)
			flush_bundle(daemon, peer);
}

static void add_to_bundle(struct daemon *daemon, struct peer *peer,
			  const struct datagram *datagram)
{
	unsigned int len = 8 + datagram->len;

	for (unsigned int i = 0; i < peer->bundled_count; i++)
		len += peer->bundled[i].len;
	if (peer->bundled_count == MAX_BUNDLED || len > SIGNAL_MAX)
		flush_bundle(daemon, peer);
	peer->bundled[peer->bundled_count++] = *datagram;
}

void transmit(struct daemon *daemon, const struct datagram *datagram,
	      struct port *port, struct peer *peer)
{
	if (obstructed(daemon, FILTER_OUT, datagram->meaning, 0))
		return;
	if (datagram->root)
		router_multicast(port, datagram);
	else if (!peer)
		router_send(daemon->router, datagram);
	else if (daemon->habits.bundles && peer->reduces_refresh &&
		 datagram->meaning->type != HELLO)
		add_to_bundle(daemon, peer, datagram);
	else
		router_send_to(daemon->router, peer->port, datagram);
}

/* The two ends of a bypass tunnel know each other by their IDs. */
void reply(struct daemon *daemon, struct signal *signal,
	   const struct signal *cause, struct port *port)
{
	struct datagram datagram;

	signal->hop = cause->hop ? port : NULL;
	signal->handle = cause->handle;
	datagram = seal(daemon, signal, reply_address(cause));
	transmit(daemon, &datagram, NULL, author_of(daemon, cause));
}

void send_error(struct daemon *daemon, const struct signal *cause,
		const struct descriptor *only, struct port *port,
		enum problem problem, bool in_place)
{
	const struct dialect *dialect = &daemon->habits.dialect;
	struct signal error = signal_new(
		daemon, cause->type == PATH ? PATH_ERR : RESV_ERR, cause->flow);

	error.count = only ? 1 : cause->count;
	memcpy(error.descriptors, only ?: cause->descriptors,
	       error.count * sizeof(*only));
	error.error.problem = problem;
	error.error.node = dialect->names_itself_by_id ? daemon->router->id :
							 port->address;
	error.error.in_place = in_place && !dialect->never_in_place;
	daemon->model->on_error(daemon->model->arg, &error);
	reply(daemon, &error, cause, port);
}
