/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The result of a trace: what is known of each hop, and how it ended. */
#ifndef RSVPTRACE_PATH_H
#define RSVPTRACE_PATH_H

#include <rsvpdiag_evidence.h>

#include "icmp.h"
#include "objects/history.h"
#include "objects/load.h"
#include "query.h"
#include "reassembly.h"

struct flow;

enum hop_kind {
	HOP_LOST, /* its response was in a fragment that never came */
	HOP_SILENT, /* the request got no further than the hop before */
	HOP_ANSWERED,
};

enum watch_state {
	WATCH_NONE, /* the node has no learner, or one that does not tell */
	WATCH_LIVE,
	WATCH_STALE,
};

/* What a node's HEARTBEAT says: see &struct heartbeat. @router is of our family. */
struct watch {
	enum watch_state state;
	unsigned int seconds;
	unsigned int refresh;
	struct rsvpdiag_addr router;
	u32 down_links;
};

enum hearsay_source {
	HEARSAY_NONE,
	HEARSAY_RECORDED,
	HEARSAY_EXPLICIT,
};

/*
 * A router as a route lists it, by either address or both. It gave @label upstream.
 * @leaves_by is listed next, and is taken for its own, but may be another router's.
 */
struct hearsay {
	enum hearsay_source source;
	struct rsvpdiag_addr address;
	struct rsvpdiag_addr router_id;
	struct rsvpdiag_addr leaves_by;
	bool has_label;
	u32 label;
};

static inline const struct rsvpdiag_addr *
hearsay_address(const struct hearsay *router)
{
	return router->address.len ? &router->address : &router->router_id;
}

/**
 * struct hop - one RSVP node
 * @kind: unless it answered, only the fields up to @alias are set
 * @number: from 1 at the LAST-HOP
 * @asked_at: the address that the request was sent to, or zero if unknown
 * @icmp: the error that a request to that address met
 * @send_error: the errno that kept such a request from leaving, or 0
 * @cut_off: it is silent by now, but something on the way to it may be to blame
 * @is_skipped: it was not asked, at the user's wish
 * @hearsay: what the route of another hop says of it
 * @alias: another address of a hop that could not tell its own, or zero
 * @passed_by: a router without RSVP that IP shows just above it, or none
 * @starts_reply: it was asked as a LAST-HOP, and not by the hop before it
 * @outgoing: the interface towards the receiver
 * @incoming: the interface towards the sender
 * @phop: the previous hop
 * @arrival: the middle 32 bits of an NTP time
 * @d_ttl: IP hops from whoever sent it the request
 * @errors: &enum rsvp_r_error bits
 * @k: RFC 2205's K; state survives K-1 missed refreshes in a row
 * @refresh: in seconds
 * @merged: the M flag
 * @ends_bypass: it reaches the hop before it through a tunnel
 * @has_reservation: it shows some object of one
 * @omits_filters: it was not asked for its FILTER_SPECs
 * @has_evidence: it told how it knows
 * @evidence: what it told, or all zeros
 * @watch: of its learner
 * @load: its TSpec and its flowspec
 * @response: a copy of its DIAG_RESPONSE
 * @objects: the response objects in that
 * @end: where they end
 * @filter: our sender's FILTER_SPEC, if they have several; else NULL
 */
struct hop {
	enum hop_kind kind;
	unsigned int number;
	struct rsvpdiag_addr asked_at;
	struct icmp_notice icmp;
	int send_error;
	bool cut_off;
	bool is_skipped;
	struct hearsay hearsay;
	struct rsvpdiag_addr alias;
	struct rsvpdiag_addr passed_by;
	bool starts_reply;
	struct rsvpdiag_addr outgoing;
	struct rsvpdiag_addr incoming;
	struct rsvpdiag_addr phop;
	u32 arrival;
	unsigned int d_ttl;
	unsigned int errors;
	unsigned int k;
	unsigned int refresh;
	bool merged;
	bool ends_bypass;
	bool has_reservation;
	bool omits_filters;
	bool has_evidence;
	struct rsvpdiag_evidence evidence;
	struct watch watch;
	struct load load;
	struct rsvp_response *response;
	const void *objects;
	const void *end;
	const struct rsvp_object *filter;
};

