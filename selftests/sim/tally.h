/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The marks of many scenarios, and what the generator has reached. */
#ifndef SIM_TALLY_H
#define SIM_TALLY_H

#include <jansson.h>

#include "judge.h"

#define NO_FAULT_ROW FAULT_KINDS
#define TWO_FAULTS_ROW (FAULT_KINDS + 1)
#define ROWS (FAULT_KINDS + 2)

/* Things that a run of any length must come across, beside incidents and messages */
enum feature {
	SAW_IPV6,
	SAW_LAN,
	SAW_CLOUD,
	SAW_WILDCARD,
	SAW_MULTICAST,
	SAW_P2MP,
	SAW_OWN_SUB_GROUP,
	SAW_MAKE_BEFORE_BREAK,
	SAW_BYPASS,
	SAW_DETOUR,
	SAW_LOCAL_REPAIR,
	SAW_RECOVERY_LABEL,
	SAW_NACK,
	SAW_IN_PLACE,
	SAW_SET_DOWN,
	SAW_SKIPPING_ACCEPTED,
	SAW_SKIP,
	SAW_PROBE,
	SAW_EXPLICIT_NULL,
	SAW_ELSEWHERE,
	FEATURES
};

/* @periods has, for each fault that was found, how long that took. */
struct row {
	unsigned long marks[MARKS];
	double *periods;
	size_t found;
};

/**
 * struct tally - starts as all zeros
 * @command: that replays a seed, which the caller sets
 * @scenarios: how many have run
 * @unjudged: traces that a sweep made of a backup or of an old branch
 * @healthy: traces of sessions with nothing amiss
 * @healthy_but_silent: those of them whose cause is "silent-hop"
 * @marks: of all traces
 * @histories: of each session's history, at the end of its scenario
 * @rows: @marks by kind of fault
 * @reasons: for wrong and late marks, how many and the first seed
 * @incidents: how many of each kind
 * @messages: likewise
 * @features: likewise
 */
struct tally {
	char command[32];
	unsigned long healthy, healthy_but_silent;
	unsigned long scenarios, unjudged, marks[MARKS], histories[MARKS];
	struct row rows[ROWS];
	json_t *reasons;
	unsigned long incidents[INCIDENT_KINDS], messages[HELLO + 1];
	unsigned long features[FEATURES];
};

void tally_scenario(struct tally *tally, struct scenario *scenario);
void tally_signal(struct tally *tally, const struct signal *signal);
void tally_ruling(struct tally *tally, const struct trial *trial,
		  const struct ruling *ruling, uint64_t seed);
void tally_history(struct tally *tally, const struct scenario *scenario,
		   const struct ruling *ruling, uint64_t seed);
void tally_found(struct tally *tally, enum incident_kind kind, double periods);

void tally_print(struct tally *tally);
json_t *tally_json(struct tally *tally);
void tally_free(struct tally *tally);

#endif
