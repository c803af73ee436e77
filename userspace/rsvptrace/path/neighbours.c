// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "neighbours.h"

#include "stretch.h"

struct silence silence_around(const struct path *path, const struct hop *hop)
{
	struct silence row = { .first = hop, .last = hop };

	while (row.first->number > 1 && row.first[-1].kind == HOP_SILENT)
		row.first--;
	while (row.last->number < path->count && row.last[1].kind == HOP_SILENT)
		row.last++;
	row.below = path_answer(path, row.first->number - 1);
	row.above = path_answer(path, row.last->number + 1);
	return row;
}

static bool hears(const struct hop *hop, uint32_t flag)
{
	return hop && hop_says(hop, flag) && !hop_is_dated(hop) &&
	       !hop_says(hop, RSVPDIAG_EVIDENCE_LINK_DOWN);
}

/* A LAST-HOP is whatever the user typed. */
static bool is_on_the_way(const struct path *path, const struct silence *row)
{
	struct rsvpdiag_addr tail = session_address(path->query->session);

	return hop_has_address(row->first, &tail) ||
	       row->first->hearsay.source ||
	       (row->above &&
		hop_is_called(row->first, &row->above->evidence.next_hop));
}

/* In a tree, the Resv that is heard may be another branch's. */
static bool sends_path(const struct path *path, const struct silence *row)
{
	if (row->first->number == 1)
		return !session_is_multipoint(path->query->session) &&
		       is_on_the_way(path, row);
	return hears(row->below, RSVPDIAG_EVIDENCE_PHOP_HEARD);
}

/* The sender has nobody to send a Resv to. */
static bool sends_resv(const struct path *path, const struct silence *row)
{
	struct rsvpdiag_addr sender = sender_address(path->query->sender);

	if (row->above)
		return hears(row->above, RSVPDIAG_EVIDENCE_NHOP_HEARD);
	return row->below && row->first == row->last &&
	       (hop_is_called(row->last, &sender) ||
		stretch_above(path, row->below).count == 1);
}

bool hop_is_vouched_for(const struct path *path, const struct hop *hop)
{
	struct silence row;

	if (hop->kind != HOP_SILENT)
		return false;
	row = silence_around(path, hop);
	return sends_path(path, &row) && sends_resv(path, &row);
}

bool path_is_accounted_for(const struct path *path)
{
	enum outcome outcome = path_outcome(path);

	for (unsigned int i = 0; i < path->count; i++)
		if (path->hops[i].kind != HOP_ANSWERED &&
		    !hop_is_vouched_for(path, &path->hops[i]))
			return false;
	return outcome == OUTCOME_SENDER || outcome == OUTCOME_HOP_LIMIT ||
	       outcome == OUTCOME_SILENT;
}
