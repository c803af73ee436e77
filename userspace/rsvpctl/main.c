// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl: options, and the way into one command or a file of them. */
#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "exposure.h"

#define NETNS_DIR "/var/run/netns/"

static void enter_netns(const char *name)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s%s", strchr(name, '/') ? "" : NETNS_DIR,
		 name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		err(CTL_FAILED, "cannot enter network namespace \"%s\"", name);
	close(fd);
}

static int run_arguments(struct ctl *ctl, int argc, char **argv)
{
	struct words words;
	int status;

	words_init(&words, argc, argv);
	status = command_run(ctl, &words);
	fflush(stdout);
	if (words.error[0])
		warnx("%s", words.error);
	return status;
}

static int run_batch(struct ctl *ctl, const char *path)
{
	struct textfile *file = textfile_open(path);
	int status;

	if (!file)
		err(CTL_USAGE, "%s", path);
	status = command_run_file(ctl, path, file);
	textfile_close(file);
	return status;
}

/* Returns the batch file's name, or NULL. */
static const char *read_options(struct ctl *ctl, int argc, char **argv)
{
	static const struct option options[] = {
		{ "batch", required_argument, NULL, 'b' },
		{ "check", no_argument, NULL, 'c' },
		{ "force", no_argument, NULL, 'f' },
		{ "help", no_argument, NULL, 'h' },
		{ "json", no_argument, NULL, 'j' },
		{ "netns", required_argument, NULL, 'n' },
		{ "pretty", no_argument, NULL, 'p' },
		{ "version", no_argument, NULL, 'V' },
		{}
	};
	const char *batch = NULL;

	for (;;) {
		switch (getopt_long_only(argc, argv, "+b:chjn:pV", options,
					 NULL)) {
		case -1:
			return batch;
		case 'b':
			batch = optarg;
			break;
		case 'c':
			ctl->check_only = true;
			break;
		case 'f':
			ctl->force = true;
			break;
		case 'h':
			exit(run_arguments(ctl, 0, argv));
		case 'j':
			ctl->json = true;
			break;
		case 'n':
			enter_netns(optarg);
			break;
		case 'p':
			ctl->pretty = true;
			break;
		case 'V':
			puts("rsvpctl " RSVP_DIAG_VERSION);
			exit(0);
		default:
			errx(CTL_USAGE, "try \"rsvpctl help\"");
		}
	}
}

int main(int argc, char **argv)
{
	struct ctl ctl = {};
	const char *batch = read_options(&ctl, argc, argv);
	int status;

	if (batch && optind < argc)
		errx(CTL_USAGE,
		     "unexpected \"%s\": -b takes the place of a command",
		     argv[optind]);
	if (batch)
		status = run_batch(&ctl, batch);
	else
		status = run_arguments(&ctl, argc - optind, argv + optind);
	if (fflush(stdout) || ferror(stdout))
		errx(CTL_FAILED, "cannot write to standard output");
	ctl.remind &= !status;
	exposure_warn(ctl.handle);
	ctl_finish(&ctl);
	return status;
}
