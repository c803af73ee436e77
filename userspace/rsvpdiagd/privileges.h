/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Give up what the daemon and its actions do not need. */
#ifndef RSVPDIAGD_PRIVILEGES_H
#define RSVPDIAGD_PRIVILEGES_H

#include <stdbool.h>

/*
 * Become @user, unless that is NULL, and lose for good every capability but
 * CAP_NET_ADMIN and CAP_NET_RAW, which a reload may need. Logs any failure.
 */
bool privileges_drop(const char *user);

/* Choose which of those two are in effect, as far as they are held. */
void privileges_use(bool net_admin, bool net_raw);

/* Lose those two as well. */
bool privileges_drop_all(void);

#endif /* RSVPDIAGD_PRIVILEGES_H */
