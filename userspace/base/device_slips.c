// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <ctype.h>
#include <string.h>

#include "base/device_slips.h"
#include "base/devices.h"

const char *const iif_not_names[] = { "any", "all", NULL };
const char *const list_not_names[] = { "any", "all", "on", "yes", "true", NULL };

static enum device_slip plain_slip(char c)
{
	if (isalnum((unsigned char)c) || strchr("._-:/", c))
		return SLIP_NONE;
	return c == ';' ? SLIP_SEMICOLON : SLIP_PUNCTUATION;
}

static enum device_slip quoted_slip(char c, bool is_first, bool is_last)
{
	if (strchr(",|[]{}", c) || (c == ';' && !is_last))
		return SLIP_LIST;
	if (strchr("*?$", c) || (c == '!' && is_first) || (c == '+' && is_last))
		return SLIP_PATTERN;
	return SLIP_NONE;
}

enum device_slip device_slip(const struct device_word *word,
			     const char *const *not_names)
{
	enum device_slip slip = SLIP_NONE;

	for (; *not_names; not_names++) {
		if (word->len == strlen(*not_names) &&
		    !strncasecmp(word->written, *not_names, word->len))
			slip = SLIP_KEYWORD;
	}
	for (size_t i = 0; i < word->len && !slip; i++) {
		char c = word->written[i];

		if (c == '\\' && word->escapes)
			i++;
		else if (word->quoted)
			slip = quoted_slip(c, !i, i == word->len - 1);
		else
			slip = plain_slip(c);
	}
	return slip && !device_find(word->name) ? slip : SLIP_NONE;
}
