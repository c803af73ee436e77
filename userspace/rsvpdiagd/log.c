// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/escape.h"
#include "log.h"

#define NOTICE_RATE 2
#define NOTICE_BURST 20
#define NOTICE_MAX (PATH_MAX + 256)
#define SYSLOG_PATH "/dev/log"
/* Milliseconds of each second in which the daemon waits for a slow reader */
#define LONGEST_WAIT 100
#define LONGEST_WRITE_USEC 10000

/* A token bucket. It counts thousandths spent, so that it starts out full. */
struct bucket {
	msec_t last;
	int64_t spent;
};

/**
 * struct outlet - where lines go
 * @fd: its descriptor, or -1
 * @rest: what it has yet to take of the last line, which goes before any other
 * @rest_len: octets in @rest
 */
struct outlet {
	int fd;
	char *rest;
	size_t rest_len;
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
	[TALLY_STATES_SUPPRESSED] = { "states_suppressed", "suppressed",
				      "ups and downs over the log rate" },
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
	[TALLY_LINES_DROPPED] = { "lines_dropped", "dropped",
				  "lines that the log did not take" },
};

static struct log_config settings = { .level = LOG_INFO };
/* One for each level, so that a flood of lesser errors hides no grave one. */
static struct bucket error_buckets[LOG_LEVELS];
static struct bucket state_buckets[LOG_LEVELS];
static struct bucket unusable_bucket;
static struct bucket notice_bucket;
static unsigned long tallies[TALLIES];
static bool tallied;
static msec_t tallies_due = NEVER;
static struct outlet to_stderr = { .fd = STDERR_FILENO };
static struct outlet to_syslog = { .fd = -1 };
static bool may_block = true;
static struct bucket wait_bucket;
static bool stalled;

