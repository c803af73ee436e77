/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Prometheus's text format, for node_exporter's textfile collector. */
#ifndef BASE_METRICS_H
#define BASE_METRICS_H

#include <stdio.h>

#define METRIC_PREFIX "rsvp_diag_"

void metric_heading(FILE *out, const char *name, const char *suffix,
		    const char *type, const char *help);

/* A heading and its one sample */
void metric_gauge(FILE *out, const char *name, const char *help, size_t value);

/* name="value", where the value is @len octets of any @text after escape_text() */
void metric_label(FILE *out, const char *name, const void *text, size_t len);

#endif /* BASE_METRICS_H */
