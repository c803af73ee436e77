/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Send requests and gather their replies (RFC 2745 section 6). */
#ifndef RSVPTRACE_EXCHANGE_H
#define RSVPTRACE_EXCHANGE_H

#include "host.h"
#include "pace.h"
#include "rsvptrace/path/reassembly.h"

/* Enough to ask every node that a traceroute finds */
#define EXCHANGE_MAX_ATTEMPTS (QUERY_TTL + 1)
#define POST_BUCKETS 1024

/**
 * struct attempt - one DREQ; its own Request ID keeps replies from mixing
 * @buffer: the message
 * @request: its parts; it has no header if it never left
 * @reply: what has come
 * @to: where it went
 * @sent: when
 * @sample: as pace_request() gave it
 * @exchange: its owner
 * @entry: in a bucket of &struct post, if it left
 */
struct attempt {
	u8 buffer[QUERY_MAX_LEN] __attribute__((aligned(4)));
	struct rsvp_msg request;
	struct reassembly reply;
	struct rsvpdiag_addr to;
	msec_t sent;
	unsigned int sample;
	struct exchange *exchange;

	LIST_ENTRY(attempt) entry;
};

/*
 * Every request that is under way over @net, by Request ID. @pace is NULL but in
 * a sweep. The rest starts as all zeros.
 */
struct post {
	struct net *net;
	struct pace *pace;
	LIST_HEAD(, attempt) buckets[POST_BUCKETS];
};

/**
 * struct exchange - requests that one task has under way together
 * @post: set by the caller
 * @timeout_ms: likewise; the rest starts as all zeros
 * @attempts: a reply counts for as long as the exchange lasts, so one that is
 *	slower than the time-out is not wasted
 * @count: how many
 * @complete: how many of them have a whole reply
 * @icmp: the last error that any of them met
 * @deadline: of the current wait
 * @waiters: the task
 */
struct exchange {
	struct post *post;
	unsigned int timeout_ms;
	struct attempt *attempts[EXCHANGE_MAX_ATTEMPTS];
	unsigned int count;
	unsigned int complete;
	struct icmp_notice icmp;
	msec_t deadline;
	struct waiters waiters;
};

/* For tasks_set_poller(): hand what arrives by @deadline to its exchange. */
void post_poll(void *post, msec_t deadline);

/* Make one more attempt. Returns false with errno set if it did not leave. */
bool exchange_send(struct exchange *exchange, const struct query *query,
		   const struct requester *requester, unsigned int sample);

/* Wait until @wanted replies are complete or the timers run out. */
void exchange_wait(struct exchange *exchange, unsigned int wanted);

/* The attempt with the most useful reply, or NULL if no response has come */
const struct attempt *exchange_best(const struct exchange *exchange);

/* Forget every attempt. */
void exchange_reset(struct exchange *exchange);

#endif /* RSVPTRACE_EXCHANGE_H */
