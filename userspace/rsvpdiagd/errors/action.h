/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Run the programs that rules name, within bounds on time and number. */
#ifndef RSVPDIAGD_ERRORS_ACTION_H
#define RSVPDIAGD_ERRORS_ACTION_H

#include <jansson.h>
#include <stdbool.h>

#include "base/clock.h"
#include "rsvpdiagd/config/config.h"

void action_configure(const struct action_config *config);

/* Would action_submit() find a place? The action is tallied as skipped if not. */
bool action_admit(void);

/*
 * Run or queue an admitted program. Each string or number KEY of @fields
 * becomes the environment variable RSVP_KEY. Both arguments are copied.
 */
void action_submit(char *const *argv, json_t *fields);

/*
 * Reap, kill what is overdue and start what waits. Call it on SIGCHLD and at
 * the time that it returns, which is NEVER once nothing runs.
 */
msec_t action_tick(void);

/* For a caller without an event loop. The time-out bounds each wait. */
void action_wait_for_slot(void);
void action_wait_for_all(void);

/* Kill what runs and forget what waits. */
void action_stop(void);

#endif /* RSVPDIAGD_ERRORS_ACTION_H */
