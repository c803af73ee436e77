// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdarg.h>
#include <stdio.h>

#include "cause.h"

const char *const cause_origin_names[CAUSE_ORIGIN_COUNT] = {
	[CAUSE_SENT] = "sent",
	[CAUSE_RECEIVED] = "received",
	[CAUSE_TRANSPORT] = "transport",
};

void cause_set(struct cause *cause, uint16_t error, const char *format, ...)
{
	va_list args;

	bgp_notification_set(&cause->notification, error, NULL, 0);
	va_start(args, format);
	vsnprintf(cause->detail, sizeof(cause->detail), format, args);
	va_end(args);
}
