/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One run: a network, what is signalled in it, and what happens to it. */
#ifndef SIM_SCENARIO_H
#define SIM_SCENARIO_H

#include "model/daemon.h"

#define MAX_FAULTS 2
#define MAX_INCIDENTS 12

/*
 * Seeds come in ranges, so that each keeps its scenario. In every other range more
 * goes wrong at once, in networks that are quick to run.
 */
#define SEED_RANGE 1000000000
/* From here on, routes and label tables have faults too. */
#define FIRST_FORWARDING_SEED (2ULL * SEED_RANGE)

/* Which routers have our module */
enum rollout {
	AS_SEEDED,
	ON_ALL,
	ON_HALF,
	ON_HEAD_ENDS,
	ROLLOUTS
};

enum incident_kind {
	DAEMON_DIES,
	DAEMON_HANGS,
	DAEMON_ABSENT,
	PATH_FILTERED_IN,
	PATH_FILTERED_OUT,
	RESV_FILTERED_IN,
	RESV_FILTERED_OUT,
	ADMISSION_REFUSED,
	INCREASE_REFUSED,
	POLICY_REFUSED,
	ROUTE_REFUSED,
	PREEMPTION,
	LINK_DOWN,
	LINK_DROPS_ALL,
	ROUTE_LOST,
	LABEL_ROUTE_MISSING,
	LABEL_WRONG,
	NEXT_HOP_WRONG,
	NEXT_HOP_DEAD,
	INPUT_OFF,
	FAULT_KINDS,
	/* The rest are nobody's fault. */
	LOSS = FAULT_KINDS,
	REORDERING,
	ROUTE_CHANGE,
	TEARDOWN,
	INCREASE,
	LEARNER_LATE,
	LEARNER_RESTARTS,
	LEARNER_KILLED,
	LEARNER_STOPPED,
	LEARNER_LOSES_PACKETS,
	LEARNER_LOSES_LINK,
	INCIDENT_KINDS
};

/**
 * struct site - a router and its software
 * @router: itself
 * @habits: of its daemon
 * @has_rsvp: it is meant to run a daemon
 * @has_module: it is meant to run our module and learner
 * @rate: the module's limit for each requester, or 0
 * @daemon: NULL without RSVP
 * @station: NULL until the module is loaded
 * @answers_from: when it was, or NEVER
 * @is_out_of_order: its daemon is dead, hung or absent
 * @blindness: the incident that keeps its learner from seeing all, or NULL
 * @was_blind: there has been one
 * @has_shown_label: since then, its kernel has listed a signalled label
 * @saw_itself: for each session, a bit for each sender whose Path, and not only
 *	its backup's, the learner has seen since it was last switched on
 * @sighted: for each sender, when the learner has first seen a whole Path since
 *	then, or NEVER
 */
struct site {
	struct router *router;
	struct habits habits;
	bool has_rsvp, has_module;
	unsigned int rate;
	struct daemon *daemon;
	struct station *station;
	msec_t answers_from;
	bool is_out_of_order;
	const struct incident *blindness;
	bool was_blind, has_shown_label;
	unsigned int saw_itself[MAX_FLOWS];
	msec_t sighted[MAX_FLOWS][MAX_SENDERS];
};

/**
 * struct incident - something that happens for a while
 * @scenario: that it is part of
 * @kind: what
 * @port: where; each kind uses the port, its router or its wire
 * @flow: the session that it is aimed at
 * @obstacle: for a filter or a refusal; its @flows and @type are chosen early
 * @amount: a percentage of loss, a cost, or a time in ms for reordering or for
 *	routing to converge
 * @begins: when
 * @ends: when
 * @stands: it has begun and not ended
 * @is_set_down: a link is down because @port is set down
 * @seen_by: the routers whose learners saw that link go down
 */
struct incident {
	struct scenario *scenario;
	enum incident_kind kind;
	struct port *port;
	struct flow *flow;
	struct obstacle obstacle;
	unsigned int amount;
	msec_t begins, ends;
	bool stands, is_set_down;
	routers_t seen_by;
};

