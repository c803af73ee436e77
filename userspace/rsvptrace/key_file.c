// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "key_file.h"

#include <err.h>
#include <stdlib.h>

#include "grammar/script.h"

/* More than this, and it is the wrong file. */
#define MAX_BAD_LINES 10

/* A saved file has these too. Its reservations repeat the keys of its paths. */
static bool names_no_path(const struct words *words)
{
	struct words rest = *words;

	if (words_accept(&rest, "path"))
		return words_at(&rest, "flush");
	return words_at(&rest, "resv") || words_at(&rest, "config") ||
	       words_at(&rest, "policy");
}

static int read_line(struct choice *choice, struct words *words)
{
	static struct key_line line;
	struct place place;
	const char *why;

	if (names_no_path(words))
		return 0;
	if (key_line_take_place(words, &place) || key_line_read(words, &line))
		return -EINVAL;
	if (!line.is_whole && !line.is_state &&
	    session_is_lsp(line.path.key.session))
		return words_fail(
			words,
			"the key is not whole: an LSP needs \"lsp-id\", and a P2MP one \"sub-group-id\"");
	if (!choice_wants(choice, &line.path, place.vrf))
		return 0;
	why = choice_add(choice, &line.path, &place,
			 line.is_state && choice->options->all);
	return why ? words_fail(words, "%s", why) : 0;
}

bool key_file_read(struct choice *choice, const char *name,
		   struct textfile *file)
{
	struct script *script = script_open(file);
	unsigned int bad_lines = 0;
	struct words words;

	if (!script) {
		warn("%s", name);
		return false;
	}
	while (bad_lines < MAX_BAD_LINES && script_next(script, &words)) {
		if (!words.error[0] && !read_line(choice, &words))
			continue;
		warnx("%s:%lu: %s", name, script_line_number(script),
		      words.error);
		bad_lines++;
	}
	free(script);
	return !bad_lines;
}
