// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/devices.h"
#include "batch.h"

static struct batch *current;

struct batch *batch_current(void)
{
	return current;
}

void batch_warn(struct words *words)
{
	if (!current->quiet)
		warnx("%s:%lu: warning: %s", current->name,
		      script_line_number(current->script), words->error);
	words->error[0] = '\0';
}

void batch_before_push(struct ctl *ctl)
{
	if (current && current->may_queue)
		queue_add(&current->queue, ctl->handle,
			  script_line_number(current->script));
}

/* A line that ends in "help" may only print that. */
static bool is_push(const struct words *words)
{
	char **word = words->next;

	return words->end - word > 2 &&
	       (same_word(word[0], "path") || same_word(word[0], "resv")) &&
	       (same_word(word[1], "add") || same_word(word[1], "replace")) &&
	       !word_is_help(words->end[-1]);
}

static int flush_queue(struct ctl *ctl)
{
	int err = queue_flush(&current->queue, ctl->handle), status;
	struct words words;

	if (!err)
		return 0;
	status = ctl_result(ctl, &words, err);
	warnx("%s:%lu: %s", current->name, current->queue.failed_line,
	      words.error);
	return status;
}

/* The lines that wait come before anything else that is done or said. */
static int run_line(struct ctl *ctl, struct words *words, command_fn *run)
{
	unsigned long line = script_line_number(current->script);
	int status, earlier = current->may_queue ? 0 : flush_queue(ctl);

	if (earlier)
		return earlier;
	current->in_policy = true;
	status = words->error[0] ? CTL_USAGE : run(ctl, words);
	if (current->may_queue) {
		if (!status && !current->queue.failed_line)
			return 0;
		earlier = flush_queue(ctl);
		if (earlier)
			return earlier;
	}
	if (status && current->in_policy && !current->bad_policy_line)
		current->bad_policy_line = line;
	/* Whoever feeds a pipe may be waiting for this output. */
	fflush(stdout);
	if (words->error[0])
		warnx("%s:%lu: %s", current->name, line, words->error);
	return status;
}

static int run_lines(struct ctl *ctl, struct textfile *file, command_fn *run)
{
	unsigned long waits = 0;
	struct words words;
	int status = 0;

	while ((!status || ctl->force) &&
	       script_next(current->script, &words)) {
		/* Devices may have come and gone while we waited for input. */
		if (waits != textfile_waits(file))
			devices_forget();
		waits = textfile_waits(file);
		/* Whoever feeds a pipe may be waiting for the line's effect. */
		current->may_queue = !waits && !ctl->force && !ctl->restoring &&
				     is_push(&words);
		status = run_line(ctl, &words, run) ?: status;
	}
	return flush_queue(ctl) ?: status;
}

/* With part of its policy missing, the responder might answer everyone. */
static int enable_if_safe(struct ctl *ctl)
{
	struct rsvpdiag_config on = {
		.fields = RSVPDIAG_CONFIG_ENABLE,
		.enable = true,
	};
	struct words words = {};
	int status;

	if (current->bad_policy_line) {
		warnx("%s:%lu: the responder was not turned on, as the policy may lack this line",
		      current->name, current->bad_policy_line);
		return 0;
	}
	status = ctl_connect(ctl, &words);
	if (!status)
		status = ctl_result(ctl, &words,
				    rsvpdiag_config_set(ctl->handle, &on));
	if (status)
		warnx("%s: %s", current->name, words.error);
	return status;
}

int batch_run(struct ctl *ctl, const char *name, struct textfile *file,
	      command_fn *run)
{
	struct batch batch = { .script = script_open(file),
			       .name = name,
			       .quiet = ctl->quiet };
	struct batch *outer = current;
	int status;

	if (!batch.script) {
		warn("%s", name);
		return CTL_FAILED;
	}
	ctl->in_script = true;
	current = &batch;
	status = run_lines(ctl, file, run);
	if (batch.enable_waits)
		status = enable_if_safe(ctl) ?: status;
	current = outer;
	if (outer)
		outer->in_policy = batch.bad_policy_line;
	free(batch.script);
	return status;
}
