// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <ctype.h>
#include <string.h>

#include "base/json.h"
#include "text.h"

static const char variable[] =
	"${...} is not expanded here; put it in single quotes";

/* Each step passes one piece of text, or stays on it and says what is wrong. */
struct scanner {
	const char *text;
	char *at;
	char *outermost_brace;
	unsigned int depth;
};

static bool at_pair(const struct scanner *scanner, const char *pair)
{
	return !strncmp(scanner->at, pair, 2);
}

static bool at_word_start(const struct scanner *scanner)
{
	return scanner->at == scanner->text ||
	       strchr(" \t\n={}(),\"'", scanner->at[-1]);
}

static void blank_until(struct scanner *scanner, const char *end)
{
	for (; scanner->at < end; scanner->at++) {
		if (*scanner->at != '\n')
			*scanner->at = ' ';
	}
}

static const char *pass_block_comment(struct scanner *scanner)
{
	const char *end = strstr(scanner->at + 2, "*/");

	if (!end)
		return "the comment is not closed";
	blank_until(scanner, end + 2);
	return NULL;
}

static const char *pass_string(struct scanner *scanner)
{
	const char *start = scanner->at;
	char quote = *scanner->at++;

	for (; *scanner->at != quote; scanner->at++) {
		if (quote == '"' && at_pair(scanner, "${"))
			return variable;
		if (*scanner->at == '\\')
			scanner->at++;
		if (!*scanner->at || *scanner->at == '\n')
			return "the quotation is not closed on its line";
	}
	if (!is_utf8(start, scanner->at - start))
		return "the text is not UTF-8; save the file as UTF-8";
	scanner->at++;
	return NULL;
}

static const char *pass_character(struct scanner *scanner)
{
	unsigned char c = *scanner->at;

	if (at_pair(scanner, "${"))
		return variable;
	if (c == '*' || (c == '+' && !at_pair(scanner, "+=")))
		return "'*' and '+' must be in quotes";
	if (!isascii(c))
		return "a character outside ASCII must be in plain quotes";
	if (c == '}' && !scanner->depth--)
		return "'}' closes nothing";
	if (c == '{' && !scanner->depth++)
		scanner->outermost_brace = scanner->at;
	scanner->at++;
	return NULL;
}

static const char *step(struct scanner *scanner)
{
	if (*scanner->at == '#' ||
	    (at_pair(scanner, "//") && at_word_start(scanner))) {
		blank_until(scanner, strchrnul(scanner->at, '\n'));
		return NULL;
	}
	if (at_pair(scanner, "/*"))
		return pass_block_comment(scanner);
	if (*scanner->at == '"' || *scanner->at == '\'')
		return pass_string(scanner);
	return pass_character(scanner);
}

const char *config_text_prepare(char *text, int *line)
{
	struct scanner scanner = { .text = text, .at = text };
	const char *fault = NULL;

	while (!fault && *scanner.at)
		fault = step(&scanner);
	if (!fault && scanner.depth) {
		fault = "'{' is never closed";
		scanner.at = scanner.outermost_brace;
	}
	for (*line = 1; text < scanner.at; text++)
		*line += *text == '\n';
	return fault;
}
