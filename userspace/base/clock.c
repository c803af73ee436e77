// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"

msec_t clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECOND + now.tv_nsec / 1000000;
}

msec_t clock_jitter(msec_t interval)
{
	return interval - arc4random_uniform(interval / 4 + 1);
}

bool poll_until(struct pollfd *fds, nfds_t count, msec_t deadline)
{
	int ready;

	do {
		msec_t left = earlier(deadline - clock_now(), INT_MAX);

		ready = poll(fds, count, left > 0 ? (int)left : 0);
	} while (ready < 0 && errno == EINTR);
	if (ready < 0)
		err(EXIT_FAILURE, "poll");
	return ready;
}

const char *time_format(time_t seconds, long fraction, int digits,
			char text[TIME_TEXT_MAX])
{
	size_t len = 0;
	struct tm utc;

	if (gmtime_r(&seconds, &utc))
		len = strftime(text, TIME_TEXT_MAX, "%FT%T", &utc);
	snprintf(text + len, TIME_TEXT_MAX - len, digits ? ".%0*ldZ" : "Z",
		 digits, fraction);
	return text;
}

msec_t clock_of_day(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return now.tv_sec * SECOND + now.tv_nsec / 1000000;
}

struct span_text span_text(msec_t span)
{
	long long seconds = (later(span, 0) + SECOND / 2) / SECOND;
	long long minutes = seconds / 60, hours = minutes / 60;
	struct span_text text;

	if (span > 0 && span < SECOND)
		snprintf(text.s, sizeof(text.s), "%.1f s", span / 1000.0);
	else if (seconds < 100)
		snprintf(text.s, sizeof(text.s), "%lld s", seconds);
	else if (!hours)
		snprintf(text.s, sizeof(text.s), "%lld min %lld s", minutes,
			 seconds % 60);
	else if (hours < 48)
		snprintf(text.s, sizeof(text.s), "%lld h %lld min", hours,
			 minutes % 60);
	else
		snprintf(text.s, sizeof(text.s), "%lld d %lld h", hours / 24,
			 hours % 24);
	return text;
}
