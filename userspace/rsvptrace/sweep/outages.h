/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The outages that a sweep's traces remember, grouped by cause and time. */
#ifndef RSVPTRACE_OUTAGES_H
#define RSVPTRACE_OUTAGES_H

#include "totals.h"

/* Starts as all zeros. */
struct outages {
	struct episode *episodes;
	size_t count;
};

/* @target is a place in the sorted targets. */
void outages_add(struct outages *outages, struct target *const *target,
		 const struct report *report);

/* Call one of these, once. Both have the oldest first. */
void outages_text(const struct report *style, struct outages *outages);
json_t *outages_json(struct outages *outages);

void outages_free(struct outages *outages);

#endif /* RSVPTRACE_OUTAGES_H */
