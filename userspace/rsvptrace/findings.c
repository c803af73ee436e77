// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "findings.h"

#include <stdarg.h>
#include <stdlib.h>
#include <sys/param.h>

#include "load.h"
#include "tunnel.h"

#define NTP_TICKS_PER_SECOND 65536.0

/**
 * struct review - one check of one hop
 * @findings: where what it finds goes
 * @path: the whole trace
 * @usual: a hop with the timers that most have
 * @hop: the hop
 * @check: the check
 */
struct review {
	json_t *findings;
	const struct path *path;
	const struct hop *usual;
	const struct hop *hop;
	const struct check *check;
};

struct check {
	const char *kind;
	const char *severity;
	void (*run)(const struct review *review);
};

/* Add a finding whose sentence opens with the hop, and return it. */
__attribute__((format(printf, 2, 3))) static json_t *
report(const struct review *review, const char *format, ...)
{
	const struct hop *hop = review->hop;
	json_t *finding, *rest;
	va_list args;

	va_start(args, format);
	rest = json_vsprintf(format, args);
	va_end(args);
	finding = json_pack("{ss si ss so}", "kind", review->check->kind, "hop",
			    hop->number, "severity", review->check->severity,
			    "text",
			    json_sprintf("Hop %u (%s) %s", hop->number,
					 address_text(hop_address(hop)).s,
					 json_string_value(rest)));
	json_decref(rest);
	json_array_append_new(review->findings, finding);
	return finding;
}

static void check_path(const struct review *review)
{
	if (!(review->hop->errors & RSVP_R_NO_PATH))
		return;
	report(review, "has no path state for this session and sender. %s",
	       review->hop->starts_reply ?
		       "Check the addresses and ports, and that the sender's Path messages get this far." :
		       "Path messages no longer reach it, or the route has moved away from it.");
}

static void check_reservation(const struct review *review)
{
	if (hop_lacks_reservation(review->path, review->hop))
		report(review,
		       "has path state but no reservation, so it forwards this traffic as best effort.");
}

static void check_amount(const struct review *review)
{
	struct load load = hop_load(review->hop);

	if (load_lacks_rate(&load))
		report(review,
		       "reserves %s, less than the %s of the sender's TSpec.",
		       rate_text(load.reserved.rate).s,
		       rate_text(load.offered.rate).s);
	else if (load_lacks_burst(&load))
		report(review,
		       "reserves for bursts of %.0f bytes, less than the %.0f of the sender's TSpec.",
		       load.reserved.burst, load.offered.burst);
}

/*
 * Section 5.4: a reservation that grows upstream was merged, whatever the M
 * flag says. One that only regains what it had further downstream was not.
 */
static bool grows_upstream(const struct path *path, const struct hop *hop)
{
	const struct hop *upstream = path_answer(path, hop->number + 1);
	float rate;

	if (!upstream || upstream->merged || !hop_load(hop).reserved.known)
		return false;
	rate = hop_load(upstream).reserved.rate;
	for (unsigned int i = 0; i < hop->number; i++)
		if (hop_load(&path->hops[i]).reserved.rate >= rate)
			return false;
	return true;
}

static void check_merge(const struct review *review)
{
	const struct hop *hop = review->hop;
	const struct hop *upstream = path_answer(review->path, hop->number + 1);
	struct bucket here, above;

	if (!hop->merged && !grows_upstream(review->path, hop))
		return;
	here = hop_load(hop).reserved;
	above = upstream ? hop_load(upstream).reserved : here;
	if (here.known && above.rate > here.rate)
		report(review,
		       "merges this reservation with others: %s here becomes %s upstream.",
		       rate_text(here.rate).s, rate_text(above.rate).s);
	else
		report(review,
		       "merges this reservation with others before passing it upstream.");
}

static void check_cloud(const struct review *review)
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
static const struct hop *usual_timers(const struct path *path)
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

static void check_timers(const struct review *review)
{
	const struct hop *hop = review->hop;
	const struct hop *usual = review->usual;

	if (hop_has_path(hop) && !hop_same_timers(hop, usual))
		report(review,
		       "refreshes every %u s with K = %u, but hop %u every %u s with K = %u. State can time out sooner at one than at the other.",
		       hop->refresh, hop->k, usual->number, usual->refresh,
		       usual->k);
}

static void check_silence(const struct review *review)
{
	const struct hop *hop = review->hop;

	if (hop->kind != HOP_SILENT)
		return;
	if (hop->number == 1 && review->path->starts_here)
		report(review,
		       "is this host, where nothing answers diagnostics. Enable its responder, or name the first router as last-hop.");
	else
		report(review,
		       "does not answer. It is down, lacks RSVP diagnostics, or filters or refuses the request.");
}

static void check_firewall(const struct review *review)
{
	const struct path *path = review->path;

	if (review->hop->number == MIN(path->firewalled, path_distinct(path)))
		report(review,
		       "got its reply here only hop by hop: something on the way drops direct UDP replies. Use --hop-by-hop to save the wait.");
}

static void check_mtu(const struct review *review)
{
	const struct path *path = review->path;
	unsigned int mtu = query_safe_mtu(path->query);

	if (review->hop->number == MIN(path->narrow, path_distinct(path)))
		report(review,
		       "answered only with a Path MTU of %u: something on the way may drop larger packets. Use --mtu %u to save the wait.",
		       mtu, mtu);
}

static void check_tunnel(const struct review *review)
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
static void check_clock(const struct review *review)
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

static void check_loop(const struct review *review)
{
	report(review,
	       "is hop %u again: the previous hops of the path state form a loop.",
	       path_first_visit(review->path, review->hop)->number);
}

static const struct check checks[] = {
	{ "cloud", "note", check_cloud },
	{ "silent-hop", "fault", check_silence },
	{ "no-path", "fault", check_path },
	{ "no-reservation", "fault", check_reservation },
	{ "under-reserved", "fault", check_amount },
	{ "merge", "note", check_merge },
	{ "tunnel", "note", check_tunnel },
	{ "timer", "note", check_timers },
	{ "clock", "note", check_clock },
	{ "firewall", "note", check_firewall },
	{ "mtu", "note", check_mtu },
	{},
};

static const struct check loop_check = { "loop", "fault", check_loop };

json_t *findings_of(const struct path *path)
{
	unsigned int count = path_distinct(path);
	struct review review = {
		.findings = json_array(),
		.path = path,
		.usual = usual_timers(path),
	};

	for (review.hop = path->hops; review.hop < path->hops + count;
	     review.hop++)
		for (review.check = checks; review.check->run; review.check++)
			review.check->run(&review);

	/* The hops after a loop closes are repeats, so report only the loop. */
	if (count < path->count) {
		review.check = &loop_check;
		review.check->run(&review);
	}
	return review.findings;
}