/* What a node said when it was asked for its own state alone */
enum holding {
	HOLDING_UNKNOWN,
	HOLDING_SILENT,
	HOLDING_GONE, /* it does not answer IP either */
	HOLDING_NOTHING,
	HOLDING_PATH,
};

/**
 * struct cut - where the way to a LAST-HOP that cannot be reached ends
 * @holder: the last node that is known to have the Path
 * @next: its next hop, which is silent; zero if there is no such cut
 * @explains: nothing gets past that one, so it is the node at fault
 */
struct cut {
	struct rsvpdiag_addr holder;
	struct rsvpdiag_addr next;
	bool explains;
};

/**
 * struct self_ping - what came of the probes down an LSP (RFC 7746)
 * @was_asked: the user asked for them; if none was @sent, @obstacle says why
 * @obstacle: a phrase with no capital and no full stop, or NULL
 * @sent: how many datagrams
 * @received: how many of those came back
 * @least: the shortest round trip, in microseconds
 * @mean: likewise
 * @most: likewise
 * @has_own_source: the user chose their source, so the tail's evidence does not tell
 * @returned_before: one to the same tail, from the same source, has come back
 */
struct self_ping {
	bool was_asked;
	const char *obstacle;
	unsigned int sent;
	unsigned int received;
	unsigned int least;
	unsigned int mean;
	unsigned int most;
	bool has_own_source;
	bool returned_before;
};

#define WITNESS_ALIASES 8

/**
 * struct witness - a router that was asked for its history
 * @next: in its trace
 * @answer: a path of one hop
 * @router: the address by which we call it
 * @aliases: others at which it has answered
 * @n_aliases: how many
 * @is_head: it has the sender's address
 * @is_tail: it is where the trace begins
 * @skew: how far its clock is ahead of ours
 * @history: its record, with a first "up" if it has only live state
 * @sender: the traced one in @history, or NULL
 * @spots: of its learner, or all zeros
 */
struct witness {
	struct witness *next;
	struct path *answer;
	struct rsvpdiag_addr router;
	struct rsvpdiag_addr aliases[WITNESS_ALIASES];
	unsigned int n_aliases;
	bool is_head;
	bool is_tail;
	msec_t skew;
	struct rsvpdiag_history history;
	const struct rsvpdiag_history_sender *sender;
	struct blind_spots spots;
};

/**
 * struct path - one trace
 * @query: as the user put it
 * @hops: by number, less one
 * @count: how many, of any kind
 * @room: how many @hops has room for; adding one may move them all
 * @fragments: the packets in the last reply
 * @path_mtu: the lowest that those reported
 * @open_ended: the last hop is a lost one, and more may follow it
 * @firewalled: the hop whose reply came only hop by hop, or 0
 * @narrow: the hop that answered only once we lowered Path MTU, or 0
 * @starts_here: the LAST-HOP is this host
 * @icmp: the error that a request to the LAST-HOP met, unless it answered
 * @upstream: if the last hop has no path state, perhaps a trace from the node
 *	where the Path stops; else NULL
 * @next: what the next hop of the node where the Path stops holds
 * @next_watch: of its learner
 * @after_next: if that one is silent, what the router after it surely holds
 * @far_end: the answer of the router that has set down the link where the trace
 *	ends, or NULL
 * @sender: what the sender holds, if the trace had to ask it
 * @sender_watch: of its learner
 * @sender_is_here: the sender is this host
 * @sender_is_cut_off: the trace stopped at a link that is down, and IP does not
 *	reach the sender either
 * @cut: if the LAST-HOP is silent
 * @probe: all zeros without --probe
 * @witnesses: the routers that were asked for their history
 * @recalled_at: when that was, by our time of day; 0 if it never was
 * @is_over: the target was only remembered, and has not failed after all
 */
