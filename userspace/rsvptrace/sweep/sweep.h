/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Trace many paths at once, and say what is wrong with them by cause. */
#ifndef RSVPTRACE_SWEEP_H
#define RSVPTRACE_SWEEP_H

#include "check.h"
#include "launch.h"
#include "rsvptrace/probe/prober.h"
#include "rsvptrace/report/report.h"

enum format {
	FORMAT_TEXT,
	FORMAT_JSON,
	FORMAT_DOT,
	FORMAT_PROMETHEUS,
	FORMAT_CHECK
};

/**
 * struct sweep_plan - what to do
 * @traces: those to make
 * @prober: NULL unless the LSPs are to be probed
 * @head: the node whose table they are from
 * @format: of the output
 * @style: how to show it, as a report that has no path
 * @shows_progress: standard error gets a bar
 */
struct sweep_plan {
	struct launch_plan traces;
	struct prober *prober;
	const struct head_end *head;
	enum format format;
	struct report style;
	bool shows_progress;
};

/* @signal is the one that cut the sweep short, or 0. @state is for FORMAT_CHECK. */
struct sweep_result {
	bool has_fault;
	bool all_are_over;
	enum check_state state;
	int signal;
};

/* After a signal some tasks are left in mid-trace, so the caller must exit. */
struct sweep_result sweep_run(const struct sweep_plan *plan);

#endif /* RSVPTRACE_SWEEP_H */
