/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Inside the model daemon. Messages and timers change what it holds. It then
 * works out afresh what it should be sending, and signals the difference.
 */
#ifndef SIM_MODEL_STATE_H
#define SIM_MODEL_STATE_H

#include "daemon.h"

#define MAX_BUNDLED 4

enum peer_state {
	PEER_UNKNOWN,
	PEER_UP,
	PEER_RESTARTING,
	PEER_FAILED
};

/**
 * struct peer - a router on one of our links
 * @port: its port, or NULL if this router is no neighbour
 * @reduces_refresh: its last message had that flag
 * @state: by its Hellos
 * @own_instance: our Src_Instance
 * @instance: its Src_Instance, or 0
 * @restart_time: from its RESTART_CAP
 * @hello_due: when we send a request
 * @deadline: when @state gets worse
 * @bundled: messages that wait for the end of this turn
 * @bundled_count: how many
 */
struct peer {
	struct port *port;
	bool reduces_refresh;
	enum peer_state state;
	uint32_t own_instance, instance;
	msec_t restart_time, hello_due, deadline;
	struct datagram bundled[MAX_BUNDLED];
	unsigned int bundled_count;
};

/**
 * struct soft_state - what a message has made, and its refreshes keep
 * @signal: that message
 * @peer: its author, or NULL if it came from further away
 * @id: by which an Srefresh keeps it
 * @expires: when it times out
 */
struct soft_state {
	const struct signal *signal;
	struct peer *peer;
	struct message_id id;
	msec_t expires;
};

/*
 * Path state. @in is NULL at the sender; @blocked is why it cannot go on. If it
 * @has_skipped a router, that forwarded it as plain IP.
 */
struct held_path {
	struct held_path *next;
	struct soft_state soft;
	struct port *in;
	enum problem blocked;
	bool has_skipped;
};

/* One next hop's reservation for one Path that we send */
struct request {
	struct request *next;
	struct soft_state soft;
	const struct descriptor *descriptor;
};

/**
 * struct output - a Path or a Resv that we keep sending
 * @next: of the same session
 * @plain: the message, without what differs each time that it is sent anew
 * @sent: the message as it is refreshed
 * @port: that it leaves by, or NULL to follow routing
 * @peer: that it goes to, or NULL
 * @requests: for a Path, the reservations for it
 * @due: the time of the next refresh
 * @retries: how often it will be repeated if no Ack comes
 * @is_hushed: it waits for its peer to restart
 * @is_wanted: the latest plan has it
 */
struct output {
	struct output *next;
	struct datagram plain, sent;
	struct port *port;
	struct peer *peer;
	struct request *requests;
	msec_t due;
	unsigned int retries;
	bool is_hushed, is_wanted;
};

/* One session at one daemon. @is_stale asks for a new plan. */
struct session {
	struct flow *flow;
	struct held_path *paths;
	struct output *outputs;
	bool is_stale, is_repairing;
};

/**
 * struct daemon - one router's
 * @model: that it belongs to
 * @router: that it runs on
 * @habits: its own
 * @dice: for jitter
 * @label_dice: for the time that it takes to program labels
 * @obstacles: those in force
 * @is_running: it has been started, and not killed
 * @is_hung: it does nothing
 * @will_program: the label table is about to be brought up to date
 * @lives: how often it has been started
 * @recovers_until: the end of its graceful restart
 * @last_id: the last MESSAGE_ID that it has used
 * @summary_due: when it sends Srefresh
 * @peers: by the router's index
 * @sessions: by the flow's index
 * @timer: starts its next turn
 * @due: when
 */
struct daemon {
	struct model *model;
	struct router *router;
	struct habits habits;
	struct dice dice, label_dice;
	struct obstacle *obstacles;
	bool is_running, is_hung, will_program;
	unsigned int lives;
	msec_t recovers_until;
	struct message_id last_id;
	msec_t summary_due;
	struct peer peers[MAX_ROUTERS];
	struct session sessions[MAX_FLOWS];
	struct timer timer;
	msec_t due;
};

#define for_each_listed(each, first) \
	for (__auto_type(each) = (first); (each); (each) = (each)->next)

