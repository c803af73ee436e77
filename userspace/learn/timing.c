// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "timing.h"

/* Refresh periods; daemons wait longer than this, whatever their K. */
#define MISSED_AT_LEAST 3

void path_wake(struct state *state, struct learned_path *path)
{
	path->changed = true;
	schedule_wake(&state->schedule, &path->timer);
}

bool state_is_past(struct state *state, msec_t when)
{
	if (when <= state->now)
		return true;
	state->wish.due = earlier(state->wish.due, when);
	return false;
}

bool state_has_lapsed(struct state *state, msec_t since, uint32_t refresh_ms)
{
	if (!state_is_past(state, since + patience(refresh_ms)))
		return false;
	state->wish.awaits[NEWS_UNSEEN] = true;
	state->shortest_lapse = earlier(state->shortest_lapse,
					patience(refresh_ms));
	return true;
}

bool state_is_quiet(struct state *state, msec_t span)
{
	if (!state_is_past(state, state->last_spoke + span))
		return false;
	state->wish.awaits[NEWS_SPOKE] = true;
	return true;
}

bool state_spoke_after(struct state *state, msec_t when)
{
	if (state->last_spoke > when)
		return true;
	if (state_is_past(state, when))
		state->wish.awaits[NEWS_SPOKE] = true;
	return false;
}

uint32_t path_own_refresh_ms(struct state *state,
			     const struct learned_path *path)
{
	if (path->own_refresh_ms)
		return path->own_refresh_ms;
	state->wish.awaits[NEWS_OWN_REFRESH] = true;
	return state->own_refresh_ms;
}

void advert_expire_at(struct state *state, struct advert *advert, msec_t when)
{
	advert->expires = when;
	path_wake(state, advert->path);
}

/* RFC 2205 section 3.7: L = (K + 0.5) * 1.5 * R */
msec_t state_lifetime(const struct state *state, uint32_t refresh_ms)
{
	return (2 * state->settings.k + 1) * 3 * (msec_t)refresh_ms / 4;
}

msec_t advert_last_sign(const struct state *state, const struct advert *advert)
{
	return later(advert->refreshed,
		     link_unseen(&state->links, advert->hop.ifindex,
				 advert_is_own(advert)));
}

bool advert_is_overdue(struct state *state, const struct advert *advert)
{
	msec_t since = later(advert_last_sign(state, advert),
			     state->watching_since);

	return advert->expires <= state->now ||
	       state_has_lapsed(state, since, advert->refresh_ms);
}

msec_t advert_due(const struct advert *advert)
{
	return advert->refreshed + patience(advert->refresh_ms);
}

msec_t advert_may_time_out(const struct advert *advert)
{
	return advert->refreshed + MISSED_AT_LEAST * (msec_t)advert->refresh_ms;
}

/* An advert of the node's own vouches for what it received, until overdue. */
msec_t path_ends(const struct learned_path *path)
{
	bool received = path_has(path, ADVERT_PATH_IN);
	const struct advert *advert;
	msec_t end = LONG_AGO;

	LIST_FOREACH(advert, &path->adverts, link) {
		if (advert->kind == ADVERT_PATH_IN ||
		    (advert->kind == ADVERT_PATH_OUT && !received))
			end = later(end, advert->expires);
		else if (advert_is_own(advert))
			end = later(end, advert_due(advert));
	}
	return end;
}

/* The node's Resv upstream shows that one request stands: the latest. */
msec_t request_ends(const struct advert *request)
{
	const struct advert *advert;
	msec_t end = request->expires;

	if (!request_is_granted(request) || request->refreshed == LONG_AGO)
		return end;
	LIST_FOREACH(advert, &request->path->adverts, link) {
		if (advert->kind == ADVERT_RESV_OUT)
			end = later(end, advert_due(advert));
		else if (advert->kind == ADVERT_RESV_IN &&
			 advert->renewed > request->renewed)
			return request->expires;
	}
	return end;
}
