/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Send requests and gather their replies (RFC 2745 section 6). */
#ifndef RSVPTRACE_EXCHANGE_H
#define RSVPTRACE_EXCHANGE_H

#include "net.h"
#include "rsvptrace/path/reassembly.h"

/* Enough to ask every node that a traceroute finds */
#define EXCHANGE_MAX_ATTEMPTS (QUERY_TTL + 1)

/* One DREQ. Each has a Request ID of its own, so replies cannot mix. */
struct attempt {
	u8 buffer[QUERY_MAX_LEN] __attribute__((aligned(4)));
	struct rsvp_msg request;
	struct reassembly reply;
};

/*
 * Requests that are under way together. A reply counts for as long as the
 * exchange lasts, so one that is slower than the time-out is not wasted.
 * @icmp is the last error that any of them met. Starts as all zeros but for @net and @timeout_ms.
 */
struct exchange {
	struct net *net;
	unsigned int timeout_ms;
	struct attempt *attempts[EXCHANGE_MAX_ATTEMPTS];
	unsigned int count;
	struct icmp_error icmp;
};

/* Make one more attempt. Returns false with errno set if it did not leave. */
bool exchange_send(struct exchange *exchange, const struct query *query);

/* Wait until @wanted replies are complete or the timers run out. */
void exchange_wait(struct exchange *exchange, unsigned int wanted);

/* The attempt with the most useful reply, or NULL if no response has come */
const struct attempt *exchange_best(const struct exchange *exchange);

/* Forget every attempt. */
void exchange_reset(struct exchange *exchange);

#endif /* RSVPTRACE_EXCHANGE_H */
