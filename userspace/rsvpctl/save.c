// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl save and rsvpctl restore. */
#include <err.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "base/devices.h"
#include "batch.h"
#include "grammar/print.h"
#include "names.h"
#include "undo.h"

/* What is in front of a command that names a device that no longer exists */
#define GONE "# device gone: "

const char save_help[] =
	"Usage: rsvpctl save > FILE\n"
	"\n"
	"Print all state, the policy and the settings as commands that \"restore\" and\n"
	"-b read. State on a device that has gone is printed as a comment.\n";

const char restore_help[] =
	"Usage: rsvpctl [-force] restore FILE\n"
	"\n"
	"Run the commands in FILE; - is standard input. If one fails, nothing changes.\n"
	"With -force, those that fail are skipped instead, but after a bad policy line\n"
	"the responder is not turned on. State that FILE does not name stays: to drop\n"
	"it, begin FILE with \"path flush\".\n";

static bool is_gone(uint32_t index)
{
	return index && !device_exists(index);
}

/* The kernel keeps state whose device has gone, but would not take it back. */
static int save_entry(const struct rsvpdiag_entry *entry,
		      void *arg __attribute__((unused)))
{
	struct rsvpdiag_path path = entry->path;
	bool vrf_gone = is_gone(path.key.vrf);
	bool iif_gone = is_gone(path.iif);
	size_t i;

	if (iif_gone)
		path.iif = 0;
	fputs(vrf_gone ? GONE "path replace " : "path replace ", stdout);
	print_path(stdout, &path);
	if (iif_gone)
		print_device(stdout, " " GONE "iif", entry->path.iif);
	putchar('\n');
	for (i = 0; i < entry->n_resvs; i++) {
		if (vrf_gone || is_gone(entry->resvs[i].oif))
			fputs(GONE, stdout);
		fputs("resv replace ", stdout);
		print_keyed_resv(stdout, &path.key, &entry->resvs[i], NULL);
		putchar('\n');
	}
	return 0;
}

/* The responder comes on last, when policy and state are in place. */
static int save_all(struct rsvpdiag *handle,
		    const struct rsvpdiag_config *config)
{
	struct rsvpdiag_stats stats;
	int err = rsvpdiag_stats_get(handle, &stats);

	if (err)
		return err;
	printf(SCRIPT_FORMAT_COMMENT "%d\n", SCRIPT_FORMAT);
	/* The limit may have been lowered below what is held. */
	printf("config set max-paths %u\n", stats.paths > config->max_paths ?
						    stats.paths :
						    config->max_paths);
	err = rsvpdiag_dump(handle, NULL, save_entry, NULL);
	if (err)
		return err;
	fputs("policy set ", stdout);
	print_policy(config, " \\\n\t");
	fputs("\nconfig set ", stdout);
	print_config(config, " ");
	/* Older versions do not know these words, so their absence stands for "off". */
	if (config->n_early)
		device_list_print(" early ", config->early, config->n_early);
	if (config->n_prefetch)
		device_list_print(" prefetch ", config->prefetch,
				  config->n_prefetch);
	putchar('\n');
	return 0;
}

int save_command(struct ctl *ctl, struct words *words)
{
	struct rsvpdiag_config config;

	return ctl_get_config(ctl, words, &config) ?:
		       ctl_result(ctl, words, save_all(ctl->handle, &config));
}

/* A file to restore: its name, its contents, and what runs each command */
struct saved {
	const char *name;
	char *text;
	command_fn *run;
};

static int run_text(struct ctl *ctl, const struct saved *saved)
{
	struct textfile *file = textfile_open_memory(saved->text,
						     strlen(saved->text));
	int status;

	if (!file) {
		warn("%s", saved->name);
		return CTL_FAILED;
	}
	ctl->restoring = true;
	status = batch_run(ctl, saved->name, file, saved->run);
	ctl->restoring = false;
	textfile_close(file);
	return status;
}

static int run_or_roll_back(struct ctl *ctl, struct words *words,
			    const struct saved *saved)
{
	struct undo undo = { .handle = ctl->handle };
	sigset_t stops, previous;
	int status;

	/* Not even an interrupt may leave half of the file applied. */
	sigemptyset(&stops);
	sigaddset(&stops, SIGHUP);
	sigaddset(&stops, SIGINT);
	sigaddset(&stops, SIGPIPE);
	sigaddset(&stops, SIGTERM);
	sigprocmask(SIG_BLOCK, &stops, &previous);
	ctl->undo = &undo;
	status = run_text(ctl, saved);
	ctl->undo = NULL;
	if (status && undo_roll_back(&undo))
		words_set_error(words, "not all earlier lines were undone: %s",
				undo.error);
	else if (status)
		words_set_error(words, "nothing was restored");
	undo_free(&undo);
	sigprocmask(SIG_SETMASK, &previous, NULL);
	return status;
}

static int restore_text(struct ctl *ctl, struct words *words,
			const struct saved *saved)
{
	struct ctl checker = { .check_only = true,
			       .quiet = !ctl->check_only,
			       .force = ctl->force };
	int status = 0;

	if (ctl->check_only || !ctl->force)
		status = run_text(&checker, saved);
	if (status) {
		words_set_error(words, "nothing was restored");
		return status;
	}
	status = ctl_connect(ctl, words);
	if (status)
		return status;
	return ctl->force ? run_text(ctl, saved) :
			    run_or_roll_back(ctl, words, saved);
}

int restore_command(struct ctl *ctl, struct words *words, command_fn *run)
{
	struct saved saved = { .run = run };
	char error[TEXTFILE_ERROR_MAX];
	int status;

	if (!words_left(words))
		return words_unexpected(words, "a file's name, or \"-\"");
	saved.name = *words->next++;
	if (words_expect_end(words))
		return -EINVAL;
	if (ctl->check_only && ctl->in_script)
		return 0;
	/* It is read twice, and may be a pipe. */
	saved.text = textfile_read(saved.name, SIZE_MAX, error);
	if (!saved.text)
		return words_fail(words, "%s", error);
	status = restore_text(ctl, words, &saved);
	free(saved.text);
	return status;
}
