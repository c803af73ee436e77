/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* All that the learner needs of the configuration. */
#ifndef RSVPDIAGD_CONFIG_STATE_SETTINGS_H
#define RSVPDIAGD_CONFIG_STATE_SETTINGS_H

#include <rsvpdiag.h>

/**
 * struct state_settings - from the "learn" section
 * @limit: most paths; it also sets how much memory they may take
 * @k: RFC 2205's K, the refreshes that may be missed, plus one
 */
struct state_settings {
	unsigned int limit;
	unsigned int k;
};

/* clang-format off */
#define STATE_SETTINGS_DEFAULT { .limit = 65536, .k = RSVPDIAG_DEFAULT_K }
/* clang-format on */

#endif /* RSVPDIAGD_CONFIG_STATE_SETTINGS_H */
