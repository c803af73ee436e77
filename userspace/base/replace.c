// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/replace.h"

/* Milliseconds */
#define LOCK_RETRY 5

static bool fail(const char *path, const char *doing,
		 char error[TEXTFILE_ERROR_MAX])
{
	snprintf(error, TEXTFILE_ERROR_MAX, "%.400s: %s%m", path, doing);
	return false;
}

static bool write_new(const char *path, const char *old_path, replace_fn *fill,
		      const void *arg)
{
	struct stat old;
	FILE *file;
	bool ok;
	int err;

	unlink(path);
	file = fopen(path, "wxe");
	if (!file)
		return false;
	if (!stat(old_path, &old))
		fchmod(fileno(file), old.st_mode & ACCESSPERMS);
	ok = fill(file, arg) && !fflush(file) && !ferror(file) &&
	     !fsync(fileno(file));
	err = errno;
	fclose(file);
	errno = err;
	return ok;
}

bool replace_file(const char *path, replace_fn *fill, const void *arg,
		  char error[TEXTFILE_ERROR_MAX])
{
	char fresh[PATH_MAX + sizeof(".new")];
	int directory;
	bool written;

	snprintf(fresh, sizeof(fresh), "%s.new", path);
	written = write_new(fresh, path, fill, arg);
	if (!written || rename(fresh, path)) {
		fail(written ? path : fresh, "", error);
		unlink(fresh);
		return false;
	}
	/* Where this works, the rename outlasts a power cut too. */
	directory = open(dirname(fresh), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (directory >= 0) {
		fsync(directory);
		close(directory);
	}
	return true;
}

int replace_lock(const char *path, int patience, char error[TEXTFILE_ERROR_MAX])
{
	msec_t deadline = clock_now() + patience;
	char lock[PATH_MAX + sizeof(".lock")];
	int fd;

	snprintf(lock, sizeof(lock), "%s.lock", path);
	fd = open(lock, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (fd < 0) {
		fail(lock, "", error);
		return -1;
	}
	while (flock(fd, LOCK_EX | LOCK_NB)) {
		if (errno != EWOULDBLOCK || clock_now() > deadline) {
			fail(lock, "cannot lock: ", error);
			close(fd);
			return -1;
		}
		poll_until(NULL, 0, clock_now() + LOCK_RETRY);
	}
	return fd;
}
