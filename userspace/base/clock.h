/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Monotonic time in milliseconds, waiting for it, and timestamps as text. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <poll.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

typedef int64_t msec_t;

#define SECOND ((msec_t)1000)
#define NEVER INT64_MAX
/* Early enough for any purpose, yet spans may be added to it */
#define LONG_AGO (INT64_MIN / 4)
#define TIME_TEXT_MAX 64

static inline msec_t earlier(msec_t a, msec_t b)
{
	return a < b ? a : b;
}

static inline msec_t later(msec_t a, msec_t b)
{
	return a > b ? a : b;
}

msec_t clock_now(void);

/* The time of day, since 1970 */
msec_t clock_of_day(void);

/* From three quarters of @interval to all of it (RFC 4271 section 10) */
msec_t clock_jitter(msec_t interval);

/* Is any of @fds ready by @deadline? It polls once even if that has passed. */
bool poll_until(struct pollfd *fds, nfds_t count, msec_t deadline);

/* RFC 3339 in UTC, with @fraction as @digits decimals. Returns @text. */
const char *time_format(time_t seconds, long fraction, int digits,
			char text[TIME_TEXT_MAX]);

/* To be used as span_text(...).s, within one expression */
struct span_text {
	char s[32];
};

/* "0.3 s", "40 s", "5 min 12 s", "3 h 5 min" or "2 d 4 h" */
struct span_text span_text(msec_t span);

#endif
