// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "names.h"

#include <stdio.h>
#include <string.h>

#include "base/device_slips.h"
#include "base/devices.h"
#include "batch.h"
#include "grammar/print.h"

/* What follows this is a name, however it looks. No name has a colon of its own. */
#define LITERAL "name:"

static const char *const slips[] = {
	[SLIP_KEYWORD] = "not a keyword here",
	[SLIP_SEMICOLON] = "';' ends nothing here",
	[SLIP_PUNCTUATION] = "punctuation makes no list or pattern here",
	[SLIP_LIST] = "one name cannot hold a list",
	[SLIP_PATTERN] = "there are no wildcards, variables or negations",
};

static bool accept_literal(const char **text)
{
	if (strncasecmp(*text, LITERAL, strlen(LITERAL)) != 0)
		return false;
	*text += strlen(LITERAL);
	return true;
}

/* A saved file tells what the kernel held, and must restore whatever devices exist. */
static int check_slip(struct words *words, struct device_word *word,
		      const char *const *not_names)
{
	struct batch *batch = batch_current();
	enum device_slip slip;
	char why[192];

	word->quoted = batch &&
		       script_was_quoted(batch->script, words->next - 1);
	slip = device_slip(word, not_names);
	if (!slip)
		return 0;
	snprintf(why, sizeof(why),
		 "%s, and no device has this name; if one will, write " LITERAL
		 "%.*s",
		 slips[slip], (int)word->len, word->written);
	words_bad_value(words, why);
	if (!batch || !script_is_saved(batch->script))
		return -EINVAL;
	batch_warn(words);
	return 0;
}

/* @not_names is NULL if the name is meant as it is. */
static int take_name(struct words *words, struct device_word *word,
		     const char *const *not_names, char name[IF_NAMESIZE])
{
	const char *fault = device_name_fault(word->name);

	if (fault)
		return words_bad_value(words, fault);
	snprintf(name, IF_NAMESIZE, "%s", word->name);
	return not_names ? check_slip(words, word, not_names) : 0;
}

int iif_read(struct words *words, bool as_is, char name[IF_NAMESIZE])
{
	struct device_word word = {};

	if (words_string(words, &word.name))
		return -EINVAL;
	as_is |= accept_literal(&word.name);
	word.written = word.name;
	word.len = strlen(word.name);
	return take_name(words, &word, as_is ? NULL : iif_not_names, name);
}

/* A name may hold a comma or be "off", so a backslash makes the next letter plain. */
static int read_member(struct words *words, const char **text,
		       struct rsvpdiag_device *device)
{
	bool as_is = accept_literal(text);
	/* One longer than a name, so that a name that is too long stays so. */
	char name[IF_NAMESIZE + 1] = "";
	struct device_word word = { .name = name,
				    .written = *text,
				    .escapes = true };
	const char *at = *text;

	for (size_t len = 0; *at && *at != ',' && len < IF_NAMESIZE; len++) {
		at += *at == '\\' && at[1];
		name[len] = *at++;
	}
	word.len = at - *text;
	*text = at;
	if (!as_is && word.len == strlen("off") && !strcasecmp(name, "off"))
		return words_bad_value(words, LIST_OFF_NOT_ALONE);
	return take_name(words, &word, as_is ? NULL : list_not_names,
			 device->name);
}

int device_list_read(struct words *words,
		     struct rsvpdiag_device devices[RSVP_DIAG_MAX_EARLY],
		     size_t *count)
{
	const char *text;

	if (words_accept(words, "off"))
		return 0;
	if (words_string(words, &text))
		return -EINVAL;
	do {
		if (*count == RSVP_DIAG_MAX_EARLY)
			return words_bad_value(words, LISTS_TOO_LONG);
		if (read_member(words, &text, &devices[(*count)++]))
			return -EINVAL;
	} while (*text++);
	return 0;
}

void device_list_print(const char *before,
		       const struct rsvpdiag_device *devices, size_t count)
{
	char word[2 * IF_NAMESIZE * RSVP_DIAG_MAX_EARLY], *end = word;

	for (size_t i = 0; i < count; i++) {
		const char *name = devices[i].name;

		if (i)
			*end++ = ',';
		if (!strcasecmp(name, "off"))
			*end++ = '\\';
		for (; *name; *end++ = *name++)
			if (*name == ',' || *name == '\\')
				*end++ = '\\';
	}
	*end = '\0';
	fputs(before, stdout);
	print_word(stdout, count ? word : "off");
}
