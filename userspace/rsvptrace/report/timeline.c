// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "timeline.h"

#include <stdlib.h>
#include <sys/param.h>
#include <time.h>

#include "rsvptrace/path/memory.h"

/* If the router is known, @joint and its address follow @words. */
static const struct {
	const char *name;
	const char *words;
	const char *joint;
} failures[FAILURES] = {
	[FAILURE_UNKNOWN] = { "unknown", "no router remembers why", "at" },
	[FAILURE_REFUSED] = { "refused", "refused", "at" },
	[FAILURE_PREEMPTED] = { "preempted", "preempted", "at" },
	[FAILURE_LINK_DOWN] = { "link-down", "a link went down", "at" },
	[FAILURE_STOPPED] = { "not-signalling", "signalling stopped", "at" },
	[FAILURE_SKIPPED] = { "not-signalling", "no RSVP daemon took the Path",
			      "at" },
	[FAILURE_DROPPED] = { "dropped", "refreshes were filtered", "at" },
	[FAILURE_QUIET] = { "unheard", "nothing more was heard", "from" },
	[FAILURE_LOST] = { "lost", "messages were lost on a link", "of" },
	[FAILURE_NOT_FORWARDING] = { "not-forwarding", "forwarding stopped",
				     "at" },
	[FAILURE_BLACK_HOLE] = { "black-hole",
				 "probes were lost in a black hole", "at" },
};

static struct tm calendar(msec_t time)
{
	time_t seconds = time / SECOND;
	struct tm tm = {};

	localtime_r(&seconds, &tm);
	return tm;
}

struct time_text local_time(msec_t time, msec_t today)
{
	struct tm tm = calendar(time), other = calendar(today);
	struct time_text text = {};

	if (tm.tm_year == other.tm_year && tm.tm_yday == other.tm_yday)
		strftime(text.s, sizeof(text.s), "%T", &tm);
	else
		strftime(text.s, sizeof(text.s), "%F %T", &tm);
	return text;
}

const char *failure_name(enum failure failure)
{
	return failures[failure].name;
}

void failure_print(FILE *out, enum failure failure,
		   const struct rsvpdiag_addr *router)
{
	fputs(failures[failure].words, out);
	if (router->len)
		fprintf(out, " %s %s", failures[failure].joint,
			address_text(router).s);
}

static void print_cause(FILE *out, const struct blame *cause)
{
	const struct rsvpdiag_history_event *event =
		cause->moment ? &cause->moment->event : NULL;

	failure_print(out, cause->failure, &cause->router);
	if (event && cause->failure <= FAILURE_PREEMPTED) {
		fputs(", ", out);
		error_print_code(out, event_error_code(event),
				 event_error_value(event));
	}
}

static void print_heading(const struct report *report,
			  const struct outage *outage)
{
	msec_t now = report->path->recalled_at;
	struct memory_stream line;
	FILE *out = must_open(&line);

	if (outage->end == NEVER)
		fprintf(out, "Down since %s, %s ago: ",
			local_time(outage->start, now).s,
			span_text(now - outage->start).s);
	else
		fprintf(out, "Down for %s from %s: ",
			span_text(outage->end - outage->start).s,
			local_time(outage->start, now).s);
	print_cause(out, &outage->cause);
	report_tinted(report, TINT_FAULT, must_close(&line));
	putc('\n', report->out);
	free(line.text);
}

static bool is_shown(const struct report *report, const struct moment *moment)
{
	const struct rsvpdiag_history_event *event = &moment->event;
	msec_t end = moment->outage ? moment->outage->end : (msec_t)event->last;

	if (event->type == RSVPDIAG_HISTORY_BLIND)
		end = later(end, event->last + event->value * SECOND);
	return end >= report->since;
}

/* Every router goes down and up with the session, so one speaks for all. */
static bool is_routine(const struct report *report, const struct moment *moment)
{
	const struct rsvpdiag_history_event *event = &moment->event;

	return !report->verbose &&
	       moment->witness != report->analysis.story->lead &&
	       (event_is_state(event) ||
		event->type == RSVPDIAG_HISTORY_SIGNALLED);
}

