// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/devices.h"
#include "batch.h"

int batch_run(struct ctl *ctl, const char *name, struct textfile *file,
	      command_fn *run)
{
	struct script *script = script_open(file);
	unsigned long waits = 0;
	struct words words;
	int status = 0;

	if (!script) {
		warn("%s", name);
		return CTL_FAILED;
	}
	ctl->in_script = true;
	while ((!status || ctl->force) && script_next(script, &words)) {
		/* Devices may have come and gone while we waited for input. */
		if (waits != textfile_waits(file))
			devices_forget();
		waits = textfile_waits(file);
		status = words.error[0]	  ? CTL_USAGE :
			 run(ctl, &words) ?:
					    status;
		/* Whoever feeds a pipe may be waiting for this output. */
		fflush(stdout);
		if (words.error[0])
			warnx("%s:%lu: %s", name, script_line_number(script),
			      words.error);
	}
	free(script);
	return status;
}