struct path {
	const struct query *query;
	struct hop *hops;
	unsigned int count;
	unsigned int room;
	unsigned int fragments;
	unsigned int path_mtu;
	unsigned int firewalled;
	unsigned int narrow;
	bool open_ended;
	bool starts_here;
	struct icmp_notice icmp;
	struct path *upstream;
	enum holding next;
	struct watch next_watch;
	enum holding after_next;
	struct path *far_end;
	enum holding sender;
	struct watch sender_watch;
	bool sender_is_here;
	bool sender_is_cut_off;
	struct cut cut;
	struct self_ping probe;
	struct witness *witnesses;
	msec_t recalled_at;
	bool is_over;
};

enum outcome {
	OUTCOME_SENDER,
	OUTCOME_HOP_LIMIT,
	OUTCOME_NO_PATH,
	OUTCOME_LOOP,
	OUTCOME_SILENT,
	OUTCOME_END_LOST,
	OUTCOME_STOPPED,
	OUTCOME_NO_REPLY,
};

struct path *path_new(const struct query *query);

/* @path may be NULL. */
void path_free(struct path *path);

/* Append the hops of a reply from @last_hop, with those that it lacks. */
void path_add_reply(struct path *path, const struct reassembly *reply,
		    const struct rsvpdiag_addr *last_hop);

/* Returns the new hop, or NULL if the path is full. */
struct hop *path_add_silent(struct path *path, struct rsvpdiag_addr address);

/* Move the only hop of @answer to the end of @path. */
void path_add_answer(struct path *path, struct path *answer);

/* Drop every hop after the first @count. */
void path_truncate(struct path *path, unsigned int count);

unsigned int path_count_kind(const struct path *path, enum hop_kind kind);

/* The first hop that has this address, or NULL */
const struct hop *path_hop_at(const struct path *path,
			      const struct rsvpdiag_addr *address);

/* The hop of this number if there is one and it answered, or else NULL */
const struct hop *path_answer(const struct path *path, unsigned int number);

/* The earlier hop of @path that is the same node as @hop, or NULL */
const struct hop *path_first_visit(const struct path *path,
				   const struct hop *hop);

/* The first hop that was visited before, or NULL */
const struct hop *path_loop(const struct path *path);

/* The hops worth looking at: all, or those up to where a loop closes */
unsigned int path_distinct(const struct path *path);

/* The name of the LSP, or an empty one */
struct span path_name(const struct path *path);

enum outcome path_outcome(const struct path *path);

/* The node where the Path stops short of @hop, which lacks it; or NULL */
const struct hop *path_holder_above(const struct path *path,
				    const struct hop *hop);

/* Does a hop upstream of @hop say that it no longer sends the Path? */
bool path_falls_silent_above(const struct path *path, const struct hop *hop);

/* Does the sender lack path state that it would have if it signalled? */
bool path_is_unsent(const struct path *path);

/* Does the sender say so itself? A learner there sees only what is sent. */
static inline bool path_is_denied(const struct path *path)
{
	return path->sender == HOLDING_NOTHING &&
	       path->sender_watch.state == WATCH_NONE;
}

/* Has any router that it met a learner? */
bool path_is_watched(const struct path *path);

/* Did something arrive, and no fragment go missing? */
bool path_complete(const struct path *path);

/* Was every hop heard from, up to the sender or the hop limit? */
bool path_succeeded(const struct path *path);

/* The number of the last of the lost hops that start at @hop; else its own */
unsigned int path_gap_end(const struct path *path, const struct hop *hop);

/* The same as "hop 3", "hops 3-5" or "hop 3 onwards" */
struct gap_text {
	char s[32];
};

struct gap_text gap_text(const struct path *path, const struct hop *hop);

static inline const char *plural(unsigned int count)
{
	return count == 1 ? "" : "s";
}

static inline bool hop_has_path(const struct hop *hop)
{
	return hop->kind == HOP_ANSWERED && !(hop->errors & RSVP_R_NO_PATH);
}

