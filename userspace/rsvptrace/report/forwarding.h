/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What becomes of an LSP's packets, in words and JSON. */
#ifndef RSVPTRACE_REPORT_FORWARDING_H
#define RSVPTRACE_REPORT_FORWARDING_H

#include <net/if.h>

#include "rsvptrace/analyse/finding.h"

/* A device's name from the network, escaped; as address_text() is used */
struct device_text {
	char s[ESCAPED_SIZE(IF_NAMESIZE)];
};

struct device_text device_text(const char *name);

/* The hop's &enum rsvpdiag_forwarding_state, unless that may be out of date */
unsigned int forwarding_state(const struct hop *hop);

/* The rest of a sentence that begins with the hop */
void forwarding_print_fault(FILE *out, const struct finding *finding);
void forwarding_print_mtu(FILE *out, const struct hop *hop);

/* What shows the fault on that router, to be freed; or NULL */
char *forwarding_command(const struct finding *finding);

/* Each of these is a line, or nothing. */
void forwarding_print_checked(FILE *out, const struct path *path);
void probe_print(FILE *out, const struct self_ping *probe);

void probe_put(json_t *json, const struct self_ping *probe);

#endif /* RSVPTRACE_REPORT_FORWARDING_H */
