/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One mark for each trace. docs/simulator.md has the rules. */
#ifndef SIM_JUDGE_H
#define SIM_JUDGE_H

#include "product/trace.h"
#include "truth.h"

/* A learner sees a message a little before or after its daemon acts on it. */
#define GRACE SECOND

/* From the best to the worst */
enum mark {
	RIGHT,
	UNSURE,
	LATE,
	WRONG,
	MARKS
};

/**
 * struct trial - one trace, to be judged GRACE after it has ended
 * @scenario: that it was in
 * @verdict: what it said
 * @sender: that it traced
 * @last_hop: where it began
 * @console: where it ran
 * @began: when
 * @ended: when
 * @was_limited: some router's rate limit refused a request meanwhile
 */
struct trial {
	struct scenario *scenario;
	struct verdict verdict;
	const struct sender *sender;
	const struct router *last_hop, *console;
	msec_t began, ended;
	bool was_limited;
};

/**
 * struct ruling - the mark and what goes with it
 * @mark: itself
 * @why: in a few words that do not vary
 * @faults: a bit for each fault that has touched the session so far
 * @found: a bit for the standing fault that the verdict names rightly, or 0
 * @periods: how many refresh periods that had stood by then
 * @is_healthy: nothing was amiss with the session meanwhile
 */
struct ruling {
	enum mark mark;
	const char *why;
	unsigned int faults, found;
	double periods;
	bool is_healthy;
};

extern const char *const mark_names[MARKS];

struct ruling judge(const struct trial *trial);

#endif
