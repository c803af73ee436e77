// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The checks of what becomes of an LSP's packets, once it is signalled. */
#include "objects/evidence.h"
#include "objects/heartbeat.h"
#include "proto/facts.h"
#include "review.h"

#define LABEL_LEN 4
/* Seconds for a new label to reach the hop above, and its learner's table */
#define TO_TAKE_LABEL 2

/* The hop's own clock dates both its label and our request. */
static bool has_new_label(const struct hop *hop)
{
	u32 given = ntohl(rsvp_ntp_time(hop->evidence.forwarding.since, 0));

	return hop->arrival - given <
	       (TO_TAKE_LABEL + 1) * NTP_TICKS_PER_SECOND;
}

/* A backup has labels of its own, and a tree has one for each branch. */
static bool uses_other_label(const struct path *path, const struct hop *hop,
			     const struct hop *below)
{
	uint32_t elsewhere = RSVPDIAG_EVIDENCE_BYPASS_IN |
			     RSVPDIAG_EVIDENCE_BYPASS_OUT |
			     RSVPDIAG_EVIDENCE_PHOP_CONTESTED;
	u32 label;

	if (!below || !below->evidence.forwarding.has_label ||
	    !hop_says(below, RSVPDIAG_EVIDENCE_PHOP_HEARD) ||
	    hop->starts_reply || session_is_multipoint(path->query->session) ||
	    hop_says(hop, elsewhere) ||
	    hop_says(below, elsewhere | RSVPDIAG_EVIDENCE_STOPPED) ||
	    (hop->has_evidence &&
	     !hop_is_called(below, &hop->evidence.next_hop)))
		return false;

	return lsp_label(hop_object(hop, RSVP_CLASS_LABEL), &label) &&
	       label != below->evidence.forwarding.in_label &&
	       !has_new_label(below);
}

void check_forwarding(const struct review *review)
{
	const struct hop *hop = review->hop;
	const struct hop *below = path_answer(review->path, hop->number - 1);

	if (forwarding_differs(&hop->evidence.forwarding))
		find(review, TABLE_DIFFERS);
	else if (uses_other_label(review->path, hop, below))
		find(review, LABELS_DIFFER)->other = below;
}

/* By how many octets the sender's largest packet is too long for the hop's link */
static long long excess(const struct hop *hop)
{
	const struct rsvpdiag_forwarding *out = &hop->evidence.forwarding;

	if (!out->mtu)
		return 0;
	return (long long)hop->load.max_packet +
	       LABEL_LEN * (long long)out->depth - out->mtu;
}

/* Daemons signal 1,500 whatever the link, so one note for the tightest will do. */
void check_label_room(const struct review *review)
{
	const struct path *path = review->path;
	const struct hop *tightest = path->hops;

	if (excess(review->hop) <= 0)
		return;
	for (unsigned int i = 1; i < path_distinct(path); i++)
		if (excess(&path->hops[i]) >= excess(tightest))
			tightest = &path->hops[i];
	if (tightest == review->hop)
		find(review, NO_ROOM_FOR_LABELS);
}

/* Every hop must have had its say, and the label is only as sure as the head end. */
static bool should_return(const struct path *path, const struct hop *head)
{
	const struct hop *tail = path_answer(path, 1);

	if (!hop_is_sender(path, head) || hop_is_dated(head) ||
	    hop_says(head, RSVPDIAG_EVIDENCE_RESV_DOUBTFUL))
		return false;

	return path->probe.returned_before ||
	       (tail && !path->probe.has_own_source && !hop_is_dated(tail) &&
		hop_says(tail, RSVPDIAG_EVIDENCE_RETURNS_PROBES));
}

/* Even a fault that is in doubt may be where the probes went. */
static bool has_explanation(const struct analysis *analysis)
{
	for_each_finding(finding, analysis)
		if (finding->kind < BLACK_HOLE)
			return true;
	return false;
}

/* It is listed under the last hop, which is the head end if the trace got there. */
void check_probe(const struct review *whole)
{
	const struct path *path = whole->path;
	struct review review = *whole;

	if (!path->probe.sent || path->probe.received || !path->count)
		return;
	review.hop = &path->hops[path_distinct(path) - 1];
	review.beyond = false;
	review.kind = NOTE_PROBE_LOST;
	if (has_explanation(review.analysis)) {
		find(&review, PROBE_LOST_TO_FAULT);
	} else if (!should_return(path, review.hop)) {
		find(&review, PROBE_MAY_BE_DROPPED);
	} else {
		review.kind = BLACK_HOLE;
		blame_nobody(find(&review, path->probe.returned_before ?
						   PROBE_CEASED :
						   PROBE_NEVER_CAME));
	}
}
