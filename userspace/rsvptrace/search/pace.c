// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "pace.h"

#include <math.h>

/* The lowest limit is one request a second, by a clock that ticks in 10 ms. */
#define QUIET_MS 1050
/* We wake in whole milliseconds, and a little late. */
#define BURST_MS 3
#define GATHER_MS 500

void pace_init(struct pace *pace, struct host *host, unsigned int most,
	       msec_t timeout)
{
	*pace = (struct pace){ .host = host,
			       .credit = 1,
			       .credited = host_now(host),
			       .last_sent = LONG_AGO };
	rate_init(&pace->rate, most, timeout);
}

/* Returns when there will be credit for a request. */
static msec_t next_credit(struct pace *pace, msec_t now)
{
	double per_ms = rate_at(&pace->rate, now) / SECOND;

	pace->credit = fmin(pace->credit + per_ms * (now - pace->credited),
			    1 + per_ms * BURST_MS);
	pace->credited = now;
	return now + (msec_t)ceil(fmax(1 - pace->credit, 0) / per_ms);
}

/* Returns false if a calm is wanted first, and the caller is not in it. */
static bool await_credit(struct pace *pace, bool in_calm)
{
	bool may_go;

	turn_take(pace->host, &pace->turn);
	while ((may_go = in_calm || !pace->calm_wanted)) {
		msec_t now = host_now(pace->host), due = next_credit(pace, now);

		if (due == now)
			break;
		task_sleep(pace->host, due);
	}
	turn_end(&pace->turn);
	return may_go;
}

static void spend_credit(struct pace *pace)
{
	pace->credit--;
	pace->last_sent = pace->credited;
}

static void await_end_of_calm(struct pace *pace)
{
	while (pace->calm_wanted)
		task_wait(pace->host, &pace->calm_waiters, NEVER);
}

void pace_await_room(struct pace *pace)
{
	do {
		await_end_of_calm(pace);
	} while (!await_credit(pace, false));
}

unsigned int pace_request(struct pace *pace)
{
	pace_await_room(pace);
	spend_credit(pace);
	return rate_sent(&pace->rate, pace->last_sent);
}

void pace_doomed_request(struct pace *pace)
{
	if (isfinite(pace->rate.most)) {
		rate_answered(&pace->rate, pace_request(pace), 0);
		return;
	}
	await_end_of_calm(pace);
	pace->last_sent = host_now(pace->host);
}

void pace_gather(struct pace *pace)
{
	pace->gathered = host_now(pace->host) + pace->rate.timeout + GATHER_MS;
	while (host_now(pace->host) < pace->gathered) {
		rate_was_blameless(&pace->rate);
		task_sleep(pace->host, pace->gathered);
	}
}

bool pace_has_gathered(const struct pace *pace)
{
	return pace->gathered;
}

msec_t pace_begin_calm(struct pace *pace, enum calm_kind kind)
{
	pace->calm_wanted++;
	while (pace->calm_users &&
	       (kind == CALM_SOLO || kind != pace->calm_kind))
		task_wait(pace->host, &pace->calm_waiters, NEVER);
	if (!pace->calm_users++) {
		pace->calm_kind = kind;
		pace->calm_since = pace->last_sent;
	}
	rate_interrupt(&pace->rate);
	task_sleep(pace->host, pace->calm_since + QUIET_MS);
	return pace->calm_since;
}

void pace_calm_request(struct pace *pace, msec_t *quiet_since, bool is_doomed)
{
	task_sleep(pace->host, *quiet_since + QUIET_MS);
	if (!is_doomed || isfinite(pace->rate.most)) {
		await_credit(pace, true);
		spend_credit(pace);
	}
	*quiet_since = pace->last_sent = host_now(pace->host);
}

void pace_end_calm(struct pace *pace)
{
	pace->calm_wanted--;
	if (!--pace->calm_users)
		task_wake_all(&pace->calm_waiters);
}
