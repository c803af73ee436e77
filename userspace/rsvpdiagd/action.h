/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Run the programs that rules name, within bounds on time and number. */
#ifndef RSVPDIAGD_ACTION_H
#define RSVPDIAGD_ACTION_H

#include <jansson.h>
#include <stdbool.h>

#include "clock.h"

#define ACTION_MAX_CONCURRENCY 64
#define ACTION_MAX_QUEUE 256

/**
 * struct action_config - the "actions" section
 * @timeout: seconds until a program is killed
 * @concurrency: programs that run at once
 * @queue: programs that may wait for their turn
 */
struct action_config {
	unsigned int timeout;
	unsigned int concurrency;
	unsigned int queue;
};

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

/* Kill what runs and forget what waits. */
void action_stop(void);

#endif /* RSVPDIAGD_ACTION_H */
