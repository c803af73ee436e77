// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <pwd.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "keeper.h"
#include "mirror.h"
#include "rsvpdiagd/privileges.h"

#define DEFAULT_DIRECTORY "/var/lib/rsvpdiagd"
#define DEFAULT_NAME "/history"
#define PATIENCE (20 * SECOND)

/* What the keeper sends: a line to log, or with no text the answer to a request */
struct note {
	int level;
	char text[2 * TEXTFILE_ERROR_MAX];
};

static bool shares_network_with_init(void)
{
	struct stat ours, first;

	return !stat("/proc/self/ns/net", &ours) &&
	       !stat("/proc/1/ns/net", &first) && ours.st_ino == first.st_ino;
}

/* Each network namespace has its own records, so only one gets the default file. */
static void choose_path(const struct config *config, char path[PATH_MAX])
{
	const char *directory = getenv("STATE_DIRECTORY") ?: "";

	*path = '\0';
	if (config->history_file)
		snprintf(path, PATH_MAX, "%s", config->history_file);
	else if (*directory == '/')
		snprintf(path, PATH_MAX, "%.*s" DEFAULT_NAME,
			 (int)strcspn(directory, ":"), directory);
	else if (shares_network_with_init())
		snprintf(path, PATH_MAX, DEFAULT_DIRECTORY DEFAULT_NAME);
}

/* Whoever owns a directory on the way to @path can make it lead anywhere. */
static bool is_under(const char *path, const char *user)
{
	const struct passwd *account = user ? getpwnam(user) : NULL;
	char copy[PATH_MAX], *parent = copy;
	struct stat directory;

	snprintf(copy, sizeof(copy), "%s", path);
	while (account && strlen(parent) > 1) {
		parent = dirname(parent);
		if (!stat(parent, &directory) &&
		    directory.st_uid == account->pw_uid)
			return true;
	}
	return false;
}

static void send_note(int level, const char *text, void *fd)
{
	struct note note = { .level = level };

	snprintf(note.text, sizeof(note.text), "%s", text);
	send(*(int *)fd, &note, sizeof(note), MSG_NOSIGNAL);
}

/* Until the daemon has shut its end, or died */
static void serve(int fd, const char *path)
{
	struct mirror mirror = { .path = path, .tell = send_note, .arg = &fd };
	struct pollfd pollfd = { .fd = fd, .events = POLLIN };
	char request;

	for (;;) {
		if (!poll_until(&pollfd, 1, mirror_tick(&mirror)))
			continue;
		if (recv(fd, &request, 1, 0) <= 0)
			break;
		if (!strcmp(path, DEFAULT_DIRECTORY DEFAULT_NAME))
			mkdir(DEFAULT_DIRECTORY, 0700);
		mirror_attach(&mirror);
		send_note(0, "", &fd);
	}
	mirror_finish(&mirror);
}

/* It replaces what a symbolic link points to, and not the link. */
static int run_keeper(int fd, const char *path, const char *user)
{
	char buffer[PATH_MAX];
	const char *real = realpath(path, buffer) ?: path;
	bool is_users = is_under(path, user) || is_under(real, user);

	umask(0077);
	if (!privileges_drop(is_users ? user : NULL))
		return EXIT_FAILURE;
	privileges_use(true, false);
	serve(fd, real);
	return EXIT_SUCCESS;
}

bool keeper_start(struct keeper *keeper, const struct config *config)
{
	char path[PATH_MAX];
	int ends[2];

	choose_path(config, path);
	if (!*path)
		return true;
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
		return false;
	keeper->pid = fork();
	if (!keeper->pid) {
		close(ends[0]);
		_exit(run_keeper(ends[1], path, config->user));
	}
	close(ends[1]);
	if (keeper->pid < 0)
		close(ends[0]);
	else
		keeper->fd = ends[0];
	return keeper->pid > 0;
}

static void reap(struct keeper *keeper)
{
	int status = 0;

	close(keeper->fd);
	keeper->fd = -1;
	waitpid(keeper->pid, &status, 0);
	if (status)
		log_notice(
			LOG_ERR,
			"history is not being saved: the process that saves it has died");
}

/* Returns false after an answer, or once the keeper has ended. */
static bool take_note(struct keeper *keeper)
{
	struct note note;

	if (recv(keeper->fd, &note, sizeof(note), 0) != sizeof(note)) {
		reap(keeper);
		return false;
	}
	if (*note.text)
		log_notice(note.level, "%s", note.text);
	return *note.text;
}

static void await(struct keeper *keeper, bool its_end)
{
	struct pollfd pollfd = { .fd = keeper->fd, .events = POLLIN };
	msec_t deadline = clock_now() + PATIENCE;

	while (poll_until(&pollfd, 1, deadline)) {
		if (!take_note(keeper) && (!its_end || keeper->fd < 0))
			return;
	}
	log_notice(LOG_WARNING, "gave up waiting for the history file");
}

void keeper_load(struct keeper *keeper)
{
	if (keeper->fd >= 0 && send(keeper->fd, "", 1, MSG_DONTWAIT) == 1)
		await(keeper, false);
}

void keeper_read(struct keeper *keeper)
{
	if (keeper->fd >= 0)
		take_note(keeper);
}

void keeper_stop(struct keeper *keeper)
{
	if (keeper->fd >= 0 && !shutdown(keeper->fd, SHUT_WR))
		await(keeper, true);
}
