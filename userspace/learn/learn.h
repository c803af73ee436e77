/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The learner: from a node's signalling to the state that it must hold.
 * docs/learner.md has the design. It does no I/O, and is told the time.
 */
#ifndef LEARN_LEARN_H
#define LEARN_LEARN_H

#include <errno.h>
#include <rsvpdiag_history.h>

#include "base/clock.h"
#include "capture/packet.h"
#include "node.h"
#include "objects/blind_spots.h"
#include "objects/heartbeat.h"

struct learner;

/* Whether LSPs are compared with the kernel's label table */
enum learn_labels {
	LABELS_AUTO, /* once it is seen to have what was signalled for one */
	LABELS_KERNEL,
	LABELS_OFF,
};

/**
 * struct learn_settings - from the "learn" section
 * @limit: most paths; it also sets how much memory they may take
 * @k: RFC 2205's K, the refreshes that may be missed, plus one
 * @remember: seconds for which a record outlasts its state; 0 keeps no records
 * @labels: see &enum learn_labels
 */
struct learn_settings {
	unsigned int limit;
	unsigned int k;
	unsigned int remember;
	enum learn_labels labels;
};

/* clang-format off */
#define LEARN_SETTINGS_DEFAULT \
	{ .limit = 65536, .k = RSVPDIAG_DEFAULT_K, .remember = RSVPDIAG_HISTORY_LIFETIME }
/* clang-format on */

/* Call number @index of a batch, counted from 0, failed with @err. */
typedef void sink_failure_fn(size_t index, int err, void *arg);

/*
 * Where state goes. Each change returns 0 or a negative errno. A sink may have
 * @begin and @end: between them, a change that returned 0 may yet fail, which
 * @failed hears before @end returns.
 *
 * A sink that keeps records has @record_get and @record, which are never called
 * in a batch. Only such a sink gets a TIMES object with each path.
 */
struct sink {
	int (*path)(void *context, const struct rsvpdiag_path *path);
	int (*resv)(void *context, const struct rsvpdiag_key *key,
		    const struct rsvpdiag_resv *resv);
	int (*path_del)(void *context, const struct rsvpdiag_key *key);
	int (*resv_del)(void *context, const struct rsvpdiag_key *key,
			uint32_t oif);
	void *context;
	void (*begin)(void *context, sink_failure_fn *failed, void *arg);
	void (*end)(void *context);
	int (*record_get)(void *context, const struct rsvpdiag_key *key,
			  rsvpdiag_record_fn *fn, void *arg);
	int (*record)(void *context, const struct rsvpdiag_record *record);
};

/* Does a sink's @err say that the change is over one of its limits? */
static inline bool sink_is_full(int err)
{
	return err == -ENOSPC || err == -E2BIG;
}

enum learn_event_type {
	LEARN_OVER_LIMIT, /* a path did not fit */
	LEARN_PART_OVER_LIMIT, /* an update of a path did not fit */
	LEARN_UNUSABLE, /* a message was damaged or incomplete */
	LEARN_UNSEEN, /* an Srefresh named state that was never seen whole */
	LEARN_CHANGE, /* a state machine has moved */
	LEARN_UP_OR_DOWN, /* a sender's state, or whether it loses packets, has changed */
};

/**
 * struct learn_event - valid during the callback only
 * @type: what happened
 * @now: the learner's time
 * @reason: with LEARN_UNUSABLE and LEARN_CHANGE, why
 * @packet: with LEARN_UNUSABLE and LEARN_UNSEEN, the one at hand
 * @header: with LEARN_UNUSABLE, that of the message, or NULL
 * @unknown_ids: with LEARN_UNSEEN, how many MESSAGE_IDs were unknown
 * @key: with LEARN_CHANGE, the path; no session if it is about none
 * @what: likewise, the machine, in words that @neighbour may follow
 * @neighbour: likewise, or none
 * @from: likewise, the old state
 * @to: likewise, the new one
 * @history: with LEARN_UP_OR_DOWN, that of @key, to which it has been added
 * @noted: likewise, the event
 */
