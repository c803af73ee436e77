// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The checks that find something to know, which is no fault. */
#include <sys/param.h>

#include "grammar/grammar.h"
#include "review.h"

void check_unknown(const struct review *review)
{
	const struct path *path = review->path;
	const struct hop *hop = review->hop;

	if (hop_hides_path(path, hop))
		find(review, PATH_UNLEARNED);
	else if (hop_says(hop, RSVPDIAG_EVIDENCE_PHOP_UNSEEN) &&
		 !hop_is_sender(path, hop))
		find(review, PHOP_UNLEARNED);
	else if (hop_hides_reservation(path, hop) &&
		 (hop_awaits_resv(path, hop) ||
		  hop_says(hop, RSVPDIAG_EVIDENCE_PENDING)))
		find(review, RESV_PENDING);
	else if (hop_hides_reservation(path, hop))
		find(review, RESV_UNLEARNED);
	else if (hop_says(hop, RSVPDIAG_EVIDENCE_PHOP_OVERDUE) &&
		 !hop_says(hop, RSVPDIAG_EVIDENCE_STOPPED) &&
		 !path_falls_silent_above(path, hop) &&
		 path_outcome(path) != OUTCOME_NO_PATH)
		find(review, PHOP_OVERDUE)->node = hop->phop;
}

void check_bypass(const struct review *review)
{
	const struct hop *hop = review->hop;

	if (hop_says(hop, RSVPDIAG_EVIDENCE_BYPASS_IN))
		find(review, BACKUP_IN)->node = hop->phop;
	else if (hop_says(hop, RSVPDIAG_EVIDENCE_BYPASS_OUT))
		find(review, BACKUP_OUT);
}

/*
 * Section 5.4: a reservation that grows upstream was merged, whatever the M
 * flag says. One that only regains what it had further downstream was not.
 */
static bool grows_upstream(const struct path *path, const struct hop *hop)
{
	const struct hop *upstream = path_answer(path, hop->number + 1);
	float rate;

	if (!upstream || upstream->merged || !hop->load.reserved.known)
		return false;
	rate = upstream->load.reserved.rate;
	for (unsigned int i = 0; i < hop->number; i++)
		if (path->hops[i].load.reserved.rate >= rate)
			return false;
	return true;
}

void check_merge(const struct review *review)
{
	const struct hop *hop = review->hop;
	const struct hop *upstream = path_answer(review->path, hop->number + 1);

	if (!hop->merged && !grows_upstream(review->path, hop))
		return;
	if (hop->load.reserved.known && upstream &&
	    upstream->load.reserved.rate > hop->load.reserved.rate)
		find(review, MERGES_INTO_MORE)->other = upstream;
	else
		find(review, MERGES);
}

void check_cloud(const struct review *review)
{
	if (hop_cloud(review->hop) &&
	    !review->hop[-1].evidence.forwarding.skipped)
		find(review, CLOUD_BELOW);
}

/* The first hop among those with the commonest timers */
const struct hop *usual_timers(const struct path *path)
{
	unsigned int count = path_distinct(path), most = 0;
	const struct hop *usual = NULL;

	for (unsigned int i = 0; i < count; i++) {
		unsigned int alike = 0;

		if (!hop_has_path(&path->hops[i]))
			continue;
		for (unsigned int j = i; j < count; j++)
			alike += hop_has_path(&path->hops[j]) &&
				 hop_same_timers(&path->hops[i],
						 &path->hops[j]);
		if (alike > most) {
			usual = &path->hops[i];
			most = alike;
		}
	}
	return usual;
}

void check_timers(const struct review *review)
{
	const struct hop *hop = review->hop;
	const struct hop *usual = review->usual;

	if (hop_has_path(hop) && !hop_same_timers(hop, usual))
		find(review, TIMERS_DIFFER)->other = usual;
}

/* A note about hop @number, if that is not 0, goes to the last before a loop. */
static bool stands_for(const struct review *review, unsigned int number)
{
	return number &&
	       review->hop->number == MIN(number, path_distinct(review->path));
}

void check_firewall(const struct review *review)
{
	if (stands_for(review, review->path->firewalled))
		find(review, DIRECT_REPLY_LOST);
}

void check_mtu(const struct review *review)
{
	if (stands_for(review, review->path->narrow))
		find(review, LARGE_PACKET_LOST);
}

void check_tunnel(const struct review *review)
{
	struct flow flow;

	if (hop_tunnel(review->hop, &flow))
		find(review, TUNNEL_ENDS);
}

void check_clock(const struct review *review)
{
	const struct hop *hop = review->hop;
	const struct hop *downstream = path_answer(review->path,
						   hop->number - 1);

	if (hop->kind == HOP_ANSWERED && downstream &&
	    hop_seconds_after(hop, downstream) < 0)
		find(review, CLOCKS_DIFFER)->other = downstream;
}
