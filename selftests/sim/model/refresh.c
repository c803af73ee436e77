// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Refreshes, whole or in summary, and acknowledgements (RFC 2961). */
#include "state.h"

#define RETRY_LIMIT 3
#define FIRST_RETRY (SECOND / 2)
/* A session sends a peer at most a Resv, and each sender's Path and backup. */
#define MAX_SUMMARISED (MAX_FLOWS * (2 * MAX_SENDERS + 1))

/* RFC 2205 section 3.7 */
static msec_t next_refresh(struct daemon *daemon)
{
	msec_t period = daemon->habits.refresh;

	return now_of(daemon) +
	       dice_range(&daemon->dice, period / 2, period * 3 / 2);
}

static bool is_summarised(const struct daemon *daemon,
			  const struct output *output)
{
	return output->peer && output->peer->reduces_refresh &&
	       (is_path(output) ? daemon->habits.summarises_path :
				  daemon->habits.summarises_resv);
}

static void send_whole(struct daemon *daemon, struct output *output)
{
	transmit(daemon, &output->sent, output->port, output->peer);
	if (output->retries)
		output->due = now_of(daemon) +
			      (FIRST_RETRY << (RETRY_LIMIT - output->retries));
	else
		output->due = next_refresh(daemon);
}

void trigger(struct daemon *daemon, struct output *output,
	     uint32_t recovery_label)
{
	struct signal signal = *output->plain.meaning;
	struct datagram sealed;

	if (daemon->habits.dialect.reduces_refresh) {
		daemon->last_id.id++;
		signal.message_id = daemon->last_id;
		signal.wants_ack = daemon->habits.wants_acks && output->peer &&
				   output->peer->reduces_refresh;
	}
	if (recovery_label)
		signal.descriptors->label = recovery_label;
	sealed = seal(daemon, &signal, &output->plain.to);
	output->sent = output->plain;
	output->sent.data = sealed.data;
	output->sent.len = sealed.len;
	output->sent.meaning = sealed.meaning;
	output->retries = signal.wants_ack ? RETRY_LIMIT : 0;
	output->is_hushed = false;
	send_whole(daemon, output);
}

static uint32_t *new_ids(struct daemon *daemon, unsigned int count)
{
	return world_alloc(world_of(daemon), count * sizeof(uint32_t));
}

static void send_to_peer(struct daemon *daemon, struct signal *signal,
			 struct peer *peer)
{
	struct datagram datagram;

	signal->hop = port_on(daemon->router, peer->port->wire);
	datagram = seal(daemon, signal, &peer->port->address);
	transmit(daemon, &datagram, NULL, peer);
}

static void send_summary(struct daemon *daemon, struct peer *peer)
{
	struct signal summary = signal_new(daemon, SREFRESH, NULL);
	uint32_t *ids = new_ids(daemon, MAX_SUMMARISED);

	for_each_session(session, daemon)
		for_each_listed(output, session->outputs)
			if (output->peer == peer && !output->is_hushed &&
			    is_summarised(daemon, output))
				ids[summary.count++] =
					output->sent.meaning->message_id.id;
	summary.message_id.epoch = daemon->last_id.epoch;
	summary.ids = ids;
	if (summary.count)
		send_to_peer(daemon, &summary, peer);
}

static void refresh(struct daemon *daemon, struct output *output)
{
	if (output->retries) {
		output->retries--;
		send_whole(daemon, output);
	} else if (is_summarised(daemon, output)) {
		output->due = next_refresh(daemon);
	} else {
		send_whole(daemon, output);
	}
}

static void refresh_if_due(struct daemon *daemon, struct output *output)
{
	if (output->is_hushed)
		return;
	if (output->due <= now_of(daemon))
		refresh(daemon, output);
	wake_by(daemon, output->due);
}

void send_refreshes(struct daemon *daemon)
{
	for_each_session(session, daemon)
		for_each_listed(output, session->outputs)
			refresh_if_due(daemon, output);
	if (!daemon->habits.dialect.reduces_refresh)
		return;
	if (daemon->summary_due <= now_of(daemon)) {
		for_each_peer(peer, daemon)
			if (peer->reduces_refresh)
				send_summary(daemon, peer);
		daemon->summary_due = next_refresh(daemon);
	}
	wake_by(daemon, daemon->summary_due);
}

static bool renew_if_named(struct daemon *daemon, struct soft_state *soft,
			   const struct peer *peer, struct message_id id)
{
	if (soft->peer != peer || soft->id.epoch != id.epoch ||
	    soft->id.id != id.id)
		return false;
	soft->expires = now_of(daemon) + LIFETIME(soft->signal->refresh);
	return true;
}

static bool renew_named(struct daemon *daemon, const struct peer *peer,
			struct message_id id)
{
	bool found = false;

	for_each_session(session, daemon) {
		for_each_listed(path, session->paths) {
			if (!renew_if_named(daemon, &path->soft, peer, id))
				continue;
			wake_hushed_resv(daemon, path);
			found = true;
		}
		for_each_listed(output, session->outputs)
			for_each_listed(request, output->requests)
				found |= renew_if_named(daemon, &request->soft,
							peer, id);
	}
	return found;
}

void receive_summary(struct daemon *daemon, struct peer *peer,
		     const struct signal *summary)
{
	struct signal nack = signal_new(daemon, ACK, NULL);
	uint32_t *unknown = new_ids(daemon, summary->count);
	struct message_id id = summary->message_id;

	for (unsigned int i = 0; i < summary->count; i++) {
		id.id = summary->ids[i];
		if (!renew_named(daemon, peer, id))
			unknown[nack.count++] = id.id;
	}
	nack.message_id.epoch = id.epoch;
	nack.ids = unknown;
	nack.is_negative = true;
	if (nack.count)
		send_to_peer(daemon, &nack, peer);
}

void acknowledge(struct daemon *daemon, const struct signal *signal)
{
	struct signal ack = signal_new(daemon, ACK, NULL);
	struct peer *peer = author_of(daemon, signal);

	ack.message_id.epoch = signal->message_id.epoch;
	ack.ids = &signal->message_id.id;
	ack.count = 1;
	if (peer && signal->wants_ack)
		send_to_peer(daemon, &ack, peer);
}

static void settle(struct daemon *daemon, struct output *output,
		   const struct signal *ack)
{
	for (unsigned int i = 0; i < ack->count; i++) {
		if (ack->ids[i] != output->sent.meaning->message_id.id)
			continue;
		if (ack->is_negative) {
			send_whole(daemon, output);
		} else if (output->retries) {
			output->retries = 0;
			output->due = next_refresh(daemon);
		}
	}
}

void receive_ack(struct daemon *daemon, const struct signal *ack)
{
	if (ack->message_id.epoch != daemon->last_id.epoch)
		return;
	for_each_session(session, daemon)
		for_each_listed(output, session->outputs)
			settle(daemon, output, ack);
}
