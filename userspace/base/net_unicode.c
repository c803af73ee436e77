// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "base/net_unicode.h"

#include <locale.h>
#include <stdbool.h>
#include <string.h>
#include <wctype.h>

#include "base/escape.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define LINE_SEPARATOR 0x2028
#define PARAGRAPH_SEPARATOR 0x2029

static bool is_noncharacter(uint32_t code)
{
	return (code >= 0xfdd0 && code <= 0xfdef) || (code & 0xfffe) == 0xfffe;
}

/* The C library calls every assigned character but the controls printable. */
static bool is_assigned(uint32_t code)
{
	locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
	bool assigned;

	if (!unicode)
		return !is_noncharacter(code);
	assigned = iswprint_l(code, unicode);
	freelocale(unicode);
	return assigned;
}

static const char *character_fault(uint32_t code)
{
	if (code == '\t' || code == '\f' || (code >= ' ' && code <= '~'))
		return NULL;
	if (code == '\r' || code == '\n' || code == LINE_SEPARATOR ||
	    code == PARAGRAPH_SEPARATOR)
		return "has a line end other than CR LF";
	if (code <= 0x9f)
		return "has a control character";
	return is_assigned(code) ? NULL : "has an unassigned code point";
}

const char *net_unicode_fault(const char *text)
{
	const char *end = strchr(text, '\0'), *fault = NULL;

	if (!strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		return "begins with a byte-order mark";
	while (!fault && text < end) {
		uint32_t code;
		size_t len = utf8_decode((const void *)text, end - text, &code);

		if (!len)
			return "not UTF-8";
		if (code == '\r' && text[1] == '\n')
			len++;
		else
			fault = character_fault(code);
		text += len;
	}
	return fault;
}
