/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A trace's history, as text and as JSON. */
#ifndef RSVPTRACE_TIMELINE_H
#define RSVPTRACE_TIMELINE_H

#include "base/json.h"
#include "report.h"
#include "rsvptrace/analyse/story.h"

/* To be used as local_time(...).s, within one expression */
struct time_text {
	char s[TIME_TEXT_MAX];
};

/* "03:00:12" in our time zone, after the date unless that is the one of @today */
struct time_text local_time(msec_t time, msec_t today);

/* As in JSON */
const char *failure_name(enum failure failure);

/* "refused at 192.0.2.3" */
void failure_print(FILE *out, enum failure failure,
		   const struct rsvpdiag_addr *router);

json_t *outage_json(const struct outage *outage);

void timeline_text(const struct report *report);

/* Add "history" and "outages" to the JSON of a trace. */
void timeline_json(json_t *json, const struct report *report);

#endif /* RSVPTRACE_TIMELINE_H */