struct learn_event {
	enum learn_event_type type;
	msec_t now;
	const char *reason;
	const struct captured_packet *packet;
	const struct rsvp_header *header;
	unsigned int unknown_ids;
	struct rsvpdiag_key key;
	const char *what;
	struct rsvpdiag_addr neighbour;
	const char *from;
	const char *to;
	const struct rsvpdiag_history *history;
	const struct rsvpdiag_history_event *noted;
};

/*
 * LEARN_UNSEEN comes once an hour for each link, but sooner if this returns false
 * to say that it had no room for it.
 */
typedef bool learn_listener_fn(const struct learn_event *event, void *context);

/* @node must outlast it, and @listener may be NULL. NULL if there is no memory. */
struct learner *learner_new(const struct node *node, const struct sink *sink,
			    learn_listener_fn *listener, void *context,
			    msec_t now);
/* These two tell the sink nothing. @learner may be NULL for the first. */
void learner_free(struct learner *learner);
void learner_forget(struct learner *learner);

void learner_configure(struct learner *learner,
		       const struct learn_settings *settings);

/* Take back an entry that an earlier run gave the kernel; a rsvpdiag_entry_fn. */
int learner_restore(const struct rsvpdiag_entry *entry, void *learner);

/* Apply the messages of one packet. Nothing expires meanwhile. */
void learner_input(struct learner *learner,
		   const struct captured_packet *packet, msec_t now);

/* Messages may have been missed until @now. */
void learner_missed(struct learner *learner, msec_t now);

/* Input that was read this late says too little about when it came. */
#define LEARNER_LONGEST_STALL (2 * SECOND)

/*
 * The node's links have changed. With @on_purpose, the operator chose which are
 * watched, so one that never carried signalling is not missed.
 */
void learner_follow_links(struct learner *learner, bool on_purpose, msec_t now);

/*
 * The whole label table is told between these two, and any other route is gone.
 * Nothing is compared with it before that, nor after an end that is not @complete.
 */
void learner_labels_begin(struct learner *learner);
void learner_labels_end(struct learner *learner, bool complete);

/*
 * A route is added or replaced, or with no next hop deleted. It is copied. Returns
 * false if there is no memory; the table is then unknown until it is told again.
 */
bool learner_label_route(struct learner *learner,
			 const struct label_route *route);

/*
 * The MTU or MPLS input of the node's links may have changed, or the size of its label
 * table, which must have room for an explicit null.
 */
void learner_follow_mpls(struct learner *learner, uint32_t platform_labels);

/* A self-ping (RFC 7746) as a tail's IP layer gets it. There is no padding. */
struct probe_way {
	uint32_t ifindex;
	struct rsvpdiag_addr tail;
	struct rsvpdiag_addr head;
};

/* Would the node forward such a packet from @way->tail to @way->head? */
typedef bool probe_way_fn(const struct probe_way *way, void *context);

/* Ask anew about each way by which an LSP that is checked ends here. */
void learner_follow_probes(struct learner *learner, probe_way_fn *returns,
			   void *context);

/* The node has no RSVP socket open, so a silent daemon is not just a slow one. */
void learner_finds_no_daemon(struct learner *learner);

/* Act on what is due by @now. Call it only once all that is queued is input. */
void learner_run(struct learner *learner, msec_t now);

/* When to call that again, if no packet comes */
msec_t learner_deadline(const struct learner *learner);

/* The same as a run, but it looks at every path, due or not. */
void learner_run_all(struct learner *learner, msec_t now);

/* Give the sink what has changed. */
void learner_export(struct learner *learner);

/* Count everything as changed, for a sink that has lost it. */
void learner_touch_all(struct learner *learner);

unsigned int learner_count_paths(const struct learner *learner);

/* What a trace should know of the learner itself, less the time */
struct heartbeat learner_heartbeat(const struct learner *learner, msec_t now);

/* The time of day is the learner's time plus @offset. Events are dated by it. */
void learner_set_clock(struct learner *learner, msec_t offset);

struct blind_spots learner_blind_spots(const struct learner *learner,
				       msec_t now);

/* Go on from what an earlier run last said. The time since then was a gap. */
void learner_restore_blind_spots(struct learner *learner,
				 const struct blind_spots *spots);

#endif /* LEARN_LEARN_H */
