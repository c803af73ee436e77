/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The traces of a sweep, counted by cause. */
#ifndef RSVPTRACE_TOTALS_H
#define RSVPTRACE_TOTALS_H

#include "rsvptrace/report/report.h"

#define GROUP_EXAMPLES 3
#define GROUP_MIXED (-1)

/**
 * struct group - the traces that have one cause
 * @address: of the cause; the first three are the key for tsearch()
 * @vrf: its name, or empty
 * @kind: of the cause
 * @count: how many
 * @router: one address for the router that has @address
 * @lsps: how many of them are of LSPs
 * @unsent: how many of them the sender does not have
 * @firewalled: how many of them this host's own firewall stopped
 * @code: of the error of a refusal, or GROUP_MIXED if they differ
 * @value: likewise
 * @far_end: of a link that is down, or none
 * @has_many_links: they do not all have that far end
 * @examples: the first few in the order of their keys; the rest are NULL
 */
struct group {
	struct rsvpdiag_addr address;
	char vrf[IF_NAMESIZE];
	enum finding_kind kind;
	size_t count;
	struct rsvpdiag_addr router;
	size_t lsps;
	size_t unsent;
	size_t firewalled;
	int code;
	int value;
	struct rsvpdiag_addr far_end;
	bool has_many_links;
	struct target *const *examples[GROUP_EXAMPLES];
};

/**
 * struct probe_totals - the traces by what came of their probes
 * @were_asked: the user asked for probes
 * @returned: at least one datagram came back
 * @lost: none did
 * @unsent: none could be sent
 * @obstacle: why not, or NULL if there are several reasons
 * @sent: the datagrams of all
 * @received: likewise
 */
struct probe_totals {
	bool were_asked;
	size_t returned;
	size_t lost;
	size_t unsent;
	const char *obstacle;
	size_t sent;
	size_t received;
};

/**
 * struct totals - starts as all zeros
 * @traced: traces that have ended
 * @lsps: how many of them are of LSPs
 * @healthy: how many have no fault
 * @inconclusive: how many of those did not check every hop either
 * @unsure: how many of the healthy are inconclusive or in part unknown
 * @unanswered: how many of the healthy got no reply at all
 * @bypassed: how many of the healthy are on a bypass
 * @unwatched: how many met a sender whose learner is dead
 * @untraced: how many an interrupt cut off
 * @probes: with --probe
 * @tree: @groups, for tsearch()
 * @groups: one for each cause
 * @n_groups: how many
 */
struct totals {
	size_t traced;
	size_t lsps;
	size_t healthy;
	size_t inconclusive;
	size_t unsure;
	size_t unanswered;
	size_t bypassed;
	size_t unwatched;
	size_t untraced;
	struct probe_totals probes;
	void *tree;
	struct group **groups;
	size_t n_groups;
};

/* @target is a place in the sorted targets. Returns its group, or NULL. */
const struct group *totals_add(struct totals *totals,
			       struct target *const *target,
			       const struct report *report);

/* Keep the first GROUP_EXAMPLES targets in the order of their keys. */
void examples_add(struct target *const **examples,
		  struct target *const *target);

/* Put the groups in order: the largest first, and then the gravest. */
void totals_sort(struct totals *totals);

void totals_free(struct totals *totals);

/* "LSP" or "path", for @count of which @lsps are LSPs. Add plural() to it. */
static inline const char *noun_for(size_t count, size_t lsps)
{
	return count && lsps == count ? "LSP" : "path";
}

#endif /* RSVPTRACE_TOTALS_H */
