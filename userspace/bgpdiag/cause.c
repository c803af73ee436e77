// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "cause.h"

const char *const cause_origin_names[CAUSE_ORIGIN_COUNT] = {
	[CAUSE_SENT] = "sent",
	[CAUSE_RECEIVED] = "received",
	[CAUSE_TRANSPORT] = "transport",
};

/* Which of these we see depends on whether the peer had read our OPEN. */
static bool is_hang_up(const char *detail)
{
	return !strcmp(detail, CAUSE_CLOSED) ||
	       !strcmp(detail, strerror(ECONNRESET)) ||
	       !strcmp(detail, strerror(EPIPE));
}

bool cause_same_reason(const struct cause *a, const struct cause *b)
{
	const struct bgp_notification *x = &a->notification;
	const struct bgp_notification *y = &b->notification;

	if (a->origin != b->origin || x->error != y->error ||
	    x->len != y->len || memcmp(x->data, y->data, x->len) != 0)
		return false;
	return a->origin == CAUSE_RECEIVED || !strcmp(a->detail, b->detail) ||
	       (is_hang_up(a->detail) && is_hang_up(b->detail));
}

void cause_set(struct cause *cause, uint16_t error, const char *format, ...)
{
	va_list args;

	bgp_notification_set(&cause->notification, error, NULL, 0);
	va_start(args, format);
	vsnprintf(cause->detail, sizeof(cause->detail), format, args);
	va_end(args);
}
