// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Files of commands. Blanks part words, '#' at the start of a word begins a
 * comment, and '\' at the end of a line continues the command. A word may be in
 * single quotes, or in double ones, where \", \\ and \xHH are escapes.
 */
#include <stdlib.h>
#include <string.h>

#include "base/hex.h"
#include "grammar/script.h"

/* Twice what a policy of the most rules needs */
#define MAX_WORDS (8 * RSVP_DIAG_MAX_RULES)

/**
 * struct script - the command that is being read
 * @file: the input
 * @line_number: where the command starts
 * @continued: its last line ended with a backslash
 * @saved: "save" wrote the file
 * @fatal: the rest of the file cannot be read either
 * @error: what is wrong with it, or NULL
 * @argc: its words so far
 * @argv: the words
 * @quoted: which of them were in quotes
 * @free: where the next line goes in @text
 * @text: its lines
 */
struct script {
	struct textfile *file;
	unsigned long line_number;
	bool continued;
	bool saved;
	bool fatal;
	const char *error;
	int argc;
	char *argv[MAX_WORDS];
	bool quoted[MAX_WORDS];
	char *free;
	char text[TEXTFILE_MAX_LINE + 1];
};

/* Control characters other than these stay in the word, and show in errors. */
static bool is_blank(char letter)
{
	return letter == ' ' || letter == '\t' || letter == '\f' ||
	       letter == '\v';
}

/* Words are short: strspn() and strcspn() took a quarter of a load's instructions. */
static char *skip_blanks(char *text)
{
	while ((unsigned char)*text <= ' ' && is_blank(*text))
		text++;
	return text;
}

static char *skip_word(char *text)
{
	for (;; text++) {
		while ((unsigned char)*text > ' ')
			text++;
		if (!*text || is_blank(*text))
			return text;
	}
}

/* Read what follows a backslash in double quotes. */
static const char *read_escape(const char *next, char *letter)
{
	int high = *next == 'x' ? hex_digit(next[1]) : -1;
	int low = high < 0 ? -1 : hex_digit(next[2]);

	if (low >= 0 && (high || low)) {
		*letter = high << 4 | low;
		return next + 3;
	}
	if (*next != '"' && *next != '\\')
		return next;
	*letter = *next;
	return next + 1;
}

/* Unquote in place the word at @out, and return what follows it. */
static char *read_quoted(struct script *script, char *out)
{
	char *next = out, quote = *next++, letter;

	while (*next && *next != quote) {
		letter = *next++;
		if (letter == '\\' && quote == '"')
			next += read_escape(next, &letter) - next;
		*out++ = letter;
	}
	if (!*next)
		script->error = "a quote is not closed";
	else if (*++next && !is_blank(*next))
		script->error = "a closing quote is not followed by a blank";
	*out = '\0';
	return skip_word(next);
}

static char *keep_line(struct script *script, const char *line)
{
	size_t len = strlen(line);
	char *copy;

	if (script->free - script->text + len > (size_t)TEXTFILE_MAX_LINE) {
		/* Make room to read on, and so find where the command ends. */
		script->error = "the command is too long";
		script->argc = 0;
		script->free = script->text;
	}
	copy = memcpy(script->free, line, len + 1);
	script->free += len + 1;
	return copy;
}

/* Take a backslash off the last word, which is not in quotes. */
static void note_continuation(struct script *script)
{
	char *word = script->argv[script->argc - 1];
	char *last = word + strlen(word) - 1;

	script->continued = *last == '\\';
	if (!script->continued)
		return;
	*last = '\0';
	script->argc -= last == word;
}

static void split_line(struct script *script, const char *line)
{
	char *next = skip_blanks(keep_line(script, line));
	int argc = script->argc;
	bool plain = false;

	for (; *next && *next != '#'; next = skip_blanks(next)) {
		if (argc == MAX_WORDS) {
			script->error = "the command is too long";
			argc = 0;
		}
		plain = *next != '"' && *next != '\'';
		script->quoted[argc] = !plain;
		script->argv[argc++] = next;
		next = plain ? skip_word(next) : read_quoted(script, next);
		if (*next)
			*next++ = '\0';
	}
	script->argc = argc;
	script->continued = false;
	if (plain)
		note_continuation(script);
}

/* The number in the comment with which "save" begins, or 0 for any other line */
static unsigned long format_of(const char *line)
{
	const size_t len = strlen(SCRIPT_FORMAT_COMMENT);

	if (*line != '#' || strncasecmp(line, SCRIPT_FORMAT_COMMENT, len) != 0)
		return 0;
	return strtoul(line + len, NULL, 10);
}

static void give_up(struct script *script, const char *why)
{
	script->error = why;
	script->fatal = true;
	script->line_number = textfile_line_number(script->file);
}

/* False at the end of the file. Otherwise there are words or an error. */
static bool read_command(struct script *script)
{
	char *line;

	script->argc = 0;
	script->free = script->text;
	script->error = NULL;
	while ((line = textfile_line(script->file))) {
		if (!script->continued)
			script->line_number =
				textfile_line_number(script->file);
		script->saved |= format_of(line) != 0;
		if (format_of(line) > SCRIPT_FORMAT) {
			give_up(script,
				"saved in a newer format than this version reads");
			return true;
		}
		/* Skip a comment line, even inside a continued command. */
		if (*skip_blanks(line) == '#')
			continue;
		split_line(script, line);
		if (!script->continued && (script->argc || script->error))
			return true;
	}
	if (textfile_error(script->file))
		give_up(script, textfile_error(script->file));
	else if (script->continued)
		give_up(script, "the file ends in the middle of a command");
	return script->error;
}

struct script *script_open(struct textfile *file)
{
	struct script *script = calloc(1, sizeof(*script));

	if (script)
		script->file = file;
	return script;
}

bool script_next(struct script *script, struct words *words)
{
	if (script->fatal || !read_command(script))
		return false;
	words_init(words, script->error ? 0 : script->argc, script->argv);
	if (script->error)
		words_set_error(words, "%s", script->error);
	return true;
}

bool script_is_saved(const struct script *script)
{
	return script->saved;
}

bool script_was_quoted(const struct script *script, char *const *word)
{
	return script->quoted[word - script->argv];
}

unsigned long script_line_number(const struct script *script)
{
	return script->line_number;
}
