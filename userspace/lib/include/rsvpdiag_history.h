/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * librsvpdiag: the HISTORY object, which holds the last events of one session at
 * one node. The module keeps it as a record. See rsvpdiag_history(3).
 *
 * Times are milliseconds since 1970. Only rsvpdiag_history_add() needs the module.
 */
#ifndef RSVPDIAG_HISTORY_H
#define RSVPDIAG_HISTORY_H

#include "rsvpdiag_evidence.h"

#ifdef __cplusplus
extern "C" {
#endif

/* It has the class and the enterprise number of EVIDENCE. */
#define RSVPDIAG_HISTORY_CTYPE 3

#define RSVPDIAG_HISTORY_MAX_LEN 1200
#define RSVPDIAG_HISTORY_EVENTS 32
#define RSVPDIAG_HISTORY_SENDERS 8
/* In place of the index of a sender that has been forgotten */
#define RSVPDIAG_HISTORY_NO_SENDER 15
/* Seconds for which a record usually outlasts its last event */
#define RSVPDIAG_HISTORY_LIFETIME 86400

/* Ignore types that you do not know. */
enum rsvpdiag_history_type {
	/* A sender's state is the last of these three: reserved, failed, or ended. */
	RSVPDIAG_HISTORY_UP = 1,
	RSVPDIAG_HISTORY_DOWN,
	RSVPDIAG_HISTORY_CLOSED,
	/* A Path has come, or been sent, for state that had ended. */
	RSVPDIAG_HISTORY_SIGNALLED,
	/* @node is the error node, @other a P2MP leaf, and @value the error. */
	RSVPDIAG_HISTORY_REFUSED,
	RSVPDIAG_HISTORY_PREEMPTED,
	/* In these, @node is the neighbour. LINK_DOWN has the near end in @other. */
	RSVPDIAG_HISTORY_TORN_DOWN,
	RSVPDIAG_HISTORY_TIMED_OUT,
	RSVPDIAG_HISTORY_STOPPED,
	RSVPDIAG_HISTORY_RESUMED,
	RSVPDIAG_HISTORY_LINK_DOWN,
	RSVPDIAG_HISTORY_LINK_UP,
	RSVPDIAG_HISTORY_ON_BYPASS,
	RSVPDIAG_HISTORY_OFF_BYPASS,
	/* @other is the former neighbour. */
	RSVPDIAG_HISTORY_NEW_HOP,
	/* @value is the label, the rate in kilobits a second, and the LSP ID. */
	RSVPDIAG_HISTORY_NEW_LABEL,
	RSVPDIAG_HISTORY_NEW_BANDWIDTH,
	RSVPDIAG_HISTORY_MAKE_BEFORE_BREAK,
	/* Events may have been missed for @value seconds. */
	RSVPDIAG_HISTORY_BLIND,
	/* Packets are lost, though signalling is well; each ends with the next. */
	RSVPDIAG_HISTORY_NOT_FORWARDING,
	RSVPDIAG_HISTORY_FORWARDING,
	/* The Path from @node crosses @value routers without RSVP. */
	RSVPDIAG_HISTORY_SKIPPED,
	RSVPDIAG_HISTORY_ADJACENT,
	/* A self-ping from source @other to the tail @node was lost, or came back. */
	RSVPDIAG_HISTORY_BLACK_HOLE,
	RSVPDIAG_HISTORY_PROBE_RETURNED,
};

/* A node refuses what comes in. What it sends out is refused by another. */
enum rsvpdiag_history_about {
	RSVPDIAG_ABOUT_NOTHING,
	RSVPDIAG_ABOUT_PATH_IN,
	RSVPDIAG_ABOUT_PATH_OUT,
	RSVPDIAG_ABOUT_RESV_IN,
	RSVPDIAG_ABOUT_RESV_OUT,
};

/* The @value of a STOPPED, TORN_DOWN or TIMED_OUT event is 0 or one of these. */
enum rsvpdiag_history_detail {
	/* The node's own refreshes had never begun. */
	RSVPDIAG_HISTORY_NEVER_SENT = 1,
	/* A neighbour's stopped, though the node went on sending it its own. */
	RSVPDIAG_HISTORY_ONE_SIDED,
	/* The node tore down healthy state that was still being refreshed. */
	RSVPDIAG_HISTORY_UNPROVOKED,
	/* They had never begun, but how often it refreshes was not known. */
	RSVPDIAG_HISTORY_MAY_NOT_BE_DUE,
	/* They were for a distant neighbour, to which there may be no route. */
	RSVPDIAG_HISTORY_MAY_LACK_ROUTE,
	/* The path timed out only in a learner that may have missed its refreshes. */
	RSVPDIAG_HISTORY_UNCONFIRMED,
};

/*
 * That of LINK_DOWN may have RSVPDIAG_EVIDENCE_SET_DOWN or RSVPDIAG_EVIDENCE_NO_CARRIER.
 * That of NOT_FORWARDING has an &enum rsvpdiag_forwarding_state and the incoming label.
 */
#define RSVPDIAG_HISTORY_LABEL(state, label) ((uint32_t)(state) << 24 | (label))

/* The @value of a refusal is the last word of its ERROR_SPEC. */
#define RSVPDIAG_HISTORY_ERROR(flags, code, value) \
	((uint32_t)(flags) << 24 | (uint32_t)(code) << 16 | (value))

/**
 * struct rsvpdiag_history_event - zero it before filling it in
 * @time: when it first happened
 * @last: when it last did, to the second; rsvpdiag_history_note() sets this
 * @count: how often, up to 65,535; likewise
 * @sender: an index into the history's senders; likewise
 * @type: &enum rsvpdiag_history_type
 * @about: &enum rsvpdiag_history_about, the message that it concerns
 * @has_user: a refusal had a USER_ERROR_SPEC
 * @value: depends on @type
 * @node: likewise, or none
 * @other: likewise, or none
 * @user: that USER_ERROR_SPEC, whose subobjects are not kept
 * @reserved: zero
 */
struct rsvpdiag_history_event {
	uint64_t time;
	uint64_t last;
	uint32_t count;
	uint8_t sender;
	uint8_t type;
	uint8_t about;
	bool has_user;
	uint32_t value;
	struct rsvpdiag_addr node;
	struct rsvpdiag_addr other;
	struct rsvpdiag_user_error user;
	uint64_t reserved[2];
};

/**
 * struct rsvpdiag_history_sender - one sender, whatever its LSP ID
 * @object: its last SENDER_TEMPLATE
 * @phop: its last previous hop, or none
 * @next_hop: its last next hop, or none
 * @leaf: a leaf of a P2MP LSP, from which to trace it; or none
 * @refresh: the node's refresh period in seconds, or 0
 * @state: its last event of type UP, DOWN or CLOSED, or 0
 * @flaps: how often it has gone from UP to DOWN, up to 65,535
 * @since: when @state began
 * @reserved: zero
 */
struct rsvpdiag_history_sender {
	uint32_t object[RSVPDIAG_BUILD_MAX / 4];
	struct rsvpdiag_addr phop;
	struct rsvpdiag_addr next_hop;
	struct rsvpdiag_addr leaf;
	uint16_t refresh;
	uint8_t state;
	uint32_t flaps;
	uint64_t since;
	uint64_t reserved[2];
};

/* All zeros is an empty history. @events are in the order of their noting. */
struct rsvpdiag_history {
	const char *name;
	uint32_t name_len;
	uint32_t n_senders;
	uint32_t n_events;
	struct rsvpdiag_history_sender senders[RSVPDIAG_HISTORY_SENDERS];
	struct rsvpdiag_history_event events[RSVPDIAG_HISTORY_EVENTS];
	uint64_t reserved[4];
};

/* The index of the sender that a SENDER_TEMPLATE @object belongs to, or -ENOENT */
int rsvpdiag_history_find(const struct rsvpdiag_history *history,
			  const void *object);

/*
 * Add @event, or count it as a repeat. Of @sender, only the fields up to @refresh
 * are read, and one that is empty keeps its last value. The oldest event or sender
 * gives way. Returns the sender's index, or -EINVAL.
 */
int rsvpdiag_history_note(struct rsvpdiag_history *history,
			  const struct rsvpdiag_history_sender *sender,
			  const struct rsvpdiag_history_event *event);

/*
 * Write the whole object to RSVPDIAG_HISTORY_MAX_LEN octets at @buffer, which
 * @history must not point into. Every event fits, but older ones may lose their
 * addresses and descriptions. Returns its length, or -EINVAL.
 */
int rsvpdiag_history_encode(const struct rsvpdiag_history *history,
			    void *buffer);

/*
 * Read the object that starts at @object, where @size octets can be read. The name
 * and the descriptions then point into it. Returns its length, -ENOMSG for another
 * class, C-Type or enterprise, or -EBADMSG. On failure @history is empty.
 */
int rsvpdiag_history_decode(struct rsvpdiag_history *history,
			    const void *object, size_t size);

/*
 * Note @event in the module's record of @path's session, which then lasts for
 * @lifetime seconds. A time of 0 means now. The sender, its hops, its leaf and the
 * name come from @path, which need not be in the module. -EEXIST if the record is
 * not a HISTORY. Two programs that add to one session at once may lose an event.
 */
int rsvpdiag_history_add(struct rsvpdiag *handle,
			 const struct rsvpdiag_path *path,
			 const struct rsvpdiag_history_event *event,
			 uint32_t lifetime);

#ifdef __cplusplus
}
#endif

#endif /* RSVPDIAG_HISTORY_H */