#define for_each_session(each, daemon)                                  \
	for (struct session * (each) = (daemon)->sessions;              \
	     (each) < (daemon)->sessions + (daemon)->model->flow_count; \
	     (each)++)

#define for_each_peer(each, daemon)                  \
	for (struct peer * (each) = (daemon)->peers; \
	     (each) < (daemon)->peers + MAX_ROUTERS; (each)++)

/* The item stays in memory, so a loop over its list may go on. */
#define unlist(first, item)                     \
	do {                                    \
		typeof(first) *link = &(first); \
		while (*link != (item))         \
			link = &(*link)->next;  \
		*link = (*link)->next;          \
	} while (0)

static inline struct world *world_of(const struct daemon *daemon)
{
	return daemon->model->network->world;
}

static inline msec_t now_of(const struct daemon *daemon)
{
	return world_of(daemon)->now;
}

static inline const struct descriptor *
path_descriptor(const struct held_path *path)
{
	return path->soft.signal->descriptors;
}

static inline bool is_path(const struct output *output)
{
	return output->plain.meaning->type == PATH;
}

static inline bool same_identity(const struct identity *a,
				 const struct identity *b)
{
	return a->sender == b->sender && a->alias == b->alias &&
	       a->is_detour == b->is_detour;
}

static inline bool is_backup(const struct identity *who)
{
	return who->alias || who->is_detour;
}

/* daemon.c */
/* Ask for a turn by @when. */
void wake_by(struct daemon *daemon, msec_t when);
/* The obstacle that stops this, or NULL. The hit is recorded. */
const struct obstacle *obstructed(struct daemon *daemon,
				  enum obstacle_kind kind,
				  const struct signal *signal,
				  unsigned int rate);

/* receive.c */
void receive(struct daemon *daemon, struct port *port,
	     const struct datagram *datagram);
void drop_path(struct session *session, struct held_path *path);
void drop_request(struct session *session, struct output *output,
		  struct request *request);
/* The Resv that answers @path need wait no longer for its peer to restart. */
void wake_hushed_resv(struct daemon *daemon, const struct held_path *path);
/* End what a new refusal would not have admitted. */
void revoke_refused(struct daemon *daemon, struct session *session);

/* plan.c */
void plan(struct daemon *daemon, struct session *session);
/* Is a Path that we send as @who the onward journey of @path? */
bool continues(const struct daemon *daemon, const struct held_path *path,
	       const struct identity *who);
/* The largest request for @path that leads to any of @receivers, or NULL */
const struct descriptor *granted(const struct daemon *daemon,
				 const struct held_path *path,
				 routers_t receivers);

/* program.c */
/* Have the label table follow the state of the daemon @arg, within a second. */
void program_soon(void *arg);

/* send.c */
struct signal signal_new(struct daemon *daemon, enum signal_type type,
			 struct flow *flow);
/* A datagram for @signal's hop to send to @to; it keeps copies of both. */
struct datagram seal(struct daemon *daemon, const struct signal *signal,
		     const struct ip *to);
void transmit(struct daemon *daemon, const struct datagram *datagram,
	      struct port *port, struct peer *peer);
/* To the author of @cause, which came in by @port */
void reply(struct daemon *daemon, struct signal *signal,
	   const struct signal *cause, struct port *port);
const struct ip *reply_address(const struct signal *signal);
/* The neighbour that wrote @signal, or NULL if that came from further away */
struct peer *author_of(struct daemon *daemon, const struct signal *signal);
/* An error of our own about @cause, or about one descriptor of it */
void send_error(struct daemon *daemon, const struct signal *cause,
		const struct descriptor *only, struct port *port,
		enum problem problem, bool in_place);
void flush_bundles(struct daemon *daemon);

/* refresh.c */
/* Send it anew, with a new MESSAGE_ID. */
void trigger(struct daemon *daemon, struct output *output,
	     uint32_t recovery_label);
void send_refreshes(struct daemon *daemon);
void receive_summary(struct daemon *daemon, struct peer *peer,
		     const struct signal *summary);
void receive_ack(struct daemon *daemon, const struct signal *ack);
void acknowledge(struct daemon *daemon, const struct signal *signal);

/* hello.c */
void receive_hello(struct daemon *daemon, const struct signal *hello);
void send_hellos(struct daemon *daemon);

#endif
