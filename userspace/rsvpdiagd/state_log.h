/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The log line of a sender that has come up, gone down or been closed. */
#ifndef RSVPDIAGD_STATE_LOG_H
#define RSVPDIAGD_STATE_LOG_H

#include "learn/learn.h"

/* For a LEARN_UP_OR_DOWN */
void log_state(const struct learn_event *news);

#endif /* RSVPDIAGD_STATE_LOG_H */
