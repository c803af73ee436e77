/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The learner's events, as the daemon logs them. */
#ifndef RSVPDIAGD_EVENT_LOG_H
#define RSVPDIAGD_EVENT_LOG_H

#include "learn/learn.h"

/* A listener for &struct learn_events, which needs no context */
bool log_learn_event(const struct learn_event *event, void *context);

#endif /* RSVPDIAGD_EVENT_LOG_H */
