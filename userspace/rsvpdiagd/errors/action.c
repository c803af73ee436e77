// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <argz.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/queue.h>
#include <sys/wait.h>
#include <unistd.h>

#include "action.h"
#include "rsvpdiagd/log.h"
#include "rsvpdiagd/privileges.h"

#define SEARCH_PATH \
	"PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
/* What a shell exits with when it cannot run a program */
#define EXIT_CANNOT_RUN 127
#define WAIT_STEP_MS 2

/* @args and @env are argz vectors, so @args is also the program's name. */
struct job {
	TAILQ_ENTRY(job) link;
	char *args;
	size_t args_len;
	char *env;
	size_t env_len;
	pid_t pid;
	msec_t deadline;
	bool killed;
};

struct job_list {
	TAILQ_HEAD(, job) jobs;
	unsigned int count;
};

static struct action_config settings;
static struct job_list running = { TAILQ_HEAD_INITIALIZER(running.jobs), 0 };
static struct job_list waiting = { TAILQ_HEAD_INITIALIZER(waiting.jobs), 0 };

void action_configure(const struct action_config *config)
{
	settings = *config;
	/* If our parent had this ignored, no exit status could be collected. */
	signal(SIGCHLD, SIG_DFL);
}

static void list_add(struct job_list *list, struct job *job)
{
	TAILQ_INSERT_TAIL(&list->jobs, job, link);
	list->count++;
}

static struct job *list_take(struct job_list *list, struct job *job)
{
	TAILQ_REMOVE(&list->jobs, job, link);
	list->count--;
	return job;
}

static void job_free(struct job *job)
{
	free(job->args);
	free(job->env);
	free(job);
}

static int add_variable(struct job *job, const char *key, const json_t *value)
{
	char *variable;
	int err;

	if (json_is_string(value))
		err = asprintf(&variable, "RSVP_%s=%s", key,
			       json_string_value(value));
	else if (json_is_integer(value))
		err = asprintf(&variable, "RSVP_%s=%lld", key,
			       json_integer_value(value));
	else
		return 0;
	if (err < 0)
		return -ENOMEM;
	for (char *c = variable; *c != '='; c++)
		*c = toupper(*c);
	err = argz_add(&job->env, &job->env_len, variable);
	free(variable);
	return err;
}

static struct job *job_new(char *const *argv, json_t *fields)
{
	struct job *job = calloc(1, sizeof(*job));
	const char *key;
	json_t *value;
	int err;

	if (!job)
		return NULL;
	err = argz_create(argv, &job->args, &job->args_len) ||
	      argz_add(&job->env, &job->env_len, SEARCH_PATH);
	json_object_foreach(fields, key, value)
		err = err || add_variable(job, key, value);
	if (!err)
		return job;
	job_free(job);
	return NULL;
}

static char **vector_of(const char *argz, size_t len)
{
	char **vector = calloc(argz_count(argz, len) + 1, sizeof(*vector));

	if (!vector)
		_exit(EXIT_CANNOT_RUN);
	argz_extract(argz, len, vector);
	return vector;
}

/* The program gets nothing of ours: no capability, descriptor or variable. */
static _Noreturn void execute(const struct job *job)
{
	int null = open("/dev/null", O_RDWR);
	sigset_t none;

	if (null < 0 || setpgid(0, 0) || !privileges_drop_all() || chdir("/"))
		_exit(EXIT_CANNOT_RUN);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		dup2(null, fd);
	closefrom(STDERR_FILENO + 1);
	signal(SIGPIPE, SIG_DFL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	execve(job->args, vector_of(job->args, job->args_len),
	       vector_of(job->env, job->env_len));
	_exit(EXIT_CANNOT_RUN);
}

static void start(struct job *job)
{
	job->pid = fork();
	if (!job->pid)
		execute(job);
	if (job->pid < 0) {
		if (log_notice_admit())
			log_notice(LOG_ERR, "action %s: fork: %m", job->args);
		job_free(job);
		return;
	}
	/* Both sides do this, so that the group exists whichever runs first. */
	setpgid(job->pid, job->pid);
	list_add(&running, job);
}

/* Returns the deadline of the jobs that it started, or NEVER. */
static msec_t start_waiting(void)
{
	msec_t deadline = clock_now() + settings.timeout * SECOND;
	unsigned int before = running.count;
	struct job *job, *next;

	for (job = TAILQ_FIRST(&waiting.jobs);
	     job && running.count < settings.concurrency; job = next) {
		next = TAILQ_NEXT(job, link);
		job->deadline = deadline;
		start(list_take(&waiting, job));
	}
	return running.count > before ? deadline : NEVER;
}

bool action_admit(void)
{
	if (running.count < settings.concurrency ||
	    waiting.count < settings.queue)
		return true;
	log_tally(TALLY_ACTIONS_SKIPPED, 1);
	return false;
}

void action_submit(char *const *argv, json_t *fields)
{
	struct job *job = job_new(argv, fields);

	if (!job) {
		log_tally(TALLY_ACTIONS_SKIPPED, 1);
		return;
	}
	list_add(&waiting, job);
	start_waiting();
}

static void log_outcome(const struct job *job, int status)
{
	if (!status || !log_notice_admit())
		return;
	if (job->killed)
		log_notice(LOG_WARNING, "action %s timed out and was killed",
			   job->args);
	else if (WIFSIGNALED(status))
		log_notice(LOG_WARNING, "action %s died of signal %d",
			   job->args, WTERMSIG(status));
	else
		log_notice(LOG_WARNING, "action %s exited with status %d",
			   job->args, WEXITSTATUS(status));
}

/* Do not reap yet: the id must stay ours until its group has been killed. */
static bool has_exited(const struct job *job)
{
	siginfo_t info = { 0 };

	waitid(P_PID, job->pid, &info, WEXITED | WNOHANG | WNOWAIT);
	return info.si_pid;
}

static void kill_group(const struct job *job)
{
	kill(-job->pid, SIGKILL);
	kill(job->pid, SIGKILL);
}

/* Kill the program's children too, or they would escape the limits. */
static int reap(const struct job *job)
{
	int status = 0;

	kill_group(job);
	waitpid(job->pid, &status, 0);
	return status;
}

msec_t action_tick(void)
{
	msec_t now = clock_now(), due = NEVER;
	struct job *job, *next;

	for (job = TAILQ_FIRST(&running.jobs); job; job = next) {
		next = TAILQ_NEXT(job, link);
		if (has_exited(job)) {
			log_outcome(job, reap(job));
			job_free(list_take(&running, job));
			continue;
		}
		if (now >= job->deadline) {
			kill_group(job);
			job->killed = true;
			job->deadline = now + SECOND;
		}
		due = earlier(due, job->deadline);
	}
	return earlier(due, start_waiting());
}

static void wait_until_running(unsigned int at_most)
{
	for (action_tick(); running.count > at_most; action_tick())
		poll(NULL, 0, WAIT_STEP_MS);
}

void action_wait_for_slot(void)
{
	wait_until_running(settings.concurrency - 1);
}

void action_wait_for_all(void)
{
	wait_until_running(0);
}

static void list_clear(struct job_list *list)
{
	struct job *job, *next;

	for (job = TAILQ_FIRST(&list->jobs); job; job = next) {
		next = TAILQ_NEXT(job, link);
		if (job->pid)
			reap(job);
		job_free(list_take(list, job));
	}
}

void action_stop(void)
{
	log_tally(TALLY_ACTIONS_SKIPPED, waiting.count);
	list_clear(&waiting);
	list_clear(&running);
}
