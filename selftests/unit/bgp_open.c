// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The OPEN message, with octets written from RFC 4271, 5492 and the draft. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

#include "base/hex.h"
#include "bgpdiag/open.h"

/* Version 4, AS 65002, hold time 90, identifier 192.0.2.2 */
#define FIXED "04fdea005ac0000202"

static struct bgp_open parsed;

/* Returns 0 or the error. */
static uint16_t parse(const char *body)
{
	struct bgp_notification problem;
	struct bgp_message message;
	uint8_t *start = message.bytes + BGP_HEADER_LEN;
	ssize_t len = hex_parse(body, start, BGP_MAX_DATA);

	assert_true(len >= 10);
	bgp_finish(&message, BGP_OPEN, start + len);
	return bgp_open_parse(&message, 239, &parsed, &problem) ? 0 :
								  problem.error;
}

static void fields_are_read(void **state)
{
	(void)state;
	assert_int_equal(parse(FIXED "00"), 0);
	assert_int_equal(parsed.as, 65002);
	assert_int_equal(parsed.hold_time, 90);
	assert_int_equal(parsed.router_id, 0xc0000202);
	assert_int_equal(parse(FIXED "0c0202630002064104fa56ea00"), 0);
	assert_int_equal(parsed.as, 4200000000);
	assert_true(parsed.capabilities[0x63]);
}

static void long_form_is_read(void **state)
{
	(void)state;
	assert_int_equal(parse(FIXED "ffff0009020006410400010000"), 0);
	assert_int_equal(parsed.as, 65536);
	assert_int_equal(parse(FIXED "ffff000a020006410400010000"), 0x0200);
}

static void bad_lengths_are_malformed(void **state)
{
	static const char *const bodies[] = {
		FIXED "01",	  FIXED "0000",		  FIXED "0102",
		FIXED "03020200", FIXED "03020101",	  FIXED "0402020101",
		FIXED "02ff00",	  FIXED "0602044102fdea",
	};

	(void)state;
	for (size_t i = 0; i < sizeof(bodies) / sizeof(*bodies); i++)
		assert_int_equal(parse(bodies[i]), 0x0200);
}

static void unknown_information_is_skipped(void **state)
{
	(void)state;
	assert_int_equal(parse(FIXED "11020fef0d07020104050409030002046869"),
			 0);
	assert_false(parsed.foreign_info);
	assert_true(parsed.info.has_flap);
	assert_int_equal(parsed.info.flap, 0x0504);
	assert_int_equal(parsed.info.description_len, 2);
	assert_memory_equal(parsed.info.description, "hi", 2);
}

static void foreign_contents_are_not_believed(void **state)
{
	static const char *const bodies[] = {
		FIXED "090207ef050104050400", /* a stray octet */
		FIXED "0a0208ef06010405040900", /* a length of 0 */
		FIXED "0a0208ef06010405040901", /* a length of 1 */
		FIXED "0a0208ef06010405040203", /* past the end */
		FIXED "090207ef050105050400", /* a flap of three octets */
	};

	(void)state;
	for (size_t i = 0; i < sizeof(bodies) / sizeof(*bodies); i++) {
		assert_int_equal(parse(bodies[i]), 0);
		assert_true(parsed.foreign_info);
		assert_false(parsed.info.has_flap);
	}
}

static void check_room(bool has_flap, size_t len, size_t room)
{
	struct bgp_open open = { .as = 4200000000 };
	struct bgp_notification problem;
	struct bgp_message message;

	open.info.has_flap = has_flap;
	open.info.description_len = len;
	bgp_open_build(&message, &open, 239);
	assert_in_range(message.bytes[28], 22, 254);
	assert_true(bgp_open_parse(&message, 239, &parsed, &problem));
	assert_int_equal(parsed.as, open.as);
	assert_true(parsed.capabilities[BGP_CAP_MULTIPROTOCOL]);
	assert_int_equal(parsed.capabilities[239], has_flap || len);
	assert_int_equal(parsed.info.has_flap, has_flap);
	assert_int_equal(parsed.info.description_len, len < room ? len : room);
}

static void only_the_description_yields(void **state)
{
	(void)state;
	for (size_t len = 0; len <= UINT8_MAX; len++) {
		check_room(true, len, BGP_DESCRIPTION_ROOM);
		check_room(false, len, BGP_DESCRIPTION_ROOM + 4);
	}
}

int main(void)
{
	const struct CMUnitTest open_tests[] = {
		cmocka_unit_test(fields_are_read),
		cmocka_unit_test(long_form_is_read),
		cmocka_unit_test(bad_lengths_are_malformed),
		cmocka_unit_test(unknown_information_is_skipped),
		cmocka_unit_test(foreign_contents_are_not_believed),
		cmocka_unit_test(only_the_description_yields),
	};

	return cmocka_run_group_tests(open_tests, NULL, NULL);
}
