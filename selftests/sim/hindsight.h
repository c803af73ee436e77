/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* One mark for the history of each session, once all is repaired. */
#ifndef SIM_HINDSIGHT_H
#define SIM_HINDSIGHT_H

#include "judge.h"

struct ruling judge_history(struct scenario *scenario,
			    const struct subject *subject,
			    const struct told_outage *outages,
			    unsigned int count);

#endif
