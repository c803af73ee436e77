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

static int run_line(struct ctl *ctl, struct words *words, command_fn *run)
{
	unsigned long line = script_line_number(current->script);
	int status;

	current->in_policy = true;
	status = words->error[0] ? CTL_USAGE : run(ctl, words);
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
		status = run_line(ctl, &words, run) ?: status;
	}
	return status;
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