static int router_width(const struct path *path)
{
	size_t width = 0;

	for_each_witness(witness, path)
		width = MAX(width, strlen(address_text(&witness->router).s));
	return width;
}

static void print_moment(const struct report *report,
			 const struct moment *moment)
{
	const struct outage *outage = moment->outage;
	const char *mark = !outage			  ? "" :
			   moment == outage->cause.moment ? "  * " :
							    "    ";

	fprintf(report->out, "%s%s  %-*s  ", mark,
		local_time(moment->event.time, report->path->recalled_at).s,
		router_width(report->path),
		address_text(&moment->witness->router).s);
	event_print(report->out, &moment->event);
	putc('\n', report->out);
}

static void print_outage(const struct report *report,
			 const struct outage *outage)
{
	print_heading(report, outage);
	if (outage->cause.moment)
		print_moment(report, outage->cause.moment);
	for_each_moment(moment, report->analysis.story)
		if (moment->outage == outage &&
		    moment != outage->cause.moment &&
		    !is_routine(report, moment))
			print_moment(report, moment);
}

static void print_witnesses(const struct report *report)
{
	struct tm now = calendar(report->path->recalled_at);
	unsigned int count = 0;

	for_each_witness(witness, report->path)
		count += witness->sender != NULL;
	if (count)
		fprintf(report->out,
			"History from %u router%s, by this host's clock (%s):\n",
			count, plural(count), now.tm_zone);
	else
		fputs("No router that answered has a history of it.\n",
		      report->out);
}

/* An outage comes where it starts, with its events under it. */
void timeline_text(const struct report *report)
{
	const struct story *story = report->analysis.story;
	const struct outage *next = story->outages;
	bool is_empty = true;

	print_witnesses(report);
	for_each_moment(moment, story) {
		if (!is_shown(report, moment) ||
		    (!moment->outage && is_routine(report, moment)))
			continue;
		is_empty = false;
		if (!moment->outage)
			print_moment(report, moment);
		for (; moment->outage && next <= moment->outage; next++)
			if (next->end >= report->since)
				print_outage(report, next);
	}
	if (is_empty && story->n_moments)
		fputs("Nothing has happened in that time.\n", report->out);
}

static void put_time(json_t *json, const char *key, msec_t time)
{
	char text[TIME_TEXT_MAX];

	put_name(json, key, time_format(time / SECOND, time % SECOND, 3, text));
}

json_t *outage_json(const struct outage *outage)
{
	json_t *json = json_object(), *cause = json_object();
	struct memory_stream text;

	put_time(json, "start", outage->start);
	json_object_set_new(json, "end", json_null());
	if (outage->end != NEVER) {
		put_time(json, "end", outage->end);
		put_number(json, "milliseconds", outage->end - outage->start);
	}
	put_name(cause, "kind", failure_name(outage->cause.failure));
	if (outage->cause.moment)
		put_time(cause, "time", outage->cause.time);
	if (outage->cause.router.len)
		put_name(cause, "router",
			 address_text(&outage->cause.router).s);
	print_cause(must_open(&text), &outage->cause);
	put_name(cause, "text", must_close(&text));
	free(text.text);
	json_object_set_new(json, "cause", cause);
	return json;
}

void timeline_json(json_t *json, const struct report *report)
{
	const struct story *story = report->analysis.story;
	json_t *history = put_array(json, "history");
	json_t *outages = put_array(json, "outages");
	const struct outage *first = story->outages;

	for_each_outage(outage, story) {
		if (outage->end >= report->since)
			json_array_append_new(outages, outage_json(outage));
		else
			first++;
	}
	for_each_moment(moment, story) {
		json_t *event;

		if (!is_shown(report, moment))
			continue;
		event = event_json(&moment->event);
		put_name(event, "router",
			 address_text(&moment->witness->router).s);
		if (moment->outage)
			put_number(event, "outage", moment->outage - first);
		if (moment->outage && moment == moment->outage->cause.moment)
			put_bool(event, "is_cause", true);
		json_array_append_new(history, event);
	}
}
