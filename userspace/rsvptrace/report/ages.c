// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "ages.h"

#include <sys/param.h>

#include "base/clock.h"
#include "objects/times.h"
#include "proto/facts.h"

static const struct {
	const char *key;
	const char *words;
} ways[SIGNALLED_WAYS] = {
	[HEARD_PATH] = { "heard_path", "Path heard" },
	[SENT_PATH] = { "sent_path", "Path sent" },
	[HEARD_RESV] = { "heard_resv", "Resv heard" },
	[SENT_RESV] = { "sent_resv", "Resv sent" },
};

/*
 * In seconds, or -1. An arrival time wraps every 18 hours, but state does not
 * outlast the latest of its times by half of that.
 */
static int64_t age_of(const struct hop *hop, enum signalled way)
{
	struct path_times times;
	int16_t after;
	u32 latest;

	if (!times_find(&times, hop->objects, hop->end - hop->objects) ||
	    !times.last[way])
		return -1;
	latest = times.since;
	for (int i = 0; i < SIGNALLED_WAYS; i++)
		latest = MAX(latest, times.last[i]);
	after = (int16_t)((hop->arrival - ntohl(rsvp_ntp_time(latest, 0))) >>
			  16);
	return later((int64_t)latest + after - times.last[way], 0);
}

void ages_put(json_t *json, const struct hop *hop)
{
	json_t *ages = json_object();

	for (int way = 0; way < SIGNALLED_WAYS; way++)
		if (age_of(hop, way) >= 0)
			put_number(ages, ways[way].key, age_of(hop, way));
	if (json_object_size(ages))
		json_object_set(json, "ages", ages);
	json_decref(ages);
}

void ages_print(FILE *out, const struct hop *hop, int indent)
{
	bool begun = false;

	for (int way = 0; way < SIGNALLED_WAYS; way++) {
		int64_t age = age_of(hop, way);

		if (age < 0)
			continue;
		fprintf(out, "%*s%s %s ago", begun ? 0 : indent,
			begun ? ", " : "", ways[way].words,
			span_text(age * SECOND).s);
		begun = true;
	}
	if (begun)
		putc('\n', out);
}
