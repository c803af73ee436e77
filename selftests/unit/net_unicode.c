// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "unit.h"

#include "base/net_unicode.h"

#define assert_all(fault, ...) \
	check(fault, (const char *const[]){ __VA_ARGS__, NULL })

static void check(const char *expected, const char *const *texts)
{
	for (; *texts; texts++)
		assert_string_equal(net_unicode_fault(*texts) ?: "", expected);
}

TEST(text_passes)
{
	assert_all("", "", " ~", "a\tb\f", "one\r\ntwo\r\n", "\u00a0\u00e9",
		   "\u65e5\U0001f600", "a\ufeff", "\ue000", "\u05d0\u200f");
}

TEST(bad_utf8_is_refused)
{
	assert_all("not UTF-8", "\xff", "caf\xe9", "a\xc3", "\xc0\xaf",
		   "\xed\xa0\x80", "\xf4\x90\x80\x80");
}

TEST(controls_are_refused)
{
	assert_all("has a control character", "\x01", "a\x1b[2J", "\x1f",
		   "\x7f", "\xc2\x80", "\xc2\x85", "a\xc2\x9f");
	assert_all("begins with a byte-order mark", "\ufeff", "\ufeffa");
}

TEST(lines_end_in_cr_lf)
{
	assert_all("has a line end other than CR LF", "a\n", "a\r", "a\rb",
		   "\n\r", "\r\r\n", "\r\n\n", "\u2028", "\u2029");
}

TEST(unassigned_code_points_are_refused)
{
	assert_all("has an unassigned code point", "\u0378", "\U00050000",
		   "\ufdd0", "\ufffe", "\U0010ffff");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_passes),
		cmocka_unit_test(bad_utf8_is_refused),
		cmocka_unit_test(controls_are_refused),
		cmocka_unit_test(lines_end_in_cr_lf),
		cmocka_unit_test(unassigned_code_points_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
