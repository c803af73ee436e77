/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Monotonic time in milliseconds, and waiting until such a time. */
#ifndef BGPDIAG_CLOCK_H
#define BGPDIAG_CLOCK_H

#include <poll.h>
#include <stdbool.h>
#include <stdint.h>

#define NEVER INT64_MAX

static inline int64_t earliest(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

int64_t clock_now(void);

/* From three quarters of @interval to all of it (RFC 4271 section 10) */
int64_t clock_jitter(int64_t interval);

/* Whether any of @fds became ready by @deadline */
bool poll_until(struct pollfd *fds, nfds_t count, int64_t deadline);

#endif
