/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* When each request of a sweep may leave: at the rate found, or in a calm. */
#ifndef RSVPTRACE_PACE_H
#define RSVPTRACE_PACE_H

#include "rate.h"
#include "task.h"

/* Requests of one kind can share a calm, as they do not compete unnoticed. */
enum calm_kind {
	/* It goes to one router alone. */
	CALM_OF_ROUTER,
	/* It ends with a new link, whose far end does not answer us either. */
	CALM_OF_MUTE_LINK,
	/* Any other, which shares with none */
	CALM_SOLO
};

/**
 * struct pace - shared by the traces of a sweep
 * @host: where they run
 * @rate: how fast
 * @turn: belongs to the next to send
 * @credit: requests that may leave at once
 * @credited: when that was worked out
 * @last_sent: when the latest left
 * @replies: counts whole ones
 * @slowest: the longest that one of those took
 * @gathered: when pace_gather() last ended, or will; or 0
 * @calm_wanted: how many tasks are in a calm or wait for one
 * @calm_users: how many are in the current one
 * @calm_kind: of those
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
	msec_t slowest;
	msec_t gathered;
	unsigned int calm_wanted;
	unsigned int calm_users;
	enum calm_kind calm_kind;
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
 * The same for one of a few requests that are doomed, as a router is likely to be dead.
 * Only the user's cap holds those back, and their loss says nothing about the rate.
 */
void pace_doomed_request(struct pace *pace);

/*
 * A calm holds back all other requests until every router's limit has room
 * again, so that silence in it is not a limit's doing.
 *
 * Returns the time to give pace_calm_request(), which keeps it up to date.
 */
msec_t pace_begin_calm(struct pace *pace, enum calm_kind kind);
void pace_calm_request(struct pace *pace, msec_t *quiet_since, bool is_doomed);
void pace_end_calm(struct pace *pace);

/*
 * A dead router makes many want a calm for doomed requests. Wait until no more come:
 * unlike a calm, that holds up no other trace.
 */
void pace_gather(struct pace *pace);
bool pace_has_gathered(const struct pace *pace);

#endif /* RSVPTRACE_PACE_H */
