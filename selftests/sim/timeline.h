/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A scenario in words. Router 0 is "r1", as its addresses end in 1. */
#ifndef SIM_TIMELINE_H
#define SIM_TIMELINE_H

#include "judge.h"

const char *signal_name(enum signal_type type);

/* These do nothing unless the world has a timeline. */
void say_layout(struct scenario *scenario);
void say_incident(const struct incident *incident);
void say_signal(const struct port *port, const struct signal *signal);
void say_ruling(const struct trial *trial, const struct ruling *ruling);

#endif
