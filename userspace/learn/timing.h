/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* When a refresh is overdue, and when state ends. */
#ifndef LEARN_TIMING_H
#define LEARN_TIMING_H

#include "model.h"

/* Have @path swept soon, because something that it rests on has changed. */
void path_wake(struct state *state, struct learned_path *path);

/*
 * A sweep must ask about time and the node through these five. They note in
 * @state->wish what would change the answer, and the path is swept again then.
 */
bool state_is_past(struct state *state, msec_t when);

/* Is a refresh overdue? An Srefresh that we cannot read may move @since on. */
bool state_has_lapsed(struct state *state, msec_t since, uint32_t refresh_ms);

/* Has the node sent nothing for @span? Has it sent anything after @when? */
bool state_is_quiet(struct state *state, msec_t span);
bool state_spoke_after(struct state *state, msec_t when);

/* The node's refresh period for @path, or else its latest for any; or 0 */
uint32_t path_own_refresh_ms(struct state *state,
			     const struct learned_path *path);

msec_t state_lifetime(const struct state *state, uint32_t refresh_ms);
void advert_expire_at(struct state *state, struct advert *advert, msec_t when);

/* Its last refresh, or a later Srefresh on its link that may have been one */
msec_t advert_last_sign(const struct state *state, const struct advert *advert);
bool advert_is_overdue(struct state *state, const struct advert *advert);

/* When its next refresh is overdue, and the soonest that a daemon times it out */
msec_t advert_due(const struct advert *advert);
msec_t advert_may_time_out(const struct advert *advert);

msec_t path_ends(const struct learned_path *path);
msec_t request_ends(const struct advert *request);

#endif /* LEARN_TIMING_H */
