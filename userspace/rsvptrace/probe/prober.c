// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "prober.h"

#include <err.h>
#include <search.h>
#include <stdlib.h>
#include <sys/param.h>

#include "entrance.h"
#include "returns.h"
#include "rsvptrace/analyse/analysis.h"
#include "rsvptrace/path/memory.h"
#include "volley.h"

#define FIRST_COUNT 3
#define FIRST_INTERVAL_MS 20
/* Two seconds outlast a burst, or a daemon that is slow to program a label. */
#define SECOND_INTERVAL_MS 125

/**
 * struct suspect - an LSP that has lost every datagram, and awaits another trace
 * @session: first, for tsearch(); each target has its own copy
 * @entrance: that they were sent into
 * @sent: how many
 * @is_confirmed: the second volley was among them
 */
struct suspect {
	const void *session;
	struct entrance entrance;
	unsigned int sent;
	bool is_confirmed;
};

struct prober {
	struct probe_plan plan;
	struct range range;
	struct returns returns;
	void *suspects;
};

static struct rsvpdiag *open_table(void)
{
	struct rsvpdiag_config config;
	struct rsvpdiag *table = NULL;

	if (!rsvpdiag_open(&table) && !rsvpdiag_config_get(table, &config))
		return table;
	rsvpdiag_close(table);
	return NULL;
}

struct prober *prober_new(const struct probe_plan *plan, struct host *host)
{
	struct prober *prober = must_allocate(sizeof(*prober));

	prober->plan = *plan;
	range_init(&prober->range, host,
		   MIN(plan->rate ?: PROBE_MAX_RATE, PROBE_MAX_RATE));
	prober->returns.table = open_table();
	returns_load(&prober->returns);
	return prober;
}

void prober_free(struct prober *prober)
{
	if (!prober)
		return;
	range_close(&prober->range);
	returns_free(&prober->returns);
	rsvpdiag_close(prober->returns.table);
	tdestroy(prober->suspects, free);
	free(prober);
}

bool prober_open(struct prober *prober, const struct net *net)
{
	if (range_open(&prober->range, net))
		return true;
	warn("cannot open a packet socket for --probe");
	return false;
}

bool prober_has_table(const struct prober *prober)
{
	return prober->returns.table;
}

static struct rsvpdiag_addr source_for(const struct prober *prober,
				       const struct path *path)
{
	const struct rsvpdiag_addr *own =
		&prober->plan.sources[path->query->alen == RSVP_ALEN6];

	return own->len ? *own : session_address(path->query->session);
}

/* Is the verdict a black hole, given whether the tail is known to return probes? */
static bool is_black_hole(const struct prober *prober, const struct path *path,
			  bool returned_before)
{
	struct path supposed = *path;
	struct analysis analysis;
	bool is_found = false;

	if (path->probe.received)
		return false;
	supposed.probe.returned_before = returned_before;
	analysis = analyse(&supposed,
			   prober->plan.ignored & ~KIND_BIT(BLACK_HOLE));
	for_each_finding(finding, &analysis)
		is_found |= finding->kind == BLACK_HOLE;
	analysis_free(&analysis);
	return is_found;
}

static const char *fire(struct prober *prober, struct path *path,
			const struct entrance *entrance, bool is_second)
{
	struct volley volley = {
		.datagram = { .label = entrance->label,
			      .from = source_for(prober, path),
			      .to = sender_address(path->query->sender) },
		.count = is_second ? VOLLEY_MAX : FIRST_COUNT,
		.interval = is_second ? SECOND_INTERVAL_MS : FIRST_INTERVAL_MS,
		.timeout = later(prober->plan.timeout_ms, is_second * SECOND),
		.stops_at_first = is_second,
	};

	return neighbour_find(prober->range.host, entrance->next_hop, entrance->oif, &volley.to) ?:
		       volley_fire(&prober->range, &volley, &path->probe);
}

static int compare_suspects(const void *first, const void *second)
{
	const struct suspect *a = first, *b = second;

	return (a->session > b->session) - (a->session < b->session);
}

/* Returns false if the LSP is not one. */
static bool take_suspect(struct prober *prober, const struct path *path,
			 struct suspect *suspect)
{
	struct suspect **found, *held;

	suspect->session = path->query->session;
	found = tfind(suspect, &prober->suspects, compare_suspects);
	if (!found)
		return false;
	held = *found;
	*suspect = *held;
	tdelete(held, &prober->suspects, compare_suspects);
	free(held);
	return true;
}

/* What was sent before an obstacle was met tells nothing. */
static void conclude(struct prober *prober, struct path *path,
		     const char *obstacle)
{
	struct rsvpdiag_addr source = source_for(prober, path);
	struct self_ping *probe = &path->probe;

	probe->obstacle = obstacle;
	if (obstacle)
		probe->sent = 0;
	else if (probe->received)
		returns_note(&prober->returns, path, &source);
	else if (is_black_hole(prober, path, probe->returned_before))
		returns_note_black_hole(&prober->returns, path, &source);
}

/* These two return NULL, or an obstacle. */
static const char *begin(struct prober *prober, struct path *path,
			 struct suspect *suspect)
{
	return entrance_find(prober->returns.table, path, &suspect->entrance) ?:
		       fire(prober, path, &suspect->entrance, false);
}

static const char *resume(const struct prober *prober, struct path *path,
			  const struct suspect *suspect)
{
	struct entrance now;

	path->probe.sent = suspect->sent;
	if (entrance_find(prober->returns.table, path, &now) ||
	    memcmp(&now, &suspect->entrance, sizeof(now)) != 0)
		return "the LSP changed while it was probed";
	return NULL;
}

bool prober_probe(struct prober *prober, struct path *path)
{
	struct rsvpdiag_addr tail = session_address(path->query->session);
	struct rsvpdiag_addr source = source_for(prober, path);
	struct self_ping *probe = &path->probe;
	struct suspect suspect = {};
	bool is_new = !take_suspect(prober, path, &suspect), needs_trace;
	const char *obstacle = is_new ? begin(prober, path, &suspect) :
					resume(prober, path, &suspect);

	probe->was_asked = true;
	probe->has_own_source = !same_addr(&source, &tail);
	probe->returned_before = returns_seen(&prober->returns, path, &source);
	needs_trace = !obstacle && !suspect.is_confirmed &&
		      is_black_hole(prober, path,
				    probe->returned_before ||
					    (is_new && prober->plan.has_many));
	if (needs_trace &&
	    is_black_hole(prober, path, probe->returned_before)) {
		obstacle = fire(prober, path, &suspect.entrance, true);
		suspect.is_confirmed = true;
	}
	if (!needs_trace || obstacle || probe->received) {
		conclude(prober, path, obstacle);
		return true;
	}
	suspect.sent = probe->sent;
	must_find(&prober->suspects, &suspect, sizeof(suspect), sizeof(suspect),
		  compare_suspects);
	return false;
}
