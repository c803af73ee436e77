/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A model of an RSVP daemon, written from the RFCs. It shares no logic with the
 * learner, and its state is the truth by which verdicts are judged.
 */
#ifndef SIM_MODEL_DAEMON_H
#define SIM_MODEL_DAEMON_H

#include "signal.h"

/* RFC 2205 section 3.7, with K = 3 */
#define LIFETIME(refresh) ((refresh)*21 / 4)
#define NOT_RESERVED (-1)

enum hello_kind {
	NO_HELLOS,
	LINK_HELLOS,
	NODE_HELLOS
};

/* What a head end does when its LSP fails */
enum head_habit {
	HEAD_PERSISTS,
	HEAD_TEARS_AND_RETRIES,
	HEAD_FALLS_SILENT
};

/* Which label the tail of a point-to-point LSP gives */
enum tail_habit {
	TAIL_ASKS_IMPLICIT_NULL,
	TAIL_ASKS_EXPLICIT_NULL,
	TAIL_POPS
};

/**
 * struct habits - the choices that the RFCs leave, and some that they do not
 * @dialect: of its messages
 * @refresh: its refresh period
 * @delay: that it takes to act on a message
 * @summarises_path: it uses Srefresh for Paths, if both ends reduce refreshes
 * @summarises_resv: likewise for Resvs
 * @bundles: it uses Bundle, likewise
 * @wants_acks: it repeats a new message until that is acknowledged
 * @hellos: which it sends and answers
 * @restart_time: for graceful restart, or 0 if it neither restarts nor helps
 * @addresses_next_hop: an LSP's Path goes to that, without Router Alert
 * @heeds_carrier: it drops the Paths that came by a link that has gone down
 * @omits_path_tear: when an application stops
 * @regroups: it passes a P2MP Path on as its own sub-group (RFC 4875 section 5.2.3)
 * @accepts_skipping: it takes an LSP's Path that a router has forwarded as plain IP,
 *	and the Resv that answers such a Path
 * @head: see above
 * @tail: likewise
 */
struct habits {
	struct dialect dialect;
	msec_t refresh, delay;
	bool summarises_path, summarises_resv, bundles, wants_acks;
	enum hello_kind hellos;
	msec_t restart_time;
	bool addresses_next_hop, heeds_carrier, omits_path_tear, regroups;
	bool accepts_skipping;
	enum head_habit head;
	enum tail_habit tail;
};

enum obstacle_kind {
	FILTER_IN,
	FILTER_OUT,
	REFUSAL
};

/**
 * struct obstacle - a firewall rule, or admission or policy control
 * @kind: which
 * @type: PATH or RESV
 * @flows: a bit for each session that it applies to
 * @problem: the error of a refusal
 * @admits: a refusal spares the rates below this
 * @has_hit: a bit for each session that it has stopped a message of
 * @next: the daemon's next one
 */
struct obstacle {
	enum obstacle_kind kind;
	enum signal_type type;
	unsigned int flows;
	enum problem problem;
	unsigned int admits, has_hit;
	struct obstacle *next;
};

/**
 * struct model - what all the daemons share; the owner sets it
 * @network: that they run in
 * @flows: by index
 * @flow_count: how many
 * @on_change: is told when a session's state or an obstacle's hits have changed
 * @on_error: is told of each error that a daemon finds, not of those it relays
 * @arg: for both
 */
struct model {
	struct network *network;
	struct flow flows[MAX_FLOWS];
	unsigned int flow_count;
	void (*on_change)(void *arg, struct flow *flow);
	void (*on_error)(void *arg, const struct signal *error);
	void *arg;
};

#define for_each_flow(each, model)                  \
	for (struct flow * (each) = (model)->flows; \
	     (each) < (model)->flows + (model)->flow_count; (each)++)

/* It does not run yet. */
struct daemon *daemon_new(struct model *model, struct router *router,
			  const struct habits *habits, uint64_t seed);
void daemon_start(struct daemon *daemon);
/* It says nothing, and forgets everything. The kernel forwards Router Alert. */
void daemon_kill(struct daemon *daemon);
/* A hung daemon keeps its socket and its state, but does nothing. */
void daemon_hang(struct daemon *daemon, bool hung);

/* A refusal also ends the reservations and paths that it would not admit. */
void daemon_obstruct(struct daemon *daemon, struct obstacle *obstacle);
void daemon_unobstruct(struct daemon *daemon, struct obstacle *obstacle);

/* Routes, carrier or senders have changed. */
void daemon_notify(struct daemon *daemon);

/**
 * struct holding - what a daemon has for one sender and one receiver
 * @has_path: path state; the rest is unset without it
 * @previous: the previous hop, or NULL at the sender
 * @tspec: the sender's rate
 * @reserved: the rate towards the receiver, or NOT_RESERVED
 */
struct holding {
	bool has_path;
	struct router *previous;
	int tspec, reserved;
};

struct holding daemon_holding(const struct daemon *daemon,
			      const struct sender *sender,
			      const struct router *receiver);
/* Has it moved the session to its backup? */
bool daemon_is_repairing(const struct daemon *daemon, const struct flow *flow);

#endif
