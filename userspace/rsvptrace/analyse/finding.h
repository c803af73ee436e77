/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What can be found in a trace. */
#ifndef RSVPTRACE_FINDING_H
#define RSVPTRACE_FINDING_H

#include "rsvptrace/path/path.h"

/* The faults come first, from the gravest and most specific. The rest are notes. */
enum finding_kind {
	LINK_DOWN,
	REFUSED,
	NOT_SIGNALLING,
	UNROUTED,
	NO_PATH,
	LOOP,
	NO_RESERVATION,
	NOT_FORWARDING,
	BLACK_HOLE,
	UNDER_RESERVED,
	SILENT_HOP,
	FAULTS,
	NOTE_UNKNOWN = FAULTS,
	NOTE_CLOUD,
	NOTE_ON_BYPASS,
	NOTE_OFF_ROUTE,
	NOTE_MERGE,
	NOTE_TUNNEL,
	NOTE_TIMER,
	NOTE_CLOCK,
	NOTE_FIREWALL,
	NOTE_MTU,
	NOTE_SILENT_HOP,
	NOTE_PROBE_LOST,
	FINDING_KINDS
};

/* What exactly was found. Each has one sentence in report/sentence.c. */
enum reason {
	ERROR_STANDS,

	REFRESHES_STOPPED,
	SENDER_STOPPED,
	LINK_IS_DOWN,
	LINK_WENT_DOWN,
	ROUTE_MISSING,
	SENDER_LACKS_ROUTE,
	ROUTER_SKIPPED,
	RESV_SWALLOWED,
	NEXT_HOP_SWALLOWS,
	STOPPED_EARLIER,
	SENDER_STOPPED_EARLIER,
	SKIPPED_EARLIER,
	DROPPED_EARLIER,
	LOST_EARLIER,
	QUIET_EARLIER,
	FAILED_EARLIER,
	PATH_HELD_BACK,
	PATH_UNANSWERED,
	RESV_HELD_BACK,

	PATH_NOT_SENT_ON,
	PATH_SEEN_UPSTREAM,
	PATH_NEXT_HOP_SILENT,
	PATH_NEXT_HOP_GONE,
	PATH_NEXT_HOP_LACKS_IT,
	PATH_NOT_AT_SENDER,
	PATH_NOT_SIGNALLED,
	PATH_NEVER_CAME,
	PATH_CEASED,

	HOP_REPEATS,
	RESV_MISSING,
	LABEL_MISSING,
	TABLE_DIFFERS,
	LABELS_DIFFER,
	PROBE_CEASED,
	PROBE_NEVER_CAME,
	RATE_TOO_LOW,
	BURST_TOO_LOW,

	SILENT_FOR_OWN_FIREWALL,
	SILENT_WITH_ICMP,
	SILENT_FOR_SEND_ERROR,
	SILENT_HERE,
	SILENT_UNEXPLAINED,

	PATH_UNLEARNED,
	PHOP_UNLEARNED,
	PHOP_OVERDUE,
	RESV_PENDING,
	RESV_UNLEARNED,

	CLOUD_BELOW,
	BACKUP_IN,
	BACKUP_OUT,
	ROUTE_STRAYS,
	ROUTE_SKIPS,
	MERGES,
	MERGES_INTO_MORE,
	TUNNEL_ENDS,
	TIMERS_DIFFER,
	CLOCKS_DIFFER,
	DIRECT_REPLY_LOST,
	LARGE_PACKET_LOST,
	NO_ROOM_FOR_LABELS,
	SILENT_BUT_SIGNALS,
	PROBE_LOST_TO_FAULT,
	PROBE_MAY_BE_DROPPED,
	REASONS
};

/* Why a fault may not be one */
enum doubt {
	DOUBT_NONE,
	DOUBT_LEARNER_STOPPED,
	DOUBT_UNCONFIRMED,
	DOUBT_ROUTE,
	DOUBT_NO_ROUTE,
	DOUBT_TOO_SOON,
	DOUBT_SUB_GROUP,
	DOUBT_CONTRADICTED,
	DOUBTS
};

/*
 * A link as the router at its @near end tells of it, in the @flags of evidence.
 * @device may be empty.
 */
struct down_link {
	uint32_t flags;
	struct rsvpdiag_addr near;
	const char *device;
};

/**
 * struct finding - one fault or note
 * @kind: see &enum finding_kind
 * @reason: see &enum reason
 * @hop: that it is about, which may be one of the path's @upstream
 * @beyond: it is
 * @number: of the hop under which it is listed; the last, for those beyond
 * @witness: the hop that told it, which is @hop but for a refusal
 * @told_in: the path that has @witness
 * @address: of the node to blame; zero if no culprit is known
 * @culprit: of the cause, the hop that has @address; else NULL
 * @router: of the cause, one address for that node: see hop_router()
 * @other: a second hop that @reason speaks of, or NULL
 * @node: a node that it speaks of, or none
 * @error: with REFUSED, the error; else NULL
 * @link: with LINK_DOWN, the link, which has @node at its far end
 * @is_remembered: it rests on history
 * @since: then, when it began by our time of day
 * @doubt: if any, it cannot be the cause
 * @seems: the kind of fault that a doubt has made a note of
 * @consequence: it follows from the cause
 * @muted: the user ignores it, or what it follows from, so it is about to go
 */
struct finding {
	enum finding_kind kind;
	enum reason reason;
	const struct hop *hop;
	bool beyond;
	unsigned int number;
	const struct hop *witness;
	const struct path *told_in;
	struct rsvpdiag_addr address;
	const struct hop *culprit;
	struct rsvpdiag_addr router;
	const struct hop *other;
	struct rsvpdiag_addr node;
	const struct rsvpdiag_last_error *error;
	struct down_link link;
	bool is_remembered;
	msec_t since;
	enum doubt doubt;
	enum finding_kind seems;
	bool consequence;
	bool muted;
};

/**
 * struct analysis - of one trace
 * @findings: in order of hop
 * @count: how many
 * @cause: explains the other faults, if any is one
 * @story: what the routers remember, or NULL if they were not asked
 * @ignored: the kinds that were left out, as KIND_BIT()
 */
struct analysis {
	struct finding *findings;
	unsigned int count;
	struct finding *cause;
	struct story *story;
	unsigned int ignored;
};

#define KIND_BIT(kind) (1U << (kind))

#define for_each_finding(each, analysis)                     \
	for (struct finding * (each) = (analysis)->findings; \
	     (each) != (analysis)->findings + (analysis)->count; (each)++)

static inline bool finding_is_fault(const struct finding *finding)
{
	return finding->kind < FAULTS;
}

/* A hop may be silent for many reasons. @cause may be NULL. */
static inline bool finding_names_culprit(const struct finding *cause)
{
	return cause && cause->kind != SILENT_HOP &&
	       !address_is_zero(&cause->address);
}

static inline bool finding_refuses_resv(const struct finding *finding)
{
	return finding->error && finding->error->type == RSVP_MSG_RESV_ERR;
}

#endif /* RSVPTRACE_FINDING_H */
