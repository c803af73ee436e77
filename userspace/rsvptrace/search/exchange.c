// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "exchange.h"

#include <errno.h>
#include <stdlib.h>

#include "rsvptrace/path/memory.h"

/* A stream of packets must not keep us from our deadlines. */
#define MAX_PACKETS_AT_ONCE 1024
#define SEND_TRIES 8

#define bucket_of(post, msg) \
	(&(post)->buckets[ntohl((msg)->diagnostic->request_id) % POST_BUCKETS])

static void deliver_error(struct post *post, const struct icmp_notice *error,
			  const u8 *quoted, size_t len)
{
	struct attempt *attempt;

	for (int i = 0; i < POST_BUCKETS; i++) {
		LIST_FOREACH(attempt, &post->buckets[i], entry) {
			if (same_addr(&attempt->to, &error->about) &&
			    query_is_quoted(&attempt->request, quoted, len))
				attempt->exchange->icmp = *error;
		}
	}
}

/* The kernel gives a raw socket the errors of every RSVP packet from this host. */
static void take_errors(struct post *post)
{
	struct host *host = post->net->host;
	int fd = post->net->sockets[NET_RAW].fd;
	u8 quoted[QUERY_MAX_LEN];
	struct icmp_notice error;
	size_t len;

	for (int n = 0; n < MAX_PACKETS_AT_ONCE; n++) {
		len = sizeof(quoted);
		if (!host->ops->receive_error(host, fd, &error, quoted, &len))
			return;
		if (error.from.len && !icmp_is_too_big(&error))
			deliver_error(post, &error, quoted, len);
	}
}

static void add_fragment(struct attempt *attempt,
			 const struct rsvp_msg *fragment)
{
	struct exchange *exchange = attempt->exchange;
	struct reassembly *reply = &attempt->reply;
	struct pace *pace = exchange->post->pace;
	bool was_empty = !reply->count;
	msec_t now = host_now(exchange->post->net->host);

	if (reassembly_complete(reply))
		return;
	reassembly_add(reply, fragment);
	/* The reassembly timer runs from a reply's first response. */
	if (was_empty && reply->count)
		exchange->deadline = now + exchange->timeout_ms;
	if (!reassembly_complete(reply))
		return;
	exchange->complete++;
	task_wake_all(&exchange->waiters);
	if (pace) {
		pace->replies++;
		pace->slowest = later(pace->slowest, now - attempt->sent);
		rate_answered(&pace->rate, attempt->sample,
			      now - attempt->sent);
	}
}

static void take_packets(struct post *post, enum net_socket which)
{
	const struct net *net = post->net;
	struct rsvp_msg fragment;
	struct attempt *attempt;
	void *message;

	for (int n = 0; n < MAX_PACKETS_AT_ONCE; n++) {
		ssize_t len = net->host->ops->receive(net, which, &message);

		if (len < 0)
			return;
		if (!len ||
		    rsvp_parse(&fragment, message, len, net->alen) != RSVP_OK)
			continue;
		LIST_FOREACH(attempt, bucket_of(post, &fragment), entry) {
			if (query_answered_by(&attempt->request, &fragment))
				add_fragment(attempt, &fragment);
		}
	}
}

void post_poll(void *arg, msec_t deadline)
{
	struct post *post = arg;
	struct pollfd *sockets = post->net->sockets;
	struct host *host = post->net->host;

	if (!host->ops->poll(host, sockets, NET_SOCKETS, deadline))
		return;
	if (sockets[NET_RAW].revents & POLLERR)
		take_errors(post);
	for (int which = 0; which < NET_SOCKETS; which++)
		if (sockets[which].revents)
			take_packets(post, which);
}

/* An error that an earlier packet met fails the next send, once. */
static bool send_attempt(struct post *post, const struct attempt *attempt)
{
	const struct net *net = post->net;
	int tries = SEND_TRIES;

	while (!net->host->ops->send(net, &attempt->to, attempt->buffer,
				     attempt->request.len)) {
		if (!--tries)
			return false;
		take_errors(post);
	}
	return true;
}

bool exchange_send(struct exchange *exchange, const struct query *query,
		   const struct requester *requester, unsigned int sample)
{
	struct attempt *attempt = must_allocate(sizeof(*attempt));
	struct host *host = exchange->post->net->host;
	unsigned int len;

	exchange->attempts[exchange->count++] = attempt;
	/* An ID that cannot be guessed keeps forged replies out. */
	len = query_build(attempt->buffer, query, requester,
			  host->ops->random(host));
	if (rsvp_parse(&attempt->request, attempt->buffer, len, query->alen) !=
	    RSVP_OK) {
		attempt->request.header = NULL;
		errno = EINVAL;
		return false;
	}
	attempt->to = query->last_hop;
	attempt->sent = host_now(host);
	attempt->sample = sample;
	attempt->exchange = exchange;
	LIST_INSERT_HEAD(bucket_of(exchange->post, &attempt->request), attempt,
			 entry);
	return send_attempt(exchange->post, attempt);
}

void exchange_wait(struct exchange *exchange, unsigned int wanted)
{
	struct host *host = exchange->post->net->host;

	exchange->deadline = host_now(host) + exchange->timeout_ms;
	while (exchange->complete < wanted &&
	       host_now(host) < exchange->deadline)
		task_wait(host, &exchange->waiters, exchange->deadline);
}

/* Rank replies: complete ones first, then those with an end, then by length. */
static unsigned int usefulness(const struct reassembly *reply)
{
	if (!reply->count)
		return 0;
	return reply->count + MAX_HOPS * (reassembly_has_end(reply) +
					  reassembly_complete(reply));
}

const struct attempt *exchange_best(const struct exchange *exchange)
{
	const struct attempt *best = NULL;
	unsigned int most = 0;

	for (unsigned int i = 0; i < exchange->count; i++) {
		const struct attempt *attempt = exchange->attempts[i];

		if (usefulness(&attempt->reply) > most) {
			best = attempt;
			most = usefulness(&attempt->reply);
		}
	}
	return best;
}

void exchange_reset(struct exchange *exchange)
{
	exchange->icmp = (struct icmp_notice){};
	exchange->complete = 0;
	while (exchange->count) {
		struct attempt *attempt = exchange->attempts[--exchange->count];

		if (attempt->request.header)
			LIST_REMOVE(attempt, entry);
		reassembly_clear(&attempt->reply);
		free(attempt);
	}
}