/* Has its evidence any of these &enum rsvpdiag_evidence_flag bits? */
static inline bool hop_says(const struct hop *hop, uint32_t flags)
{
	return hop->evidence.flags & flags;
}

/* Is what it says, or that it has nothing, the word of a learner that we know? */
static inline bool hop_is_learned(const struct hop *hop)
{
	return hop->watch.state && (hop->has_evidence || !hop_has_path(hop));
}

/* Is it the word of one that no longer runs? */
static inline bool hop_is_abandoned(const struct hop *hop)
{
	return hop_is_learned(hop) && hop->watch.state == WATCH_STALE;
}

/* Or of one that has missed messages, and seen none of this path since? */
static inline bool hop_is_dated(const struct hop *hop)
{
	return hop_is_abandoned(hop) ||
	       hop_says(hop, RSVPDIAG_EVIDENCE_UNCONFIRMED);
}

static inline bool hop_same_timers(const struct hop *a, const struct hop *b)
{
	return a->refresh == b->refresh && a->k == b->k;
}

bool hop_has_address(const struct hop *hop,
		     const struct rsvpdiag_addr *address);

/* The same, but with the addresses that are known of it from elsewhere */
bool hop_is_called(const struct hop *hop, const struct rsvpdiag_addr *address);
const struct hop *path_hop_called(const struct path *path,
				  const struct rsvpdiag_addr *address);

/* Has its learner watched for this many quarters of a @refresh period? */
bool has_watched(const struct watch *watch, unsigned int refresh,
		 unsigned int quarters);

/* Within these, a node sends a Path, and its neighbour gets one despite losses. */
#define TO_SEND 7
#define TO_RECEIVE 21

/* The address by which we call it */
const struct rsvpdiag_addr *hop_address(const struct hop *hop);

/*
 * One address for its router, however that was asked: the one that its learner
 * tells, or else the steadiest that the trace shows. @hop is one of @path's.
 */
struct rsvpdiag_addr hop_router(const struct path *path, const struct hop *hop);

/* Where it sends the Path, by its evidence or else its explicit route; or none */
struct rsvpdiag_addr hop_next(const struct hop *hop);

/* False if it shows signs of being on an old route, or of leading to a backup */
bool hop_is_on_route(const struct hop *hop);

/* Unless it is, the fault may lie with a router without RSVP in between. */
bool hop_next_is_adjacent(const struct hop *hop);

bool hop_is_sender(const struct path *path, const struct hop *hop);
bool hop_is_receiver(const struct path *path, const struct hop *hop);

/*
 * Its first response object of a class, or NULL. In a list it is our sender's, or an
 * empty one if nothing tells which that is.
 */
const struct rsvp_object *hop_object(const struct hop *hop, u8 class_num);

/* The RECORD_ROUTE of its Resv, which lists the hops below; or NULL */
const struct rsvp_object *hop_recorded_route(const struct path *path,
					     const struct hop *hop);

/* Should it hold a reservation, which we asked to see, and does not? */
bool hop_lacks_reservation(const struct path *path, const struct hop *hop);

/* Is it too soon to tell whether the hops below will send it a Resv? */
bool hop_awaits_resv(const struct path *path, const struct hop *hop);

/* It shows none, but may hold one that was never learned, or be about to. */
bool hop_hides_reservation(const struct path *path, const struct hop *hop);

/* It reports no path state, but a neighbour shows that it has some. */
bool hop_hides_path(const struct path *path, const struct hop *hop);

/* The routers without RSVP between @hop and the one downstream */
unsigned int hop_cloud(const struct hop *hop);

/* How much later than @other it saw the request, by their two clocks */
double hop_seconds_after(const struct hop *hop, const struct hop *other);

/* If it is a tunnel's exit, copy out the flow in its SESSION_ASSOC (RFC 2746). */
bool hop_tunnel(const struct hop *hop, struct flow *flow);

#endif /* RSVPTRACE_PATH_H */
