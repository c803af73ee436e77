// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Hellos (RFC 3209 section 5) and graceful restart (RFC 3473 section 9). */
#include "state.h"

static msec_t hello_interval(const struct daemon *daemon)
{
	return later(SECOND, daemon->habits.refresh / 5);
}

/* Hellos govern only LSPs. */
static void set_expiry(struct daemon *daemon, const struct peer *peer,
		       msec_t when)
{
	for_each_session(session, daemon) {
		if (!flow_has_labels(session->flow))
			continue;
		for_each_listed(path, session->paths)
			if (path->soft.peer == peer)
				path->soft.expires = when;
		for_each_listed(output, session->outputs)
			for_each_listed(request, output->requests)
				if (request->soft.peer == peer)
					request->soft.expires = when;
	}
}

static void hush(struct daemon *daemon, const struct peer *peer)
{
	for_each_session(session, daemon)
		for_each_listed(output, session->outputs)
			if (output->peer == peer &&
			    flow_has_labels(session->flow))
				output->is_hushed = true;
}

/* A peer that recovers is reminded of its labels, and gets no Resv before its Path. */
static void resend(struct daemon *daemon, const struct peer *peer,
		   bool recovers)
{
	for_each_session(session, daemon) {
		for_each_listed(output, session->outputs) {
			const struct request *request = output->requests;

			if (output->peer != peer ||
			    !flow_has_labels(session->flow))
				continue;
			if (!recovers)
				trigger(daemon, output, 0);
			else if (is_path(output))
				trigger(daemon, output,
					request ? request->descriptor->label :
						  0);
			else
				output->is_hushed = true;
		}
	}
}

static void set_state(struct daemon *daemon, struct peer *peer,
		      enum peer_state state, msec_t deadline)
{
	if ((peer->state == PEER_FAILED) != (state == PEER_FAILED))
		daemon_notify(daemon);
	peer->state = state;
	peer->deadline = deadline;
}

static void lose(struct daemon *daemon, struct peer *peer)
{
	msec_t now = now_of(daemon);

	if (peer->state == PEER_UP && peer->restart_time &&
	    daemon->habits.restart_time) {
		set_state(daemon, peer, PEER_RESTARTING,
			  now + peer->restart_time);
		set_expiry(daemon, peer, NEVER);
		hush(daemon, peer);
		return;
	}
	set_state(daemon, peer, PEER_FAILED, NEVER);
	set_expiry(daemon, peer, now);
	peer->own_instance++;
	peer->instance = 0;
}

static void send_hello(struct daemon *daemon, struct peer *peer, bool is_ack)
{
	struct signal hello = signal_new(daemon, HELLO, NULL);
	bool on_link = daemon->habits.hellos == LINK_HELLOS;
	struct datagram datagram;

	hello.hop = on_link ? port_on(daemon->router, peer->port->wire) : NULL;
	hello.hello.is_ack = is_ack;
	hello.hello.source = peer->own_instance;
	hello.hello.destination = peer->state == PEER_UP ? peer->instance : 0;
	hello.hello.restart_time = daemon->habits.restart_time;
	if (now_of(daemon) < daemon->recovers_until)
		hello.hello.recovery_time = daemon->habits.restart_time;
	datagram = seal(daemon, &hello,
			on_link ? &peer->port->address :
				  &peer->port->router->id);
	transmit(daemon, &datagram, NULL, on_link ? peer : NULL);
}

void send_hellos(struct daemon *daemon)
{
	if (!daemon->habits.hellos)
		return;
	for_each_peer(peer, daemon) {
		if (!peer->port)
			continue;
		if (peer->deadline <= now_of(daemon))
			lose(daemon, peer);
		if (peer->hello_due <= now_of(daemon)) {
			send_hello(daemon, peer, false);
			peer->hello_due = now_of(daemon) +
					  hello_interval(daemon);
		}
		wake_by(daemon, earlier(peer->hello_due, peer->deadline));
	}
}

static void catch_up(struct daemon *daemon, struct peer *peer,
		     const struct signal *hello)
{
	bool is_new = peer->instance && peer->instance != hello->hello.source;
	msec_t recovery = daemon->habits.restart_time ?
				  hello->hello.recovery_time :
				  0;

	if (is_new)
		set_expiry(daemon, peer, now_of(daemon) + recovery);
	else if (peer->state == PEER_RESTARTING)
		set_expiry(daemon, peer,
			   now_of(daemon) + LIFETIME(hello->refresh));
	else if (peer->state != PEER_FAILED)
		return;
	resend(daemon, peer, is_new && recovery);
}

/* Whoever has just had a request need not send one. */
void receive_hello(struct daemon *daemon, const struct signal *hello)
{
	struct peer *peer = &daemon->peers[hello->author->index];
	msec_t interval = hello_interval(daemon);

	if (!daemon->habits.hellos)
		return;
	catch_up(daemon, peer, hello);
	peer->instance = hello->hello.source;
	peer->restart_time = hello->hello.restart_time;
	set_state(daemon, peer, PEER_UP, now_of(daemon) + interval * 7 / 2);
	if (hello->hello.is_ack)
		return;
	peer->hello_due = now_of(daemon) + interval * 5 / 4;
	send_hello(daemon, peer, true);
}
