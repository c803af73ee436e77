/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Times in milliseconds: monotonic when live, a capture's own under --read. */
#ifndef RSVPDIAGD_CLOCK_H
#define RSVPDIAGD_CLOCK_H

#include <stdint.h>
#include <time.h>

typedef int64_t msec_t;

#define SECOND ((msec_t)1000)
#define NEVER INT64_MAX

static inline msec_t clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECOND + now.tv_nsec / 1000000;
}

static inline msec_t earlier(msec_t a, msec_t b)
{
	return a < b ? a : b;
}

#endif /* RSVPDIAGD_CLOCK_H */
