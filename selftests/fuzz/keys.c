// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Files for "rsvptrace --from". */
#include <assert.h>
#include <stdlib.h>

#include "fuzzer.h"
#include "rsvptrace/key_file.h"

/* What is printed of a target reads back as that target. */
static void check_round_trip(const struct choice *from,
			     const struct target *target)
{
	struct choice choice = { .options = from->options,
				 .operands = from->operands };
	struct textfile *file;
	char *text;
	size_t len;
	FILE *out = open_memstream(&text, &len);

	target_print_key(out, target);
	fputs(" lih 1", out);
	fclose(out);
	file = textfile_open_memory(text, len);
	assert(key_file_read(&choice, "printed", file));
	assert(object_equal(target_session(*choice.targets.items),
			    target_session(target)));
	assert(object_equal(target_sender(*choice.targets.items),
			    target_sender(target)));
	assert(target_same_net(*choice.targets.items, target));
	targets_free(&choice.targets);
	textfile_close(file);
	free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct options options = { .all = true, .from = "input" };
	static const struct operands operands;
	struct choice choice = { .options = &options, .operands = &operands };
	struct textfile *file = textfile_open_memory(data, size);
	FILE *real_stderr = stderr;
	char *text;
	size_t len;
	bool is_good;

	stderr = open_memstream(&text, &len);
	is_good = key_file_read(&choice, "input", file);
	fclose(stderr);
	stderr = real_stderr;
	assert((is_good && !len) || strstr(text, "input:"));
	for (size_t i = 0; i < len; i++)
		assert(text[i] == '\n' || (text[i] >= ' ' && text[i] <= '~'));

	targets_sort(&choice.targets);
	if (choice.targets.count)
		check_round_trip(&choice, *choice.targets.items);
	targets_free(&choice.targets);
	free(text);
	textfile_close(file);
	return 0;
}
