/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One search under way, and the ways in which it can put a question. */
#ifndef RSVPTRACE_TRACER_H
#define RSVPTRACE_TRACER_H

#include "exchange.h"
#include "known.h"

#define SEARCH_MAX_RETRIES 30

/* Tries at each step of the hop limit: one lost packet must not mislead. */
#define STEP_TRIES 2

#define SEARCH_MAX_SKIPS 256

struct prefix {
	struct rsvpdiag_addr addr;
	uint8_t len;
};

/**
 * struct search - how hard to try
 * @timeout_ms: for a reply to start, and then for it to finish
 * @retries: retransmissions of a request
 * @escalate: go on to other ways of asking when those fail
 * @quiet: do not tell standard error of each step
 * @history: always ask what the routers remember
 * @needs_history: says whether to in any case
 * @skips: where routers are known not to answer
 * @n_skips: how many
 */
struct search {
	unsigned int timeout_ms;
	unsigned int retries;
	bool escalate;
	bool quiet;
	bool history;
	bool (*needs_history)(const struct path *path);
	struct prefix skips[SEARCH_MAX_SKIPS];
	unsigned int n_skips;
};

/* What searches over one net share. They are a sweep if @post has a pace. */
struct searcher {
	struct search search;
	struct post post;
	struct known known;
	struct traceroutes traceroutes;
	bool has_told_of_firewall;
};

/**
 * struct tracer - a search under way
 * @searcher: what it shares
 * @path: its result so far
 * @exchange: the requests in flight
 * @query: what is being asked now
 * @base: the hops of @path that lie before the LAST-HOP of @query
 * @icmp: the last error that a request to that LAST-HOP met
 * @send_error: the errno that keeps requests to it from leaving, or 0
 * @head: the answer of this host if it is the sender and routers are skipped, or NULL
 * @second_hand: how many routers the routes of others have listed to it
 * @at_blockage: the answer that it last compared with a blockage, or NULL
 * @is_scout: see blockage.h
 * @expects_silence: its requests are likely to be lost; see pace_doomed_request()
 * @in_calm: see pace.h
 * @quiet_since: likewise
 */
struct tracer {
	struct searcher *searcher;
	struct path *path;
	struct exchange exchange;
	struct query query;
	unsigned int base;
	struct icmp_notice icmp;
	int send_error;
	struct path *head;
	unsigned int second_hand;
	struct path *at_blockage;
	bool is_scout;
	bool expects_silence;
	bool in_calm;
	msec_t quiet_since;
};

/* @tracer then has a new, empty path, and asks what @query does. */
void tracer_init(struct tracer *tracer, struct searcher *searcher,
		 const struct query *query);

/* Returns the path, for the caller to free. */
struct path *tracer_finish(struct tracer *tracer);

static inline struct host *tracer_host(const struct tracer *tracer)
{
	return tracer->searcher->post.net->host;
}

static inline bool tracer_sweeps(const struct tracer *tracer)
{
	return tracer->searcher->post.pace;
}

static inline struct known_node *tracer_last_hop(const struct tracer *tracer)
{
	return known_node(&tracer->searcher->known, &tracer->query.last_hop);
}

/* Has the LAST-HOP where the whole trace began failed a knock? */
static inline bool tracer_tail_is_unreachable(const struct tracer *tracer)
{
	return known_node(&tracer->searcher->known,
			  &tracer->path->query->last_hop)
		       ->direct.knock == KNOCK_UNANSWERED;
}

bool tracer_is_local(const struct tracer *tracer,
		     const struct rsvpdiag_addr *address);

/* Has the user said that no router answers there? This host is always asked. */
bool tracer_skips(const struct tracer *tracer,
		  const struct rsvpdiag_addr *address);

/* How often a sweep sends a request before it doubts the network */
unsigned int tracer_sweep_tries(const struct tracer *tracer);

/* Report a step on standard error. */
void tracer_tell(const struct tracer *tracer, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Why the current exchange has not succeeded, in words */
const char *tracer_shortfall(const struct tracer *tracer);

/* The errno that would keep a request from leaving for want of a route, or 0 */
int tracer_route_error(const struct tracer *tracer,
		       const struct rsvpdiag_addr *to);

/* Send one more request, and do not wait. False with errno set if it failed */
bool tracer_send(struct tracer *tracer, const struct query *query);

/* Send up to @tries more, until a whole reply comes. Returns whether one did. */
bool tracer_transmit(struct tracer *tracer, const struct query *query,
		     unsigned int tries, bool aloud);

/* Each of these starts anew. The reply, or NULL, lasts until the next one does. */

/* Just @tracer->query. A reply counts only if it has its last fragment. */
const struct reassembly *tracer_ask(struct tracer *tracer, unsigned int tries);

/* For a direct reply, and failing that for one hop by hop (section 5.1) */
const struct reassembly *tracer_ask_both_ways(struct tracer *tracer,
					      unsigned int tries, bool aloud);

/* Both ways, then in small packets. A reply must show the hop limit reached. */
const struct reassembly *tracer_ask_every_way(struct tracer *tracer,
					      unsigned int tries);

/* @reply takes the place of any earlier one from this LAST-HOP. */
void tracer_keep(struct tracer *tracer, const struct reassembly *reply);

#endif /* RSVPTRACE_TRACER_H */
