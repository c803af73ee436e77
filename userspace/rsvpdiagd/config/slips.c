// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/device_slips.h"
#include "base/devices.h"
#include "slips.h"

#define IF_MEANT \
	"; if the name has this sign, put a backslash before it, in double quotes"

static const char *const device_faults[] = {
	[SLIP_KEYWORD] = "not a keyword here, and no interface has this name",
	[SLIP_SEMICOLON] =
		"';' ends nothing here; leave it out, or put the name in quotes",
	[SLIP_PUNCTUATION] =
		"a list is written {a, b}, and there are no patterns; a name that has such punctuation goes in quotes",
	[SLIP_LIST] = "a list is written {a, b}" IF_MEANT,
	[SLIP_PATTERN] =
		"there are no wildcards, variables or negations" IF_MEANT,
};

static const char *cut_slip(const struct token *word)
{
	if (word->doubt != word->at + word->len)
		return NULL;
	if (*word->doubt == '#')
		return "'#' begins a comment; put a blank before it, or the word in quotes";
	return "'/*' begins a comment; put a blank before it, or the word in quotes";
}

/* @word with the start of the comment that cut it short */
static const char *uncut(const struct token *word)
{
	static char text[PATH_MAX];

	snprintf(text, sizeof(text), "%.*s", (int)strcspn(word->at, " \t\n,}"),
		 word->at);
	return text;
}

const char *text_slip(const struct token *value)
{
	if (!value->lost_backslash)
		return cut_slip(value);
	if (value->quote == '"')
		return "unknown escape; to keep the backslash, write two";
	return "\\\\ in single quotes may mean one backslash or two; use double quotes, and write each backslash twice";
}

const char *ifname_slip(const struct token *value, const char *const *not_names)
{
	struct device_word word = {
		.name = value->text,
		.written = value->at,
		.len = value->len,
		.quoted = value->quote,
		.escapes = value->quote == '"',
	};

	/* No device has a slash in its name. */
	if (cut_slip(value) && *value->doubt == '#' &&
	    (!device_find(value->text) || device_find(uncut(value))))
		return cut_slip(value);
	return device_faults[device_slip(&word, not_names)];
}

bool comment_follows_program(const struct token *value)
{
	if (cut_slip(value))
		return access(uncut(value), F_OK);
	return value->doubt &&
	       memchr(value->at, '\n', value->doubt - value->at);
}
