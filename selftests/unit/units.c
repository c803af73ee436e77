// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Numbers, tc's units, hex and prefixes. */
#include <arpa/inet.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/addr.h"
#include "base/hex.h"
#include "base/units.h"
#include "unit.h"

struct quantity {
	const char *text;
	double octets;
};

TEST(numbers_are_checked)
{
	static const char *const bad[] = {
		"",   "-1",    "+1",  " 1", "1 ",      "1x",
		"0x", "65536", "1.0", "a",  "0x10000", "18446744073709551617",
	};
	const char *const *text;
	uint32_t value;

	assert_true(number_parse("010", 65535, &value) && value == 10);
	assert_true(number_parse("0XfFfF", 65535, &value) && value == 65535);
	assert_true(number_parse("4294967295", UINT32_MAX, &value));
	assert_false(number_parse("4294967296", UINT32_MAX, &value));
	for (text = bad; text < END(bad); text++)
		assert_false(number_parse(*text, 65535, &value));
}

/* The values are those of tc(8), section PARAMETERS. */
TEST(units_are_those_of_tc)
{
	static const struct quantity rates[] = {
		{ "800", 100 },	       { "8bit", 1 },
		{ "64kbit", 8000 },    { "1.5MBIT", 187500 },
		{ "10gbit", 1.25e9 },  { "3bps", 3 },
		{ "2kbps", 2000 },     { "1mbps", 1e6 },
		{ "1kibit", 128 },     { "1mibps", 1048576 },
		{ "1e3kbit", 125000 }, { ".5kbps", 500 },
		{ "inf", INFINITY },
	};
	static const struct quantity sizes[] = {
		{ "1500", 1500 },	 { "9b", 9 },	    { "2k", 2048 },
		{ "1.5KB", 1536 },	 { "1m", 1048576 }, { "1kbit", 128 },
		{ "4gb", 4294967296.0 },
	};
	const struct quantity *quantity;
	double size;
	float rate;

	for (quantity = rates; quantity < END(rates); quantity++)
		assert_true(rate_parse(quantity->text, &rate) &&
			    rate == quantity->octets);
	for (quantity = sizes; quantity < END(sizes); quantity++)
		assert_true(size_parse(quantity->text, &size) &&
			    size == quantity->octets);
}

TEST(bad_quantities_are_refused)
{
	static const char *const bad[] = {
		"",	  "kbit", "-1",	  "nan", "1,5kbit", "1 kbit",
		"1kbits", "1e99", "0x10", ".",	 "1e",
	};
	const char *const *text;
	double size;
	float rate;

	for (text = bad; text < END(bad); text++) {
		assert_false(rate_parse(*text, &rate));
		assert_false(size_parse(*text, &size));
	}
}

TEST(quantities_print_for_people)
{
	char text[UNITS_TEXT_MAX];

	assert_string_equal(rate_format(0, text), "0bit");
	assert_string_equal(rate_format(6000, text), "48Kbit");
	assert_string_equal(rate_format(187500, text), "1.5Mbit");
	assert_string_equal(rate_format(1.25e10f, text), "100Gbit");
	assert_string_equal(rate_format(INFINITY, text), "inf");
	assert_string_equal(size_format(1500, text), "1500b");
	assert_string_equal(size_format(16384, text), "16Kb");
	assert_string_equal(size_format(0.5f, text), "0.5b");
}

TEST(any_float_reads_back)
{
	unsigned short seed[3] = { 1, 2, 3 };
	char text[UNITS_TEXT_MAX];
	float value, rate;
	uint32_t bits;
	double size;
	int i;

	for (i = 0; i < 50000; i++) {
		bits = nrand48(seed);
		memcpy(&value, &bits, sizeof(value));
		if (!isfinite(value))
			continue;
		assert_true(rate_parse(rate_format(value, text), &rate));
		assert_true(size_parse(size_format(value, text), &size));
		assert_true(rate == value && (float)size == value);
	}
}

TEST(hex_is_checked)
{
	uint8_t out[2];
	char text[5];

	assert_int_equal(hex_parse("0xaB:0f", out, 2), 2);
	assert_string_equal(hex_format(out, 2, text), "ab0f");
	assert_int_equal(hex_parse("abc", out, 2), -EINVAL);
	assert_int_equal(hex_parse("ag", out, 2), -EINVAL);
	assert_int_equal(hex_parse("ab:", out, 2), -EINVAL);
	assert_int_equal(hex_parse("010203", out, 2), -E2BIG);
}

TEST(ipv4_is_read_as_libc_reads_it)
{
	static const char letters[] = "0012569...../:";
	unsigned short seed[3] = { 4, 5, 6 };
	struct rsvpdiag_addr addr;
	int i, len, valid = 0;
	uint8_t expected[4];
	char text[12];

	for (i = 0; i < 300000; i++) {
		memset(text, 0, sizeof(text));
		for (len = 6 + i % 5; len >= 0; len--)
			text[len] = letters[nrand48(seed) % strlen(letters)];
		if (inet_pton(AF_INET, text, expected) != 1) {
			assert_false(addr_parse(text, &addr) && addr.len == 4);
			continue;
		}
		assert_true(addr_parse(text, &addr) && addr.len == 4);
		assert_memory_equal(addr.bytes, expected, 4);
		valid++;
	}
	assert_true(valid > 100);
}

TEST(prefixes_are_checked)
{
	static const char *const bad[] = {
		"10.0.0.1/8", "10.0.0.0/33", "::/129",	"10.0.0.0/",
		"10/8",	      "/8",	     "::1/127",
	};
	const char *const *text;
	struct rsvpdiag_addr addr;
	uint8_t len;

	assert_null(prefix_parse("10.128.0.0/9", &addr, &len));
	assert_true(addr.len == 4 && len == 9 && addr.bytes[1] == 128);
	assert_null(prefix_parse("::1", &addr, &len));
	assert_true(addr.len == 16 && len == 128);
	for (text = bad; text < END(bad); text++)
		assert_non_null(prefix_parse(*text, &addr, &len));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(numbers_are_checked),
		cmocka_unit_test(units_are_those_of_tc),
		cmocka_unit_test(bad_quantities_are_refused),
		cmocka_unit_test(quantities_print_for_people),
		cmocka_unit_test(any_float_reads_back),
		cmocka_unit_test(hex_is_checked),
		cmocka_unit_test(ipv4_is_read_as_libc_reads_it),
		cmocka_unit_test(prefixes_are_checked),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
