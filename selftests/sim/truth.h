/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the model's own state has been, for each thing that can be traced. */
#ifndef SIM_TRUTH_H
#define SIM_TRUTH_H

#include "scenario.h"

#define MAX_SUBJECTS (MAX_FLOWS * MAX_SENDERS * MAX_RECEIVERS)

/* The last time that something was so. @until is NEVER if it still is. */
struct interval {
	msec_t since, until;
};

enum symptom {
	LACKS_PATH,
	LACKS_RESERVATION,
	RESERVES_TOO_LITTLE,
	IS_IN_LOOP,
	/* A head end that has stopped signalling, and has not said so */
	FELL_SILENT,
	/* Of the label table */
	LACKS_LABEL_ROUTE,
	HAS_DEAD_NEXT_HOP,
	SYMPTOMS
};

/* The routers of which something is so, and when it last was of the others */
struct history {
	routers_t routers;
	msec_t ended[MAX_ROUTERS];
};

/**
 * struct subject - one sender's way to one receiver
 * @sender: where it begins
 * @receiver: where it ends
 * @ports: by which its Path should enter routers; the last known if there is no route
 * @port_count: how many
 * @is_unrouted: there is none
 * @in_tunnel: the routers there that only carry a bypass
 * @refresh: the longest refresh period on the way
 * @wanted: the sender is meant to be signalled
 * @broken: the previous hops do not lead to the sender with enough reserved
 * @unexplained: it is broken, and no standing fault is the reason
 * @undelivered: a packet that is sent down the LSP does not come out at its tail
 * @touched: for each fault, it stands on the way
 * @explained: for each fault, it is where the signalling stops, or else the packets
 * @in_view: for each fault of a label table, the learner there can know of it
 * @first_touched: for each fault, when it first did; 0 if it never has
 * @harmed: for each fault, the longest that it explained the session's being broken
 * @was_named: a bit for each fault that a trace has named rightly
 * @witnesses: for each fault, the routers at it and next to it
 * @shows: where each symptom is
 * @shows_innocently: the same, while no standing fault is the reason
 */
struct subject {
	struct sender *sender;
	struct router *receiver;
	struct port *ports[2 * MAX_ROUTERS];
	int port_count;
	bool is_unrouted;
	routers_t in_tunnel;
	msec_t refresh;
	struct interval wanted, broken, unexplained, undelivered;
	struct interval touched[MAX_FAULTS], explained[MAX_FAULTS];
	struct interval in_view[MAX_FAULTS];
	msec_t first_touched[MAX_FAULTS], harmed[MAX_FAULTS];
	unsigned int was_named;
	routers_t witnesses[MAX_FAULTS];
	struct history shows[SYMPTOMS], shows_innocently[SYMPTOMS];
};

/* When a router last found one kind of error in one session */
struct complaint {
	const struct flow *flow;
	const struct router *router;
	enum signal_type type;
	enum problem problem;
	msec_t at;
	struct complaint *next;
};

struct truth {
	struct subject subjects[MAX_SUBJECTS];
	unsigned int subject_count;
	struct complaint *complaints;
};

#define for_each_subject(each, truth)                     \
	for (struct subject * (each) = (truth)->subjects; \
	     (each) < (truth)->subjects + (truth)->subject_count; (each)++)

/* Call this once the layout is complete. It follows the model from then on. */
void truth_begin(struct scenario *scenario);
/* Something has changed that is not a daemon's own doing. */
void truth_update(struct scenario *scenario);

/* The router at fault, or the ends of the faulty link */
routers_t culprits_of(const struct incident *fault);
/* How long a trace may take to name @fault, or to drop it after its repair */
msec_t time_allowed(const struct subject *subject,
		    const struct incident *fault);
/* NEVER if it still is so, and LONG_AGO if it never was */
msec_t history_last(const struct history *history, const struct router *router);
/* LONG_AGO if it never has */
msec_t last_complaint(const struct truth *truth, const struct flow *flow,
		      const struct router *router, enum signal_type type,
		      enum problem problem);

#endif
