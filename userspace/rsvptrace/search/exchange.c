// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "exchange.h"

#include <err.h>
#include <errno.h>
#include <stdlib.h>

#define MAX_ERRORS_AT_ONCE 256
#define SEND_TRIES 3

/* The kernel gives a raw socket the errors of every RSVP packet from this host. */
static void take_errors(struct exchange *exchange)
{
	u8 quoted[QUERY_MAX_LEN];
	struct icmp_error error;
	size_t len;

	for (int n = 0; n < MAX_ERRORS_AT_ONCE; n++) {
		len = sizeof(quoted);
		if (!icmp_read(exchange->net->sockets[NET_RAW].fd, &error,
			       quoted, &len))
			return;
		if (!error.from.len || icmp_is_too_big(&error))
			continue;
		for (unsigned int i = 0; i < exchange->count; i++)
			if (query_is_quoted(&exchange->attempts[i]->request,
					    quoted, len))
				exchange->icmp = error;
	}
}

bool exchange_send(struct exchange *exchange, const struct query *query)
{
	struct attempt *attempt = calloc(1, sizeof(*attempt));
	struct requester requester;
	unsigned int len;

	if (!attempt)
		err(EXIT_FAILURE, "cannot make a request");
	exchange->attempts[exchange->count++] = attempt;
	if (!net_requester(exchange->net, &query->last_hop, &requester))
		return false;

	/* An ID that cannot be guessed keeps forged replies out. */
	len = query_build(attempt->buffer, query, &requester, arc4random());
	if (rsvp_parse(&attempt->request, attempt->buffer, len, query->alen) !=
	    RSVP_OK) {
		attempt->request.header = NULL;
		errno = EINVAL;
		return false;
	}
	/* An error that an earlier packet met fails the next send, once. */
	for (int tries = SEND_TRIES; tries; tries--) {
		take_errors(exchange);
		if (net_send(exchange->net, &query->last_hop, attempt->buffer,
			     len))
			return true;
	}
	return false;
}

static struct reassembly *reply_for(struct exchange *exchange,
				    const struct rsvp_msg *fragment)
{
	for (unsigned int i = 0; i < exchange->count; i++) {
		struct attempt *attempt = exchange->attempts[i];

		if (attempt->request.header &&
		    query_answered_by(&attempt->request, fragment))
			return &attempt->reply;
	}
	return NULL;
}

static unsigned int count_complete(const struct exchange *exchange)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < exchange->count; i++)
		count += reassembly_complete(&exchange->attempts[i]->reply);
	return count;
}

void exchange_wait(struct exchange *exchange, unsigned int wanted)
{
	msec_t deadline = clock_now() + exchange->timeout_ms;
	struct rsvp_msg fragment;

	while (count_complete(exchange) < wanted) {
		enum net_event event = net_receive(exchange->net, &fragment,
						   deadline);
		struct reassembly *reply = NULL;
		bool was_empty;

		if (event == NET_TIMEOUT)
			return;
		if (event == NET_ERROR)
			take_errors(exchange);
		else
			reply = reply_for(exchange, &fragment);
		if (!reply)
			continue;
		was_empty = !reply->count;
		reassembly_add(reply, &fragment);
		/* The reassembly timer runs from a reply's first response. */
		if (was_empty && reply->count)
			deadline = clock_now() + exchange->timeout_ms;
	}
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
	exchange->icmp = (struct icmp_error){};
	while (exchange->count)
		free(exchange->attempts[--exchange->count]);
}
