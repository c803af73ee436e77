/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The log: where it goes, its two formats, and its bounds under a flood. */
#ifndef RSVPDIAGD_LOG_H
#define RSVPDIAGD_LOG_H

#include <jansson.h>
#include <stdbool.h>
#include <sys/time.h>
#include <syslog.h>

#include "base/clock.h"

#define LOG_LEVELS (LOG_DEBUG + 1)

/**
 * struct log_config - the "log" section
 * @syslog: log there and not to standard error
 * @json: one JSON object a line
 * @level: the least important level that is logged
 * @rate: errors logged a second at each level; 0 is no limit
 * @burst: errors logged at once at each level; 0 is twice @rate
 */
struct log_config {
	bool syslog;
	bool json;
	unsigned int level;
	unsigned int rate;
	unsigned int burst;
};

/* What can happen too often to log each time; see log_tally(). */
enum tally {
	TALLY_SUPPRESSED,
	TALLY_STATES_SUPPRESSED,
	TALLY_LOST,
	TALLY_NOTICES_SUPPRESSED,
	TALLY_ACTIONS_SKIPPED,
	TALLY_CAPTURE_LOST,
	TALLY_OVER_LIMIT,
	TALLY_PARTS_OVER_LIMIT,
	TALLY_UNUSABLE,
	TALLY_LINES_DROPPED,
	TALLIES
};

extern const char *const log_level_names[LOG_LEVELS + 1];

void log_configure(const struct log_config *config);

/*
 * From now on, drop and tally the lines that the log does not take in time. This
 * takes over SIGALRM and ITIMER_REAL.
 */
void log_stop_blocking(void);

/* Is an error of @level to be logged? One over the rate is tallied. */
bool log_admit(unsigned int level, msec_t now);

/* The same for an up or a down. These have buckets of their own. */
bool log_state_admit(unsigned int level, msec_t now);

/* The same for an unusable message, which has a bucket of its own at that rate */
bool log_unusable_admit(msec_t now);

/* Log @text, or in JSON the members of @fields. @time is NULL for now. */
void log_event(unsigned int level, const struct timeval *time,
	       const char *event, const char *text, json_t *fields);

/* Say something about the daemon itself. */
void log_notice(unsigned int level, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Say why the program ends, on standard error whatever the log's target. */
void log_fatal(const char *why);

/* May a notice that the network can provoke be logged? Tallied if not. */
bool log_notice_admit(void);

/* Count @count happenings, which are logged as one sum within a second. */
void log_tally(enum tally tally, unsigned long count);

/* Log the sums if they are due. Returns when to call again. */
msec_t log_tick(msec_t now);

/* Log the sums now. */
void log_flush(void);

#endif /* RSVPDIAGD_LOG_H */
