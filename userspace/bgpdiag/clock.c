// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <time.h>

#include "clock.h"

int64_t clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int64_t clock_jitter(int64_t interval)
{
	return interval - arc4random_uniform(interval / 4 + 1);
}

bool poll_until(struct pollfd *fds, nfds_t count, int64_t deadline)
{
	int ready;

	do {
		int64_t left = earliest(deadline - clock_now(), INT_MAX);

		ready = poll(fds, count, left > 0 ? (int)left : 0);
	} while (ready < 0 && errno == EINTR);
	if (ready < 0)
		err(EXIT_FAILURE, "poll");
	return ready;
}
