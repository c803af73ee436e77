// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "base/metrics.h"

#include "base/escape.h"

/* As long as any name in RSVP */
#define LABEL_MAX UINT8_MAX

void metric_heading(FILE *out, const char *name, const char *suffix,
		    const char *type, const char *help)
{
	fprintf(out, "# HELP " METRIC_PREFIX "%s%s %s\n", name, suffix, help);
	fprintf(out, "# TYPE " METRIC_PREFIX "%s%s %s\n", name, suffix, type);
}

void metric_gauge(FILE *out, const char *name, const char *help, size_t value)
{
	metric_heading(out, name, "", "gauge", help);
	fprintf(out, METRIC_PREFIX "%s %zu\n", name, value);
}

void metric_label(FILE *out, const char *name, const void *text, size_t len)
{
	char escaped[ESCAPED_SIZE(LABEL_MAX)];

	fprintf(out, "%s=\"", name);
	escape_text(escaped, sizeof(escaped), text, len);
	for (const char *next = escaped; *next; next++) {
		if (*next == '"' || *next == '\\')
			putc('\\', out);
		putc(*next, out);
	}
	putc('"', out);
}