void log_configure(const struct log_config *config)
{
	settings = *config;
	if (!settings.burst)
		settings.burst = 2 * settings.rate;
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

static bool admit(struct bucket *buckets, enum tally over, unsigned int level,
		  msec_t now)
{
	if (level > settings.level)
		return false;
	if (within_rate(&buckets[level], now))
		return true;
	log_tally(over, 1);
	return false;
}

bool log_admit(unsigned int level, msec_t now)
{
	return admit(error_buckets, TALLY_SUPPRESSED, level, now);
}

bool log_state_admit(unsigned int level, msec_t now)
{
	return admit(state_buckets, TALLY_STATES_SUPPRESSED, level, now);
}

bool log_notice_admit(void)
{
	if (bucket_take(&notice_bucket, NOTICE_RATE, NOTICE_BURST, clock_now()))
		return true;
	log_tally(TALLY_NOTICES_SUPPRESSED, 1);
	return false;
}

static void on_alarm(int number)
{
	(void)number;
}

void log_stop_blocking(void)
{
	struct sigaction interrupt = { .sa_handler = on_alarm };
	sigset_t set;

	sigaction(SIGALRM, &interrupt, NULL);
	sigemptyset(&set);
	sigaddset(&set, SIGALRM);
	sigprocmask(SIG_UNBLOCK, &set, NULL);
	may_block = false;
}

/*
 * A pipe takes more than PIPE_BUF octets piecemeal, so see that all will fit. Its
 * pages may be half empty, and the first and the last nearly so.
 */
static bool has_room(int fd, size_t len)
{
	struct pollfd pollfd = { .fd = fd, .events = POLLOUT };
	int size, queued;

	if (poll(&pollfd, 1, 0) <= 0)
		return false;
	if (len <= PIPE_BUF || pollfd.revents != POLLOUT)
		return true;
	size = fcntl(fd, F_GETPIPE_SZ);
	if (size < 0 || ioctl(fd, FIONREAD, &queued) || !queued)
		return true;
	return 2L * queued + 3L * getpagesize() + (long)len <= size;
}

/* Wait a little for a slow reader, but only once for one that has stalled. */
static bool await_room(int fd, size_t len)
{
	while (!has_room(fd, len)) {
		stalled = stalled || !bucket_take(&wait_bucket, LONGEST_WAIT,
						  LONGEST_WAIT, clock_now());
		if (stalled)
			return false;
		poll(NULL, 0, 1);
	}
	stalled = false;
	return true;
}

/*
 * Even with room, a write can block: a terminal may have too little, or another
 * writer may take it. O_NONBLOCK would affect every process that shares standard
 * error, so a timer interrupts the write instead.
 */
static ssize_t write_briefly(int fd, const char *data, size_t len)
{
	static const struct itimerval off, on = {
		.it_interval.tv_usec = LONGEST_WRITE_USEC,
		.it_value.tv_usec = LONGEST_WRITE_USEC,
	};
	ssize_t written;

	if (!await_room(fd, len)) {
		errno = EAGAIN;
		return -1;
	}
	setitimer(ITIMER_REAL, &on, NULL);
	written = write(fd, data, len);
	setitimer(ITIMER_REAL, &off, NULL);
	return written;
}

/* Returns whether the last line is now complete. */
static bool finish_line(struct outlet *outlet)
{
	ssize_t written;

	while (outlet->rest_len) {
		written = write_briefly(outlet->fd, outlet->rest,
					outlet->rest_len);
		if (written <= 0)
			return false;
		outlet->rest_len -= written;
		memmove(outlet->rest, outlet->rest + written, outlet->rest_len);
	}
	return true;
}

/* Returns false, with errno set, if none of @line was written. */
static bool put_line(struct outlet *outlet, const char *line, size_t len)
{
	ssize_t written;
	char *rest;

	if (!finish_line(outlet))
		return false;
	rest = realloc(outlet->rest, len);
	if (!rest)
		return false;
	outlet->rest = rest;
	written = write_briefly(outlet->fd, line, len);
	if (written <= 0)
		return false;
	outlet->rest_len = len - written;
	memcpy(rest, line + written, outlet->rest_len);
	tallied |= !finish_line(outlet);
	return true;
}

static bool __attribute__((format(printf, 1, 2)))
put_stderr(const char *format, ...)
{
	va_list args;
	char *line;
	bool taken;
	int len;

	va_start(args, format);
	len = vasprintf(&line, format, args);
	va_end(args);
	if (len < 0)
		return false;
	if (may_block)
		fputs(line, stderr);
	taken = may_block || put_line(&to_stderr, line, len);
	free(line);
	return taken;
}

static bool connect_syslog(int type)
{
	struct sockaddr_un addr = { AF_UNIX, SYSLOG_PATH };

	if (to_syslog.fd >= 0)
		close(to_syslog.fd);
	to_syslog.rest_len = 0;
	to_syslog.fd = socket(AF_UNIX, type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	return to_syslog.fd >= 0 &&
	       !connect(to_syslog.fd, (void *)&addr, sizeof(addr));
}

/* On a stream, a null octet ends each line. */
static bool send_syslog(const char *line)
{
	static bool is_stream;

	if (to_syslog.fd >= 0) {
		if (put_line(&to_syslog, line, strlen(line) + is_stream))
			return true;
		if (errno == EAGAIN)
			return false;
	}
	is_stream = !connect_syslog(SOCK_DGRAM);
	return (!is_stream || connect_syslog(SOCK_STREAM)) &&
	       put_line(&to_syslog, line, strlen(line) + is_stream);
}

/* This sends what syslog(3) would, which cannot be kept from blocking. */
static bool put_syslog(unsigned int level, const char *text)
{
	char stamp[TIME_TEXT_MAX], *line;
	time_t now = time(NULL);
	struct tm local;
	bool taken;

	strftime(stamp, sizeof(stamp), "%b %e %T", localtime_r(&now, &local));
	if (asprintf(&line, "<%u>%s rsvpdiagd[%d]: %s", LOG_DAEMON | level,
		     stamp, getpid(), text) < 0)
		return false;
	taken = send_syslog(line);
	free(line);
	return taken;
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

/* Returns whether the log took the line. */
static bool emit(unsigned int level, const struct timeval *time,
		 const char *event, const char *text, json_t *fields)
{
	char stamp[TIME_TEXT_MAX], *line = NULL;
	struct timeval now;
	bool taken;

	if (!time) {
		gettimeofday(&now, NULL);
		time = &now;
	}
	time_format(time->tv_sec, time->tv_usec / 1000, 3, stamp);
	if (settings.json) {
		line = json_line(level, stamp, event, fields);
		if (!line)
			return false;
	}
	if (settings.syslog)
		taken = put_syslog(level, line ? line : text);
	else if (line)
		taken = put_stderr("%s%s\n", level_prefix(level), line);
	else
		taken = put_stderr("%s%s %s: %s\n", level_prefix(level), stamp,
				   log_level_names[level], text);
	free(line);
	return taken;
}

void log_event(unsigned int level, const struct timeval *time,
	       const char *event, const char *text, json_t *fields)
{
	if (level <= settings.level && !emit(level, time, event, text, fields))
		log_tally(TALLY_LINES_DROPPED, 1);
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

	put_stderr("%s%s: %s\n", level_prefix(LOG_ERR),
		   program_invocation_short_name,
		   escape_text(text, sizeof(text), why, strlen(why)));
}

void log_tally(enum tally tally, unsigned long count)
{
	tallies[tally] += count;
	tallied |= count != 0;
}

/*
 * Sums ignore the log level: a log that hides its own gaps would mislead. One that
 * the log does not take is kept for the next try.
 */
static void log_sums(void)
{
	char text[128];
	json_t *fields;

	tallied = !finish_line(&to_stderr);
	tallied |= !finish_line(&to_syslog);
	for (int i = 0; i < TALLIES; i++) {
		if (!tallies[i])
			continue;
		snprintf(text, sizeof(text), "%s %lu %s", tally_words[i].verb,
			 tallies[i], tally_words[i].what);
		fields = json_pack("{sI}", tally_words[i].key,
				   (json_int_t)tallies[i]);
		if (emit(LOG_WARNING, NULL, "count", text, fields))
			tallies[i] = 0;
		else
			tallied = true;
		json_decref(fields);
	}
	tallies_due = NEVER;
}

void log_flush(void)
{
	wait_bucket.spent = 0;
	stalled = false;
	log_sums();
}

msec_t log_tick(msec_t now)
{
	if (now >= tallies_due)
		log_sums();
	if (tallied && tallies_due == NEVER)
		tallies_due = now + SECOND;
	return tallies_due;
}
