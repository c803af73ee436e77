// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The reader of text files. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/textfile.h"
#include "unit.h"

#define assert_reads(data, expected) check(data, sizeof(data) - 1, expected)

/* @expected has "|" after each line, then any error and its line's number. */
static void check(const char *data, size_t len, const char *expected)
{
	struct textfile *file = textfile_open_memory(data, len);
	char *got, *line;
	FILE *out = open_memstream(&got, &len);

	while ((line = textfile_line(file)))
		fprintf(out, "%.8s|", line);
	if (textfile_error(file))
		fprintf(out, "%.13s@%lu", textfile_error(file),
			textfile_line_number(file));
	fclose(out);
	assert_string_equal(got, expected);
	free(got);
	textfile_close(file);
}

TEST(any_line_end)
{
	assert_reads("", "");
	assert_reads("a", "a|");
	assert_reads("a\n\nb\n", "a||b|");
	assert_reads("a\r\n\r\nb", "a||b|");
	assert_reads("a\r\rb\r", "a||b|");
	assert_reads("a\r\n\x1a", "a||");
}

TEST(any_unicode_encoding)
{
	assert_reads("\xef\xbb\xbfx\n\xef\xbb\xbfy", "x|y|");
	assert_reads("\xff\xfex\0\r\0\n\0\xe9\0", "x|\xc3\xa9|");
	assert_reads("\xfe\xff\0x\0\n\0y", "x|y|");
	assert_reads("x\0\n\0y\0", "x|y|");
	assert_reads("\0x\0\n\0y", "x|y|");
	assert_reads("\xff\xfe\0\0x\0\0\0", "x|");
	assert_reads("\0\0\xfe\xff\0\0\0x", "x|");
	assert_reads("x\xc2\xa0y\xc2\xa9", "x y\xc2\xa9|");
}

TEST(damage_is_named_with_its_line)
{
	assert_reads("one\nt\0o\n", "one|a NUL byte: t@2");
	assert_reads("\xff\xfex\0\n\0y", "x|damaged UTF-1@2");
	assert_reads("\xff\xfex\0\n\0\0\xdcy\0", "x|damaged UTF-1@2");
}

TEST(lines_are_limited)
{
	static char data[TEXTFILE_MAX_LINE + 2];

	memset(data, 'x', sizeof(data));
	check(data, sizeof(data) - 1, "the line is l@1");
	data[TEXTFILE_MAX_LINE] = '\n';
	check(data, sizeof(data), "xxxxxxxx|x|");
}

/* Shifting them puts a CRLF and a surrogate pair across each kind of seam. */
TEST(lines_survive_refills)
{
	static const char line[] = "\x3d\xd8\x00\xde\r\0\n";
	static char data[2 * sizeof(line) + 20000 * sizeof(line)] = "\xff\xfe";
	struct textfile *file;
	size_t shift, i;
	char *next;

	for (shift = 0; shift < sizeof(line) / 2; shift++) {
		next = data + 2;
		for (i = 0; i < shift; i++)
			next = mempcpy(next, "\xff\xfe", 2);
		for (i = 0; i < 20000; i++)
			next = mempcpy(next, line, sizeof(line));
		file = textfile_open_memory(data, next - data);
		for (i = 0; (next = textfile_line(file)); i++)
			assert_string_equal(next, "\xf0\x9f\x98\x80");
		assert_int_equal(i, 20000);
		textfile_close(file);
	}
}

TEST(whole_files_report_their_name)
{
	char error[TEXTFILE_ERROR_MAX];

	assert_null(textfile_read("no/such", 100, error));
	assert_string_equal(error, "no/such: No such file or directory");
	assert_null(textfile_read("Makefile", 10, error));
	assert_string_equal(error, "Makefile:1: the file is too long");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_line_end),
		cmocka_unit_test(any_unicode_encoding),
		cmocka_unit_test(damage_is_named_with_its_line),
		cmocka_unit_test(lines_are_limited),
		cmocka_unit_test(lines_survive_refills),
		cmocka_unit_test(whole_files_report_their_name),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
