/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Find the rate of requests that the routers allow.
 *
 * Behind a rate limit, what is answered stays the same however much is sent.
 * So now and then send half as much again, and take what came back as the new
 * rate. Loss that does not depend on the rate only makes the climb slower.
 * This file knows no clock and no socket.
 */
#ifndef RSVPTRACE_RATE_H
#define RSVPTRACE_RATE_H

#include "base/clock.h"

/**
 * struct sample - a run of requests at one rate
 * @number: names it on each of them; never 0
 * @began: when the first left
 * @ended: when it took no more, or 0
 * @sent: how many there are
 * @answered: how many got a whole reply
 * @slowest: the longest that one of those took
 */
struct sample {
	unsigned int number;
	msec_t began;
	msec_t ended;
	unsigned int sent;
	unsigned int answered;
	msec_t slowest;
};

/**
 * struct rate - in requests a second
 * @most: the user's cap
 * @timeout: after this long, a request is lost
 * @steady: what we take the routers to allow
 * @before_cuts: what that was before @cuts
 * @lost_before_cuts: the share of requests that was lost then
 * @background: the share of requests that is lost at any rate
 * @cuts: how many samples in a row have lowered @steady
 * @holds: samples until the next one that tries for more
 * @sample: the current one
 */
struct rate {
	double most;
	msec_t timeout;
	double steady;
	double before_cuts;
	double lost_before_cuts;
	double background;
	unsigned int cuts;
	unsigned int holds;
	struct sample sample;
};

/* @most is 0 for no cap. */
void rate_init(struct rate *rate, unsigned int most, msec_t timeout);

/* How fast to send now */
double rate_at(struct rate *rate, msec_t now);

/* Count a request. Returns what to give rate_answered() for it. */
unsigned int rate_sent(struct rate *rate, msec_t now);
void rate_answered(struct rate *rate, unsigned int sample, msec_t delay);

/* Forget the current sample, as after a pause. */
void rate_interrupt(struct rate *rate);

/* Requests that went unanswered turned out to be over a limit, or not to be. */
void rate_was_limited(struct rate *rate);
void rate_was_blameless(struct rate *rate);

#endif /* RSVPTRACE_RATE_H */
