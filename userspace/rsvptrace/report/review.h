/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the checks of a trace share. */
#ifndef RSVPTRACE_REVIEW_H
#define RSVPTRACE_REVIEW_H

#include "base/json.h"
#include "rsvptrace/path/path.h"

/**
 * struct review - one check of one hop
 * @findings: where what it finds goes
 * @path: the whole trace
 * @usual: a hop with the timers that most have
 * @hop: the hop, which may be one of @path->upstream
 * @beyond: it is
 * @check: the check
 */
struct review {
	json_t *findings;
	const struct path *path;
	const struct hop *usual;
	const struct hop *hop;
	bool beyond;
	const struct check *check;
};

typedef void check_fn(const struct review *review);

/* With @testimony, it goes by the hop's evidence alone. */
struct check {
	const char *kind;
	const char *severity;
	check_fn *run;
	bool testimony;
};

/* Add a finding whose sentence opens with the hop, and return it. */
json_t *report(const struct review *review, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* The node that @finding is about is not its hop. */
void finding_blame(json_t *finding, const struct rsvpdiag_addr *address);

/* faults.c and refusal.c */
check_fn check_silence, check_path, check_signalling, check_refusal,
	check_reservation, check_amount, check_loop;

/* notes.c */
check_fn check_unknown, check_bypass, check_merge, check_cloud, check_timers,
	check_firewall, check_mtu, check_tunnel, check_clock;

/* off_route.c */
check_fn check_route;

const struct hop *usual_timers(const struct path *path);

#endif /* RSVPTRACE_REVIEW_H */
