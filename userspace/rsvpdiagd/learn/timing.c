// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "timing.h"

/* Refresh periods; daemons wait longer than this, whatever their K. */
#define MISSED_AT_LEAST 3

bool state_is_past(struct state *state, msec_t when)
{
	if (when <= state->now)
		return true;
	state->next_expiry = earlier(state->next_expiry, when);
	return false;
}

void advert_expire_at(struct state *state, struct advert *advert, msec_t when)
{
	advert->expires = when;
	state->next_expiry = earlier(state->next_expiry, when);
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
	       state_is_past(state, since + patience(advert->refresh_ms));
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
msec_t path_ends(const struct path *path)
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
