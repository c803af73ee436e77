/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* When each request of a sweep may leave: at the rate found, or in a calm. */
#ifndef RSVPTRACE_PACE_H
#define RSVPTRACE_PACE_H

#include "rate.h"
#include "task.h"

/**
 * struct pace - shared by the traces of a sweep
 * @host: where they run
 * @rate: how fast
 * @turn: belongs to the next to send
 * @credit: requests that may leave at once
 * @credited: when that was worked out
 * @last_sent: when the latest left
 * @replies: counts whole ones
 * @calm_wanted: how many tasks are in a calm or wait for one
 * @calm_users: how many are in the current one
 * @calm_is_solo: it admits no other
 * @calm_since: when the last request before it left
 * @calm_waiters: tasks that wait for it to end
 */
struct pace {
	struct host *host;
	struct rate rate;
	struct turn turn;
	double credit;
	msec_t credited;
	msec_t last_sent;
	unsigned long replies;
	unsigned int calm_wanted;
	unsigned int calm_users;
	bool calm_is_solo;
	msec_t calm_since;
	struct waiters calm_waiters;
};

/* @most is in requests a second, or 0 for no cap. */
void pace_init(struct pace *pace, struct host *host, unsigned int most,
	       msec_t timeout);

/* Wait behind all who want to send now, until there is room for one more. */
void pace_await_room(struct pace *pace);

/* Wait until a request may leave. Returns its sample, for rate_answered(). */
unsigned int pace_request(struct pace *pace);

/*
 * A calm holds back all other requests until every router's limit has room
 * again, so that silence in it is not a limit's doing. Requests that each go to
 * one router alone can share a calm; any other must be @solo.
 *
 * Returns the time to give pace_calm_request(), which keeps it up to date.
 */
msec_t pace_begin_calm(struct pace *pace, bool solo);
void pace_calm_request(struct pace *pace, msec_t *quiet_since);
void pace_end_calm(struct pace *pace);

#endif /* RSVPTRACE_PACE_H */
