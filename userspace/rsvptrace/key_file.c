// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "key_file.h"

#include <err.h>
#include <stdlib.h>

#include "grammar/script.h"

/* More than this, and it is the wrong file. */
#define MAX_BAD_LINES 10

/**
 * struct reading - of one file
 * @choice: that is offered its paths
 * @name: of the file
 * @script: its lines
 * @keys: how many of them had one
 * @guesses: how many of those left a port to its default
 */
struct reading {
	struct choice *choice;
	const char *name;
	struct script *script;
	unsigned long keys;
	unsigned long guesses;
};

static void tell(const struct reading *reading, const char *text)
{
	warnx("%s:%lu: %s", reading->name, script_line_number(reading->script),
	      text);
}

/* A saved file has these too. Its reservations repeat the keys of its paths. */
static bool names_no_path(const struct words *words)
{
	struct words rest = *words;

	if (words_accept(&rest, "path"))
		return words_at(&rest, "flush");
	return words_at(&rest, "resv") || words_at(&rest, "config") ||
	       words_at(&rest, "policy");
}

static int read_line(struct reading *reading, struct words *words)
{
	struct choice *choice = reading->choice;
	static struct key_line line;
	struct place place;
	const char *why;

	if (names_no_path(words))
		return 0;
	if (key_line_take_place(words, &place) || key_line_read(words, &line))
		return -EINVAL;
	reading->keys++;
	if (!line.is_whole && !line.is_state &&
	    session_is_lsp(line.path.key.session))
		return words_fail(
			words,
			"the key is not whole: an LSP needs \"lsp-id\", and a P2MP one \"sub-group-id\"");
	if (!choice_wants(choice, &line.path, place.vrf))
		return 0;
	if (!line.is_whole && !line.is_state &&
	    reading->guesses++ < MAX_BAD_LINES)
		tell(reading,
		     "the key is not whole: assuming 0 for a missing \"port\" or \"sport\"");
	why = choice_add(choice, &line.path, &place,
			 line.is_state && choice->options->all);
	return why ? words_fail(words, "%s", why) : 0;
}

bool key_file_read(struct choice *choice, const char *name,
		   struct textfile *file)
{
	struct script *script = script_open(file);
	struct reading reading = { choice, name, script, 0, 0 };
	unsigned int bad_lines = 0;
	struct words words;

	if (!script) {
		warn("%s", name);
		return false;
	}
	while (bad_lines < MAX_BAD_LINES && script_next(script, &words)) {
		if (!words.error[0] && !read_line(&reading, &words))
			continue;
		tell(&reading, words.error);
		bad_lines++;
	}
	if (!reading.keys && !bad_lines)
		warnx("%s: there is no key in it", name);
	free(script);
	return !bad_lines;
}
