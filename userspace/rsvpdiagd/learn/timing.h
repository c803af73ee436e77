/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* When a refresh is overdue, and when state ends. */
#ifndef RSVPDIAGD_LEARN_TIMING_H
#define RSVPDIAGD_LEARN_TIMING_H

#include "model.h"

/* Has @when come? If not, there will be a sweep then. */
bool state_is_past(struct state *state, msec_t when);

msec_t state_lifetime(const struct state *state, uint32_t refresh_ms);
void advert_expire_at(struct state *state, struct advert *advert, msec_t when);

/* Its last refresh, or a later Srefresh on its link that may have been one */
msec_t advert_last_sign(const struct state *state, const struct advert *advert);
bool advert_is_overdue(struct state *state, const struct advert *advert);

/* When its next refresh is overdue, and the soonest that a daemon times it out */
msec_t advert_due(const struct advert *advert);
msec_t advert_may_time_out(const struct advert *advert);

msec_t path_ends(const struct path *path);
msec_t request_ends(const struct advert *request);

#endif /* RSVPDIAGD_LEARN_TIMING_H */
