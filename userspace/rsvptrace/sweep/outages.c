// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "outages.h"

#include <stdlib.h>

#include "grammar/print.h"
#include "rsvptrace/path/memory.h"
#include "rsvptrace/report/timeline.h"
#include "summary.h"

/* It has no padding, so that memcmp() can compare it. */
struct shared_cause {
	struct rsvpdiag_addr router;
	char vrf[IF_NAMESIZE];
	enum failure failure;
};

/**
 * struct episode - outages with one cause that overlap; at first, just one
 * @cause: that one
 * @start: of the first
 * @end: of the last, or NEVER
 * @before: the start of the first target's last outage with that cause before this
 * @shortest: of those that have ended
 * @longest: likewise
 * @count: how many targets
 * @lsps: how many of them are LSPs
 * @still_down: how many of them are
 * @examples: as in &struct group
 */
struct episode {
	struct shared_cause cause;
	msec_t start;
	msec_t end;
	msec_t before;
	msec_t shortest;
	msec_t longest;
	size_t count;
	size_t lsps;
	size_t still_down;
	struct target *const *examples[GROUP_EXAMPLES];
};

static int compare_causes(const struct episode *a, const struct episode *b)
{
	return memcmp(&a->cause, &b->cause, sizeof(a->cause));
}

static struct episode episode_of(struct target *const *target,
				 const struct outage *outage)
{
	bool is_down = outage->end == NEVER;
	struct episode episode = {
		.cause = { .router = outage->cause.router,
			   .failure = outage->cause.failure },
		.start = outage->start,
		.end = outage->end,
		.before = LONG_AGO,
		.shortest = is_down ? NEVER : outage->end - outage->start,
		.longest = is_down ? 0 : outage->end - outage->start,
		.count = 1,
		.lsps = session_is_lsp(target_session(*target)),
		.still_down = is_down,
		.examples = { target },
	};

	memcpy(episode.cause.vrf, (*target)->vrf, IF_NAMESIZE);
	return episode;
}

void outages_add(struct outages *outages, struct target *const *target,
		 const struct report *report)
{
	size_t first = outages->count;

	for_each_outage(outage, report->analysis.story) {
		struct episode episode = episode_of(target, outage);

		if (outage->end < report->since)
			continue;
		for (size_t i = first; i < outages->count; i++)
			if (!compare_causes(&outages->episodes[i], &episode))
				episode.before = outages->episodes[i].start;
		outages->episodes = must_resize(outages->episodes,
						outages->count + 1,
						sizeof(episode));
		outages->episodes[outages->count++] = episode;
	}
}

static int by_start(const void *first, const void *second)
{
	const struct episode *a = first, *b = second;

	return (a->start > b->start) - (a->start < b->start) ?:
		       compare_causes(a, b);
}

static int by_cause(const void *a, const void *b)
{
	return compare_causes(a, b) ?: by_start(a, b);
}

/* Two outages of one target are never one episode. */
static bool absorb(struct episode *episode, const struct episode *next)
{
	if (compare_causes(episode, next) ||
	    next->start - SECOND > episode->end ||
	    next->before >= episode->start)
		return false;
	episode->end = later(episode->end, next->end);
	episode->shortest = earlier(episode->shortest, next->shortest);
	episode->longest = later(episode->longest, next->longest);
	episode->count++;
	episode->lsps += next->lsps;
	episode->still_down += next->still_down;
	examples_add(episode->examples, *next->examples);
	return true;
}

/* This waits for the last trace, so that their order makes no difference. */
static void group(struct outages *outages)
{
	struct episode *all = outages->episodes, *last = all;

	if (!outages->count)
		return;
	qsort(all, outages->count, sizeof(*all), by_cause);
	for (size_t i = 1; i < outages->count; i++)
		if (!absorb(last, &all[i]))
			*++last = all[i];
	outages->count = last + 1 - all;
	qsort(all, outages->count, sizeof(*all), by_start);
}

static void print_length(FILE *out, const struct episode *episode)
{
	struct span_text shortest = span_text(episode->shortest);
	struct span_text longest = span_text(episode->longest);

	fprintf(out, " down for %s", shortest.s);
	if (strcmp(shortest.s, longest.s) != 0)
		fprintf(out, " to %s", longest.s);
}

static void print_episode(FILE *out, const struct episode *episode, msec_t now)
{
	const struct shared_cause *cause = &episode->cause;
	bool is_one = episode->count == 1;

	fprintf(out, "%zu %s%s ", episode->count,
		noun_for(episode->count, episode->lsps),
		plural(episode->count));
	if (episode->still_down == episode->count) {
		fprintf(out, "%s been down since ", is_one ? "has" : "have");
	} else {
		fputs(is_one ? "was" : "were", out);
		print_length(out, episode);
		fputs(" from ", out);
	}
	fprintf(out, "%s: ", local_time(episode->start, now).s);
	failure_print(out, cause->failure, &cause->router);
	if (cause->vrf[0]) {
		fputs(" in vrf ", out);
		print_word(out, cause->vrf);
	}
	if (episode->still_down && episode->still_down < episode->count)
		fprintf(out, "; %zu still down", episode->still_down);
}

void outages_text(const struct report *style, struct outages *outages)
{
	group(outages);
	for (size_t i = 0; i < outages->count; i++) {
		const struct episode *episode = &outages->episodes[i];

		print_episode(style->out, episode, clock_of_day());
		summary_print_examples(style, episode->examples,
				       episode->count);
	}
	fputs(outages->count ? "\n" : "No outage is remembered.\n\n",
	      style->out);
}

json_t *outages_json(struct outages *outages)
{
	json_t *list = json_array();

	group(outages);
	for (size_t i = 0; i < outages->count; i++) {
		const struct episode *episode = &outages->episodes[i];
		const struct shared_cause *cause = &episode->cause;
		json_t *json = outage_json(&(struct outage){
			.start = episode->start,
			.end = episode->end,
			.cause = { .failure = cause->failure,
				   .router = cause->router } });

		if (cause->vrf[0])
			put_text(json, "vrf", cause->vrf, strlen(cause->vrf));
		put_number(json, "count", episode->count);
		put_number(json, "still_down", episode->still_down);
		json_array_append_new(list, json);
	}
	return list;
}

void outages_free(struct outages *outages)
{
	free(outages->episodes);
}
