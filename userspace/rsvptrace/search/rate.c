// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "rate.h"

#include <math.h>

/* The module's default for one requester, and the least that it can be given */
#define FIRST_RATE 100.0
#define LEAST_RATE 1.0

#define SAMPLE_MIN_REQUESTS 32
#define CLEAR_SAMPLE_REQUESTS 4
#define SAMPLE_MIN_MS 100
#define SAMPLE_MAX_MS 2000
#define SETTLE_MARGIN_MS 20

/* Try this much more, and again at once if this much more was answered. */
#define PROBE_GAIN 1.5
#define PROBE_SUCCESS 1.15
/* A probe wastes a third of its requests, so this many samples lie between. */
#define HOLDS 6

/* Heavy loss cuts the rate, and the cut has helped once loss is light. */
#define LIGHT_LOSS 0.15
#define HEAVY_LOSS 0.3
/* The first cut may be misled by a router's burst. The second finds its rate. */
#define USEFUL_CUTS 2

void rate_init(struct rate *rate, unsigned int most, msec_t timeout)
{
	*rate = (struct rate){
		.most = most ?: INFINITY,
		.timeout = timeout,
		.sample.number = 1,
	};
	rate_was_blameless(rate);
}

void rate_interrupt(struct rate *rate)
{
	rate->sample = (struct sample){ .number = rate->sample.number + 1 ?:
									    1 };
}

static void set_steady(struct rate *rate, double per_second)
{
	rate->steady = fmin(fmax(per_second, LEAST_RATE), rate->most);
}

void rate_was_limited(struct rate *rate)
{
	set_steady(rate, rate->steady / 2);
	rate->background = 0;
	rate->holds = HOLDS;
}

void rate_was_blameless(struct rate *rate)
{
	set_steady(rate, fmax(rate->steady, FIRST_RATE));
	rate->background = 0;
	rate->cuts = 0;
	rate->holds = 0;
}

/* If cuts have not helped, the rate is not why requests are lost. */
static void cut(struct rate *rate, double delivered, double lost)
{
	if (!rate->cuts) {
		rate->before_cuts = rate->steady;
		rate->lost_before_cuts = lost;
	}
	if (rate->cuts++ < USEFUL_CUTS) {
		set_steady(rate, fmin(delivered, rate->steady));
	} else {
		if (lost > rate->lost_before_cuts / 2)
			set_steady(rate, rate->before_cuts);
		rate->background = lost;
		rate->cuts = 0;
	}
}

/* A limit lets something through, so if nothing comes, a router has died. */
static void undo_cuts(struct rate *rate)
{
	if (rate->cuts)
		set_steady(rate, fmax(fmin(rate->before_cuts, FIRST_RATE),
				      rate->steady));
	rate->cuts = 0;
}

static void learn(struct rate *rate, const struct sample *sample)
{
	double lost = 1 - (double)sample->answered / sample->sent;
	double offered = 1e3 * sample->sent / (sample->ended - sample->began);
	double excess = fmax((lost - rate->background) / (1 - rate->background),
			     0);
	double delivered = offered * (1 - excess);
	bool was_probe = !rate->holds;

	if (lost < rate->background)
		rate->background = (3 * rate->background + lost) / 4;
	if (was_probe)
		rate->holds = delivered >= PROBE_SUCCESS * rate->steady ? 0 :
									  HOLDS;
	if (was_probe && delivered >= rate->steady) {
		set_steady(rate, fmin(delivered, PROBE_GAIN * rate->steady));
	} else if (excess > (rate->cuts ? LIGHT_LOSS : HEAVY_LOSS)) {
		cut(rate, delivered, lost);
	} else {
		rate->cuts = 0;
		rate->holds -= !was_probe;
	}
}

/* A few requests are enough to show that a low rate can be raised. */
static bool is_full(const struct rate *rate, msec_t now)
{
	const struct sample *sample = &rate->sample;
	msec_t age = now - sample->began;
	bool is_clear = !rate->holds && sample->answered == sample->sent;

	return age >= SAMPLE_MAX_MS ||
	       (age >= SAMPLE_MIN_MS && sample->answered &&
		sample->sent >= (is_clear ? CLEAR_SAMPLE_REQUESTS :
					    SAMPLE_MIN_REQUESTS));
}

static bool is_settled(const struct rate *rate, msec_t now)
{
	const struct sample *sample = &rate->sample;
	msec_t wait = rate->timeout;

	if (sample->answered)
		wait = earlier(wait, 2 * sample->slowest + SETTLE_MARGIN_MS);
	return sample->answered == sample->sent || now >= sample->ended + wait;
}

double rate_at(struct rate *rate, msec_t now)
{
	struct sample *sample = &rate->sample;

	if (sample->sent && !sample->ended && is_full(rate, now))
		sample->ended = now;
	if (sample->ended && is_settled(rate, now)) {
		if (sample->answered)
			learn(rate, sample);
		else
			undo_cuts(rate);
		rate_interrupt(rate);
	}
	if (rate->holds || sample->ended)
		return rate->steady;
	return fmin(PROBE_GAIN * rate->steady, rate->most);
}

unsigned int rate_sent(struct rate *rate, msec_t now)
{
	struct sample *sample = &rate->sample;

	if (sample->ended)
		return 0;
	if (!sample->sent++)
		sample->began = now;
	return sample->number;
}

void rate_answered(struct rate *rate, unsigned int sample, msec_t delay)
{
	if (sample != rate->sample.number)
		return;
	rate->sample.answered++;
	rate->sample.slowest = later(rate->sample.slowest, delay);
}
