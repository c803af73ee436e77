// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The checks that find something to know, which is no fault. */
#include <stdlib.h>
#include <sys/param.h>

#include "review.h"
#include "tunnel.h"

#define NTP_TICKS_PER_SECOND 65536.0

void check_unknown(const struct review *review)
{
	const struct path *path = review->path;
	const struct hop *hop = review->hop;

	if (hop_hides_path(path, hop))
		report(review,
		       "reports no path state, but its neighbour hears its refreshes. Its state has not been learned yet, so the trace cannot go on.");
	else if (hop_says(hop, RSVPDIAG_EVIDENCE_PHOP_UNSEEN) &&
		 !hop_is_sender(path, hop))
		report(review,
		       "sends the Path on, but has not been seen to receive it, so its previous hop is not known.");
	else if (hop_hides_reservation(path, hop) &&
		 (hop_awaits_resv(path, hop) ||
		  hop_says(hop, RSVPDIAG_EVIDENCE_PENDING)))
		report(review,
		       "shows no reservation yet. The Path, or the learning, began too recently to tell.");
	else if (hop_hides_reservation(path, hop))
		report(review,
		       "may hold a reservation that has not been seen whole, as when learning starts after the signalling.");
	else if (hop_says(hop, RSVPDIAG_EVIDENCE_PHOP_OVERDUE) &&
		 !hop_says(hop, RSVPDIAG_EVIDENCE_STOPPED) &&
		 !path_falls_silent_above(path, hop) &&
		 path_outcome(path) != OUTCOME_NO_PATH)
		report(review,
		       "no longer gets Path refreshes from %s. They may be lost on the way, or that node may be restarting.",
		       address_text(&hop->phop).s);
}

void check_bypass(const struct review *review)
{
	const struct hop *hop = review->hop;

	if (hop_says(hop, RSVPDIAG_EVIDENCE_BYPASS_IN))
		report(review,
		       "gets the LSP over a backup from %s: fast reroute is in use.",
		       address_text(&hop->phop).s);
	else if (hop_says(hop, RSVPDIAG_EVIDENCE_BYPASS_OUT))
		report(review,
		       "sends the LSP over a backup: fast reroute is in use.");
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
	struct bucket here, above;

	if (!hop->merged && !grows_upstream(review->path, hop))
		return;
	here = hop->load.reserved;
	above = upstream ? upstream->load.reserved : here;
	if (here.known && above.rate > here.rate)
		report(review,
		       "merges this reservation with others: %s here becomes %s upstream.",
		       rate_text(here.rate).s, rate_text(above.rate).s);
	else
		report(review,
		       "merges this reservation with others before passing it upstream.");
}

void check_cloud(const struct review *review)
{
	unsigned int length = hop_cloud(review->hop);
	json_t *finding;

	if (!length)
		return;
	finding = report(
		review,
		"is separated from hop %u by %u router%s without RSVP, where nothing is reserved.",
		review->hop->number - 1, length, plural(length));
	put_number(finding, "length", length);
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
		report(review,
		       "refreshes every %u s with K = %u, but hop %u every %u s with K = %u. State can time out sooner at one than at the other.",
		       hop->refresh, hop->k, usual->number, usual->refresh,
		       usual->k);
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
		report(review,
		       "got its reply here only hop by hop: something on the way drops direct UDP replies. Use --hop-by-hop to save the wait.");
}

void check_mtu(const struct review *review)
{
	const struct path *path = review->path;
	unsigned int mtu = query_safe_mtu(path->query);

	if (stands_for(review, path->narrow))
		report(review,
		       "answered only with a Path MTU of %u: something on the way may drop larger packets. Use --mtu %u to save the wait.",
		       mtu, mtu);
}

void check_tunnel(const struct review *review)
{
	char *command = tunnel_command(review->path->query, review->hop);
	json_t *finding;

	if (!command)
		return;
	finding = report(
		review,
		"is the exit of a tunnel that has a reservation of its own. To trace that: %s",
		command);
	put_name(finding, "command", command);
	free(command);
}

/* Arrival times wrap every 18 hours, so take the shorter way round. */
void check_clock(const struct review *review)
{
	const struct hop *hop = review->hop;
	const struct hop *downstream = path_answer(review->path,
						   hop->number - 1);
	int32_t ticks;

	if (hop->kind != HOP_ANSWERED || !downstream)
		return;
	ticks = (int32_t)(hop->arrival - downstream->arrival);
	if (ticks < 0)
		report(review,
		       "saw the request %.5g s before hop %u did, so their clocks disagree.",
		       ticks / -NTP_TICKS_PER_SECOND, downstream->number);
}
