// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "outages.h"

#include <search.h>
#include <stdlib.h>

#include "grammar/print.h"
#include "rsvptrace/path/memory.h"
#include "rsvptrace/report/timeline.h"
#include "summary.h"

/* The first three are the key for tsearch(). */
struct shared_cause {
	struct rsvpdiag_addr router;
	char vrf[IF_NAMESIZE];
	enum failure failure;
	struct episode *latest;
};

#define KEY_SIZE (offsetof(struct shared_cause, failure) + sizeof(enum failure))

/**
 * struct episode - outages with one cause that overlap
 * @cause: that one
 * @earlier: the one with that cause that was found before this
 * @start: of the first
 * @end: of the last, or NEVER
 * @shortest: of those that have ended
 * @longest: likewise
 * @count: how many targets
 * @lsps: how many of them are LSPs
 * @still_down: how many of them are
 * @last: the target that was added last
 * @examples: as in &struct group
 */
struct episode {
	const struct shared_cause *cause;
	struct episode *earlier;
	msec_t start;
	msec_t end;
	msec_t shortest;
	msec_t longest;
	size_t count;
	size_t lsps;
	size_t still_down;
	struct target *const *last;
	struct target *const *examples[GROUP_EXAMPLES];
};

static int compare_causes(const void *a, const void *b)
{
	return memcmp(a, b, KEY_SIZE);
}

/* Two outages of one target are never one episode. */
static struct episode *episode_for(struct outages *outages,
				   struct target *const *target,
				   const struct outage *outage)
{
	struct shared_cause key = { .router = outage->cause.router,
				    .failure = outage->cause.failure },
			    *cause;
	struct episode *episode;

	memcpy(key.vrf, (*target)->vrf, sizeof(key.vrf));
	cause = must_find(&outages->tree, &key, KEY_SIZE, sizeof(key),
			  compare_causes);
	for (episode = cause->latest; episode; episode = episode->earlier)
		if (episode->last != target &&
		    outage->start - SECOND <= episode->end &&
		    episode->start - SECOND <= outage->end)
			return episode;
	episode = must_allocate(sizeof(*episode));
	*episode = (struct episode){ .cause = cause,
				     .earlier = cause->latest,
				     .start = NEVER,
				     .shortest = NEVER };
	outages->episodes = must_resize(outages->episodes, outages->count + 1,
					sizeof(struct episode *));
	outages->episodes[outages->count++] = cause->latest = episode;
	return episode;
}

void outages_add(struct outages *outages, struct target *const *target,
		 const struct report *report)
{
	for_each_outage(outage, report->analysis.story) {
		struct episode *episode;

		if (outage->end < report->since)
			continue;
		episode = episode_for(outages, target, outage);
		episode->last = target;
		episode->start = earlier(episode->start, outage->start);
		episode->end = later(episode->end, outage->end);
		episode->count++;
		episode->lsps += session_is_lsp(target_session(*target));
		episode->still_down += outage->end == NEVER;
		examples_add(episode->examples, target);
		if (outage->end == NEVER)
			continue;
		episode->shortest = earlier(episode->shortest,
					    outage->end - outage->start);
		episode->longest = later(episode->longest,
					 outage->end - outage->start);
	}
}

static int compare_starts(const void *first, const void *second)
{
	const struct episode *a = *(struct episode *const *)first;
	const struct episode *b = *(struct episode *const *)second;

	return (a->start > b->start) - (a->start < b->start) ?:
		       compare_causes(a->cause, b->cause);
}

static void sort(struct outages *outages)
{
	if (outages->count)
		qsort(outages->episodes, outages->count,
		      sizeof(struct episode *), compare_starts);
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
	const struct shared_cause *cause = episode->cause;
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
	sort(outages);
	for (size_t i = 0; i < outages->count; i++) {
		const struct episode *episode = outages->episodes[i];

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

	sort(outages);
	for (size_t i = 0; i < outages->count; i++) {
		const struct episode *episode = outages->episodes[i];
		const struct shared_cause *cause = episode->cause;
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
	while (outages->count)
		free(outages->episodes[--outages->count]);
	free(outages->episodes);
	tdestroy(outages->tree, free);
}
