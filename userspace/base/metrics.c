// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "base/metrics.h"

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
