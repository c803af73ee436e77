// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

#include "base/escape.h"

#define assert_escapes(text, expected) check(text, sizeof(text) - 1, expected)

static void check(const char *text, size_t len, const char *expected)
{
	char out[256];

	assert_string_equal(escape_text(out, sizeof(out), text, len), expected);
}

static void printable_text_is_kept(void **state)
{
	(void)state;
	assert_escapes("", "");
	assert_escapes(" link \"a\" 100% ~", " link \"a\" 100% ~");
	assert_escapes("\u00a0\u00e9\u0800\u65e5\U00010000\U0010ffff",
		       "\u00a0\u00e9\u0800\u65e5\U00010000\U0010ffff");
}

static void controls_are_escaped(void **state)
{
	(void)state;
	assert_escapes("a\0b\r\n", "a\\u'0000'b\\u'000D'\\u'000A'");
	assert_escapes("\x1b[2J\x1f\x7f", "\\u'001B'[2J\\u'001F'\\u'007F'");
	assert_escapes("\xc2\x80\xc2\x85\xc2\x9f",
		       "\\u'0080'\\u'0085'\\u'009F'");
	assert_escapes("\\u'000A'", "\\u'005C'u'000A'");
}

/* Unicode's Bidi_Control characters, and its two separators */
static void reordering_is_escaped(void **state)
{
	static const unsigned int codes[] = { 0x200e, 0x200f, 0x2028, 0x2029,
					      0x202a, 0x202b, 0x202c, 0x202d,
					      0x202e, 0x2066, 0x2067, 0x2068,
					      0x2069 };

	(void)state;
	assert_escapes("\xd8\x9c", "\\u'061C'");
	for (size_t i = 0; i < sizeof(codes) / sizeof(codes[0]); i++) {
		const char text[] = { '\xe2', 0x80 | (codes[i] >> 6 & 0x3f),
				      0x80 | (codes[i] & 0x3f) };
		char expected[16];

		snprintf(expected, sizeof(expected), "\\u'%X'", codes[i]);
		check(text, sizeof(text), expected);
	}
}

static void invalid_octets_are_escaped(void **state)
{
	(void)state;
	assert_escapes("caf\xe9!", "caf\\xE9!");
	assert_escapes("\x80\xff", "\\x80\\xFF");
	/* Overlong, a surrogate, beyond U+10FFFF, and cut short */
	assert_escapes("\xc0\x8a\xe0\x9f\xbf", "\\xC0\\x8A\\xE0\\x9F\\xBF");
	assert_escapes("\xed\xa0\x80", "\\xED\\xA0\\x80");
	assert_escapes("\xf4\x90\x80\x80", "\\xF4\\x90\\x80\\x80");
	check("\xe6\x97\xa5", 2, "\\xE6\\x97");
}

static void output_is_cut_between_characters(void **state)
{
	char out[ESCAPED_SIZE(2)];

	(void)state;
	assert_string_equal(escape_text(out, 1, "a", 1), "");
	assert_string_equal(escape_text(out, 3, "a\xc3\xa9", 3), "a");
	assert_string_equal(escape_text(out, sizeof(out) - 1, "\n\n", 2),
			    "\\u'000A'");
	assert_string_equal(escape_text(out, sizeof(out), "\n\n", 2),
			    "\\u'000A'\\u'000A'");
}

static void quotes_cannot_be_closed(void **state)
{
	char text[64];
	FILE *out = fmemopen(text, sizeof(text), "w");

	(void)state;
	escape_print_quoted(out, "a\" value 7");
	fclose(out);
	assert_string_equal(text, "\"a\\u'0022' value 7\"");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(printable_text_is_kept),
		cmocka_unit_test(controls_are_escaped),
		cmocka_unit_test(reordering_is_escaped),
		cmocka_unit_test(invalid_octets_are_escaped),
		cmocka_unit_test(output_is_cut_between_characters),
		cmocka_unit_test(quotes_cannot_be_closed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
