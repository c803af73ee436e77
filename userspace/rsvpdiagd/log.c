// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "log.h"

#define NOTICE_RATE 2
#define NOTICE_BURST 20
#define NOTICE_MAX (PATH_MAX + 256)

/* A token bucket. It counts thousandths spent, so that it starts out full. */
struct bucket {
	msec_t last;
	int64_t spent;
};

const char *const log_level_names[LOG_LEVELS + 1] = {
	"emerg", "alert", "crit", "err", "warning", "notice", "info", "debug",
};

static const struct {
	const char *key;
	const char *verb;
	const char *what;
} tally_words[TALLIES] = {
	[TALLY_SUPPRESSED] = { "suppressed", "suppressed",
			       "errors over the log rate" },
	[TALLY_LOST] = { "lost", "lost", "messages to a full socket buffer" },
	[TALLY_NOTICES_SUPPRESSED] = { "notices_omitted", "omitted",
				       "more notices of failures" },
	[TALLY_ACTIONS_SKIPPED] = { "actions_skipped", "skipped",
				    "actions with no turn to run" },
	[TALLY_CAPTURE_LOST] = { "capture_lost", "lost",
				 "packets to a full capture buffer" },
	[TALLY_OVER_LIMIT] = { "over_limit", "did not learn",
			       "paths over a limit" },
	[TALLY_PARTS_OVER_LIMIT] = { "parts_over_limit", "left out",
				     "updates of learned paths over a limit" },
	[TALLY_UNUSABLE] = { "unusable", "did not learn from",
			     "damaged or incomplete messages" },
};

static struct log_config settings = { .level = LOG_INFO };
/* One for each level, so that a flood of lesser errors hides no grave one. */
static struct bucket error_buckets[LOG_LEVELS];
static struct bucket unusable_bucket;
static struct bucket notice_bucket;
static unsigned long tallies[TALLIES];
static bool tallied;
static msec_t tallies_due = NEVER;

void log_configure(const struct log_config *config)
{
	settings = *config;
	if (!settings.burst)
		settings.burst = 2 * settings.rate;
	if (settings.syslog)
		openlog("rsvpdiagd", LOG_PID, LOG_DAEMON);
}

static bool bucket_take(struct bucket *bucket, unsigned int rate,
			unsigned int burst, msec_t now)
{
	msec_t elapsed = now - bucket->last;

	bucket->last = now;
	if (elapsed > bucket->spent / rate)
		bucket->spent = 0;
	else if (elapsed > 0)
		bucket->spent -= elapsed * rate;
	if (bucket->spent + SECOND > burst * SECOND)
		return false;
	bucket->spent += SECOND;
	return true;
}

static bool within_rate(struct bucket *bucket, msec_t now)
{
	return !settings.rate ||
	       bucket_take(bucket, settings.rate, settings.burst, now);
}

bool log_unusable_admit(msec_t now)
{
	return settings.level >= LOG_NOTICE &&
	       within_rate(&unusable_bucket, now);
}

bool log_admit(unsigned int level, msec_t now)
{
	if (level > settings.level)
		return false;
	if (within_rate(&error_buckets[level], now))
		return true;
	log_tally(TALLY_SUPPRESSED, 1);
	return false;
}

bool log_notice_admit(void)
{
	if (bucket_take(&notice_bucket, NOTICE_RATE, NOTICE_BURST, clock_now()))
		return true;
	log_tally(TALLY_NOTICES_SUPPRESSED, 1);
	return false;
}

/* The variable is inherited, so it counts only if it describes our own stream. */
static bool stderr_is_journal(void)
{
	const char *journal = getenv("JOURNAL_STREAM");
	struct stat stream;
	char ours[48];

	if (!journal || fstat(STDERR_FILENO, &stream))
		return false;
	snprintf(ours, sizeof(ours), "%llu:%llu",
		 (unsigned long long)stream.st_dev,
		 (unsigned long long)stream.st_ino);
	return !strcmp(journal, ours);
}

/*
 * The journal takes a line's level from this, and strips it. Text from the network has
 * its line ends escaped, so it never comes first on a line.
 */
static const char *level_prefix(unsigned int level)
{
	static const char prefixes[LOG_LEVELS][sizeof("<0>")] = {
		"<0>", "<1>", "<2>", "<3>", "<4>", "<5>", "<6>", "<7>",
	};

	return stderr_is_journal() ? prefixes[level] : "";
}

static char *json_line(unsigned int level, const char *stamp, const char *event,
		       json_t *fields)
{
	json_t *json = json_pack("{ss ss ss}", "time", stamp, "level",
				 log_level_names[level], "event", event);
	char *line;

	json_object_update(json, fields);
	line = json_dumps(json, JSON_COMPACT);
	json_decref(json);
	return line;
}

static void emit(unsigned int level, const struct timeval *time,
		 const char *event, const char *text, json_t *fields)
{
	char stamp[TIME_TEXT_MAX], *line = NULL;
	struct timeval now;

	if (!time) {
		gettimeofday(&now, NULL);
		time = &now;
	}
	time_format(time->tv_sec, time->tv_usec / 1000, 3, stamp);
	if (settings.json) {
		line = json_line(level, stamp, event, fields);
		if (!line)
			return;
	}
	if (settings.syslog)
		syslog(level, "%s", line ? line : text);
	else if (line)
		fprintf(stderr, "%s%s\n", level_prefix(level), line);
	else
		fprintf(stderr, "%s%s %s: %s\n", level_prefix(level), stamp,
			log_level_names[level], text);
	free(line);
}

void log_event(unsigned int level, const struct timeval *time,
	       const char *event, const char *text, json_t *fields)
{
	if (level <= settings.level)
		emit(level, time, event, text, fields);
}

void log_notice(unsigned int level, const char *format, ...)
{
	char raw[NOTICE_MAX], text[NOTICE_MAX];
	json_t *fields;
	va_list args;

	va_start(args, format);
	vsnprintf(raw, sizeof(raw), format, args);
	va_end(args);
	escape_text(text, sizeof(text), raw, strlen(raw));
	fields = json_pack("{ss}", "message", text);
	log_event(level, NULL, "notice", text, fields);
	json_decref(fields);
}

void log_fatal(const char *why)
{
	char text[NOTICE_MAX];

	fprintf(stderr, "%s%s: %s\n", level_prefix(LOG_ERR),
		program_invocation_short_name,
		escape_text(text, sizeof(text), why, strlen(why)));
}

void log_tally(enum tally tally, unsigned long count)
{
	tallies[tally] += count;
	tallied |= count != 0;
}

/* Sums ignore the log level: a log that hides its own gaps would mislead. */
void log_flush(void)
{
	char text[128];
	json_t *fields;

	for (int i = 0; i < TALLIES; i++) {
		if (!tallies[i])
			continue;
		snprintf(text, sizeof(text), "%s %lu %s", tally_words[i].verb,
			 tallies[i], tally_words[i].what);
		fields = json_pack("{sI}", tally_words[i].key,
				   (json_int_t)tallies[i]);
		emit(LOG_WARNING, NULL, "count", text, fields);
		json_decref(fields);
		tallies[i] = 0;
	}
	tallied = false;
	tallies_due = NEVER;
}

msec_t log_tick(msec_t now)
{
	if (tallied && tallies_due == NEVER)
		tallies_due = now + SECOND;
	if (now >= tallies_due)
		log_flush();
	return tallies_due;
}
