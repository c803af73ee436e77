/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the traces of a sweep have found out about the network, for each other. */
#ifndef RSVPTRACE_KNOWN_H
#define RSVPTRACE_KNOWN_H

#include "rsvptrace/path/path.h"
#include "task.h"
#include "traceroute.h"

/* How long it is believed that nothing comes back */
#define RECHECK_INTERVAL (5 * SECOND)
#define KEPT_BLOCKAGES 8

/* Something that one task is finding out, and that others wait for */
struct inquiry {
	bool open;
	struct waiters waiters;
};

/* See knock.h. */
enum knock_result {
	KNOCK_UNSENT,
	KNOCK_UNANSWERED,
	KNOCK_ONLY_IP,
	KNOCK_ANSWERED
};

/* A request that was answered */
struct crossing {
	const struct rsvp_object *session;
	const struct rsvp_object *sender;
	struct rsvpdiag_addr last_hop;
	unsigned int max_hops;
};

/**
 * struct known_link - one step of a request
 * @ends: the incoming address of the hop that sends it, or none if that is us;
 *	and where it is sent
 * @crossed: the last request that was answered beyond it; no session if none
 * @silent: nothing gets an answer over it
 * @knock: the result of the last at its far end, unless that has answered since
 * @selective: some requests do, and others do not
 * @trials: how many more traces are to try it before others believe @silent
 * @trying: how many are doing so
 * @icmp: the error that such a request of our own met
 * @recheck: when to see whether it is still silent
 * @inquiry: into whether it is silent
 * @route: the IP route past it, or NULL
 * @routing: the inquiry into that
 */
struct known_link {
	struct rsvpdiag_addr ends[2];
	struct crossing crossed;
	bool silent;
	enum knock_result knock;
	bool selective;
	unsigned int trials;
	unsigned int trying;
	struct icmp_notice icmp;
	msec_t recheck;
	struct inquiry inquiry;
	struct route *route;
	struct inquiry routing;
};

/**
 * struct known_node - an address that we send requests to
 * @direct: from us to it
 * @requester: who we are to it; no address until that is known
 * @locality_known: @is_local is
 * @is_local: it is this host's
 * @traced: when a request to it last got to its end, or 0
 * @inquiry: into why none does
 * @silent_after: one met a silent link after this many hops, or 0
 * @hop_by_hop: one was answered only so
 * @narrow: one was answered only with a lower Path MTU
 * @passing_known: @passes_on is
 * @passes_on: though it is silent, a request for two hops was answered
 * @passing: the inquiry into that
 * @next_knock: until then, the result of the last knock stands
 * @knock_was_patient: its first request had the whole time-out to be answered
 * @knocking: the inquiry into that
 * @is_blocked: @direct is silent on the word of a knock and a blockage
 */
struct known_node {
	struct known_link direct;
	struct requester requester;
	bool locality_known;
	bool is_local;
	msec_t traced;
	struct inquiry inquiry;
	unsigned int silent_after;
	bool hop_by_hop;
	bool narrow;
	bool passing_known;
	bool passes_on;
	struct inquiry passing;
	msec_t next_knock;
	bool knock_was_patient;
	struct inquiry knocking;
	bool is_blocked;
};

/*
 * The last @node that answers for a Path. @way_out is its @next hop if it names one,
 * or else its outgoing interface; none if it lacks the Path.
 */
struct path_end {
	struct rsvpdiag_addr node;
	struct rsvpdiag_addr next;
	struct rsvpdiag_addr way_out;
};

/**
 * struct blockage - what a trace found on the way to a tail that IP does not reach
 * @end: of its Path
 * @next_lacks_path: the next hop there answers, but has no state for it
 * @next_is_dead: that one fails a knock
 * @route: the IP route towards the tail
 */
struct blockage {
	struct path_end end;
	bool next_lacks_path;
	bool next_is_dead;
	const struct route *route;
};

/**
 * struct blockages - see blockage.h
 * @suspected: when a tail that might have been reachable last failed a knock, or 0
 * @latest: a ring
 * @count: how many there have been
 * @has_dead_router: one of them had @next_is_dead
 * @scouts: the traces that are looking for one
 * @returned: how many have done so
 * @waiters: the traces that wait for those
 */
struct blockages {
	msec_t suspected;
	struct blockage latest[KEPT_BLOCKAGES];
	unsigned int count;
	bool has_dead_router;
	unsigned int scouts;
	unsigned int returned;
	struct waiters waiters;
};

/* @nodes and @links are tsearch() trees. It starts as all zeros. */
struct known {
	void *nodes;
	void *links;
	struct blockages blockages;
};

/* These add what is not there yet. It then stays in place until known_free(). */
struct known_node *known_node(struct known *known,
			      const struct rsvpdiag_addr *address);
/* The link from @hop to its previous hop */
struct known_link *known_link_above(struct known *known, const struct hop *hop);
/* The link by which the request came to @hop of a path */
struct known_link *known_link_to(struct known *known, const struct hop *hop,
				 bool is_last_hop);

/* The hops of @path after the first @base have answered @query. */
void known_note_reply(struct known *known, const struct path *path,
		      unsigned int base, const struct query *query);

void known_free(struct known *known);

void inquiry_await(struct host *host, struct inquiry *inquiry);
void inquiry_close(struct inquiry *inquiry);

#endif /* RSVPTRACE_KNOWN_H */