/**
 * struct scenario - starts as all zeros
 * @world: its time
 * @network: its routers and links
 * @model: its sessions; the first is the one that most happens to
 * @dice: for the layout and the plot
 * @spare_dice: for further choices, which so leave those as they are
 * @sites: by the router's index
 * @starts: when each session is first signalled
 * @incidents: the faults come first
 * @incident_count: how many
 * @period: the longest refresh period
 * @ends: when the last trace may begin
 * @is_harsh: its seed is
 * @tests_forwarding: it may have faults of routes and labels, and probes
 * @uses_skip: some traces are told which routers lack the module
 * @truth: what is known of it, for the judge
 */
struct scenario {
	struct world world;
	struct network network;
	struct model model;
	struct dice dice, spare_dice;
	struct site sites[MAX_ROUTERS];
	msec_t starts[MAX_FLOWS];
	struct incident incidents[MAX_INCIDENTS];
	unsigned int incident_count;
	msec_t period, ends;
	bool is_harsh, tests_forwarding, uses_skip;
	struct truth *truth;
};

#define for_each_incident(each, scenario)                                 \
	for (struct incident * (each) = (scenario)->incidents;            \
	     (each) < (scenario)->incidents + (scenario)->incident_count; \
	     (each)++)

/* One state lifetime and one refresh period */
#define DEADLINE(refresh) (LIFETIME(refresh) + (refresh))

/* For a fault in a label table, at a learner that has all it needs */
#define FORWARDING_DEADLINE (2 * SECOND)

static inline struct site *site_of(struct scenario *scenario,
				   const struct router *router)
{
	return &scenario->sites[router->index];
}

static inline bool is_fault(const struct incident *incident)
{
	return incident->kind < FAULT_KINDS;
}

static inline bool is_obstacle(const struct incident *incident)
{
	return incident->kind >= PATH_FILTERED_IN &&
	       incident->kind <= PREEMPTION;
}

static inline bool is_link_fault(const struct incident *incident)
{
	return incident->kind == LINK_DOWN || incident->kind == LINK_DROPS_ALL;
}

/* It leaves the signalling alone. */
static inline bool is_label_fault(const struct incident *incident)
{
	return incident->kind >= LABEL_ROUTE_MISSING &&
	       incident->kind <= INPUT_OFF;
}

/* Its kernel then forwards a Path as plain IP. */
static inline bool stops_daemon(const struct incident *incident)
{
	return incident->kind == DAEMON_DIES || incident->kind == DAEMON_ABSENT;
}

static inline bool is_about_learner(const struct incident *incident)
{
	return incident->kind >= LEARNER_LATE;
}

static inline bool chance(struct scenario *scenario, unsigned int percent)
{
	return dice_percent(&scenario->dice, percent);
}

static inline bool spare_chance(struct scenario *scenario, unsigned int percent)
{
	return dice_percent(&scenario->spare_dice, percent);
}

/* C leaves the order of operands open, so an expression must not roll twice. */
static inline int pick(struct scenario *scenario, int low, int high)
{
	return dice_range(&scenario->dice, low, high);
}

/* layout.c */
void scenario_init(struct scenario *scenario, uint64_t seed, unsigned int alen);
struct site *scenario_add_site(struct scenario *scenario);
/* Choose the routers, links, habits and sessions. */
void choose_layout(struct scenario *scenario, uint64_t seed);
void adopt_kom_habits(struct habits *habits);
/* Move the module, once the plot is chosen. The faults stay as they are. */
void roll_out(struct scenario *scenario, enum rollout rollout);

/* flows.c */
struct flow *scenario_add_flow(struct scenario *scenario, enum flow_kind kind,
			       struct router *from, routers_t to);
void choose_flow(struct scenario *scenario, bool has_labels);
/* Find the ports by which the sender's Path enters routers. Returns how many, or -1. */
int ports_on_route(const struct sender *sender, const struct router *receiver,
		   struct port *ports[MAX_ROUTERS]);
const struct route *route_through(struct scenario *scenario,
				  struct port *const *ports,
				  unsigned int count);

/* plot.c */
/* Choose what happens, and when. */
void choose_plot(struct scenario *scenario);

/* scenes.c */
/* Set up a case of selftests/interop/kom.py. Fails if none has that name. */
bool set_scene(struct scenario *scenario, const char *name, uint64_t seed);

/* incident.c */
const char *incident_name(enum incident_kind kind);
/* Start the software, and have everything happen in its time. */
void scenario_start(struct scenario *scenario);
void scenario_end(struct scenario *scenario);
/* A message has crossed one of its ports. */
void site_sees(struct site *site, const struct signal *signal);

#endif
