/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Play one scenario, trace all through it, and have each trace judged. */
#ifndef SIM_RUN_H
#define SIM_RUN_H

#include "tally.h"

/* The scenario has been chosen, and is ended here. */
void run_scenario(struct scenario *scenario, uint64_t seed,
		  struct tally *tally);

#endif
