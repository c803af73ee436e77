// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Command lines and batch files. The input is checked as a file of commands.
 * If it is also objects that state may hold, they must survive "save".
 */
#include <assert.h>

#include "../unit/round_trip.h"
#include "fuzzer.h"
#include "proto/stored.h"
#include "rsvpctl/commands.h"

static void check_script(const uint8_t *data, size_t size)
{
	struct textfile *file = textfile_open_memory(data, size);
	struct ctl ctl = { .check_only = true, .force = true };
	FILE *real_stdout = stdout, *real_stderr = stderr;
	size_t len, i;
	char *text;
	int status;

	stdout = open_memstream(&text, &len);
	stderr = stdout;
	status = command_run_file(&ctl, "input", file);
	fclose(stdout);
	stdout = real_stdout;
	stderr = real_stderr;

	assert(!ctl.handle);
	assert(status == 0 || (status == CTL_USAGE && strstr(text, "input:")));
	/* No word reaches the terminal unescaped. */
	for (i = 0; i < len; i++)
		assert(text[i] == '\n' || (text[i] >= ' ' && text[i] <= '~'));
	free(text);
	textfile_close(file);
}

static void check_objects(const void *objects, size_t size)
{
	static const struct rsvpdiag_addr addr = { 4, { 192, 0, 2, 1 } };
	struct flow flow;
	struct rsvpdiag_path path = {
		.key = { .session = flow.session, .sender = flow.sender },
		.objects = objects,
		.objects_len = size,
	};
	struct rsvpdiag_resv resv = { .objects = objects, .objects_len = size };

	rsvpdiag_build_session(flow.session, &addr, 0, 0);
	rsvpdiag_build_sender(flow.sender, &addr, 0);
	if (!rsvp_stored_error(RSVP_PATH_STATE, objects, size))
		assert(path_round_trips(&path));
	if (!rsvp_stored_error(RSVP_RESV_STATE, objects, size))
		assert(resv_round_trips(&resv));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	check_script(data, size);
	check_objects(data, size);
	return 0;
}
