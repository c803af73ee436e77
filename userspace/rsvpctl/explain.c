// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "explain.h"

#include "base/clock.h"
#include "objects/evidence.h"
#include "objects/history.h"
#include "objects/names.h"
#include "objects/times.h"

#define INDENT "    "

static struct span_text time_since(u32 seconds)
{
	return span_text((clock_of_day() / SECOND - seconds) * SECOND);
}

static void explain_times(const struct path_times *times)
{
	static const char *const deeds[SIGNALLED_WAYS] = {
		"heard the Path",
		"sent the Path",
		"heard the Resv",
		"sent the Resv",
	};

	if (times->state && times->since)
		printf(INDENT "%s for %s\n", event_name(times->state),
		       time_since(times->since).s);
	for (int i = 0; i < SIGNALLED_WAYS; i++) {
		if (times->last[i])
			printf(INDENT "%s %s ago\n", deeds[i],
			       time_since(times->last[i]).s);
	}
}

static void explain_address(const char *before,
			    const struct rsvpdiag_addr *addr)
{
	char text[ADDR_TEXT_MAX];

	if (addr->len)
		printf(INDENT "%s %s\n", before,
		       addr_format(addr->bytes, addr->len, text));
}

static void explain_error(const struct rsvpdiag_last_error *error)
{
	char node[ADDR_TEXT_MAX];

	printf(INDENT "%s a %s of %s %s ago, which %s: ",
	       error->raised ? "raised" : "heard",
	       rsvp_type_name(error->type) ?: "message",
	       addr_format(error->node.bytes, error->node.len, node),
	       time_since(error->time).s,
	       error->standing ? "still stands" : "has been overcome");
	error_print_code(stdout, error->code, error->value);
	if (error->has_user) {
		fputs(", user ", stdout);
		error_print_user(stdout, &error->user);
	}
	putchar('\n');
}

void explain_path(const struct rsvpdiag_path *path)
{
	struct rsvpdiag_evidence evidence;
	struct path_times times;

	if (times_find(&times, path->objects, path->objects_len))
		explain_times(&times);
	if (!evidence_find(&evidence, path->objects, path->objects_len))
		return;
	explain_address("sends the Path from", &evidence.sent_from);
	explain_address("the next hop is", &evidence.next_hop);
	for (int i = 0; evidence_words[i].name; i++) {
		if (evidence.flags & 1U << i)
			printf(INDENT "%s: %s\n", evidence_words[i].name,
			       evidence_words[i].meaning);
	}
	if (evidence.error.type)
		explain_error(&evidence.error);
}
