// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Words to objects and back. The octets are written out from RFC 2205
 * appendix A, RFC 2210 section 3, RFC 2746 section 2.3.1, RFC 3209
 * section 4.6 and RFC 4875 section 19.
 */
#include "base/hex.h"
#include "proto/identity.h"
#include "proto/stored.h"
#include "round_trip.h"
#include "unit.h"

#define KEY "session 192.0.2.9 port 5004 sender 192.0.2.1 sport 4000"
#define SESSION "000c0101c00002091100138c"
#define FILTER "000c0a01c000020100000fa0"
#define V6_9 "20010db8000000000000000000000009"
#define V6_1 "20010db8000000000000000000000001"
/* 125000, 16384 and 250000 as floats, then 64 and 1500 */
#define BUCKET_WORDS "rate 1mbit burst 16kb peak 2mbit min 64 max 1500"
#define BUCKET "7f00000547f42400468000004874240000000040000005dc"

static struct state_store store;
static struct rsvpdiag_path path;
static struct rsvpdiag_resv resv;

static struct words *words_of(const char *text)
{
	static char copy[512];

	snprintf(copy, sizeof(copy), "%s", text);
	return split(copy);
}

static void parse_path(const char *text)
{
	unsigned int flags = 0;

	assert_int_equal(read_path(words_of(text), &store, &path, &flags), 0);
}

static void parse_resv(const char *text)
{
	struct rsvpdiag_key key;
	unsigned int flags = 0;

	assert_int_equal(read_resv(words_of(text), &store, &key, &resv, &flags),
			 0);
}

static void assert_octets(const void *data, size_t len, const char *expected)
{
	char text[512];

	assert_string_equal(hex_format(data, len, text), expected);
}

static void assert_key(const char *text, const char *session,
		       const char *sender)
{
	parse_path(text);
	assert_octets(path.key.session, rsvpdiag_object_len(path.key.session),
		      session);
	assert_octets(path.key.sender, rsvpdiag_object_len(path.key.sender),
		      sender);
	assert_true(path_round_trips(&path));
}

static void assert_path(const char *text, const char *objects)
{
	parse_path(text);
	assert_octets(path.objects, path.objects_len, objects);
}

static void assert_resv(const char *text, const char *objects)
{
	parse_resv(text);
	assert_octets(resv.objects, resv.objects_len, objects);
}

TEST(keys)
{
	assert_key(KEY, SESSION, "000c0b01c000020100000fa0");
	assert_key("SESSION 2001:db8::9 PORT 1 Proto TCP sender 2001:db8::1",
		   "00180102" V6_9 "06000001", "00180b02" V6_1 "00000000");
	assert_key(
		"session 192.0.2.9 tunnel-id 258 ext-id 192.0.2.1 sender 192.0.2.1 lsp-id 3",
		"00100107c000020900000102c0000201", "000c0b07c000020100000003");
	assert_key("session 192.0.2.9 ext-id 7 tunnel-id 1 sender 192.0.2.1",
		   "00100107c00002090000000100000007",
		   "000c0b07c000020100000000");
	assert_key(
		"session 2001:db8::9 tunnel-id 1 ext-id 2001:db8::1 sender 2001:db8::1 lsp-id 2",
		"00280108" V6_9 "00000001" V6_1, "00180b08" V6_1 "00000002");
	assert_key(
		"session p2mp-id 900 tunnel-id 7 ext-id 192.0.2.1 sender 192.0.2.1 lsp-id 3 sub-group-id 2",
		"0010010d0000038400000007c0000201",
		"00140b0cc000020100000003c000020100000002");
	assert_key(
		"session p2mp-id 0.0.1.0 tunnel-id 7 ext-id 2001:db8::1 sender 2001:db8::1 lsp-id 3 sub-group-id 2 sub-group-origin 2001:db8::9",
		"001c010e0000010000000007" V6_1,
		"002c0b0d" V6_1 "00000003" V6_9 "00000002");
	assert_key("session hex 000401c8 sender hex 000c0b04c0000201deadbeef",
		   "000401c8", "000c0b04c0000201deadbeef");
}

TEST(path_objects)
{
	assert_path(KEY, "");
	assert_path(KEY " tspec " BUCKET_WORDS,
		    "00240c020000000701000006" BUCKET);
	assert_path(
		KEY " tspec burst 1 rate 8 max 40",
		"00240c0200000007010000067f0000053f8000003f8000007f8000000000002800000028");
	assert_path(KEY " tunnel sender 192.0.2.1 sport 4000",
		    "001cc000" SESSION FILTER);
}

TEST(resv_objects)
{
	assert_resv(KEY " oif if1 style ff", "000808010000000a" FILTER);
	assert_resv(KEY " oif if1 style se", "0008080100000012" FILTER);
	assert_resv(KEY " oif if1 object 000808010000000a",
		    "000808010000000a" FILTER);
	assert_resv(KEY " oif if1 style ff filter none", "000808010000000a");
	assert_resv(KEY " oif if1 style se object 00040ac8",
		    "000808010000001200040ac8");
	assert_resv(KEY " oif if1 style se filter 192.0.2.2 lsp-id 1",
		    "0008080100000012000c0a07c000020200000001");
	assert_resv(KEY
		    " oif if1 style wf flowspec controlled-load " BUCKET_WORDS,
		    "0008080100000011002409020000000705000006" BUCKET);
	assert_resv(KEY " oif if1 style none flowspec guaranteed " BUCKET_WORDS
			" rspec 2mbit slack 16",
		    "003009020000000a02000009" BUCKET
		    "820000024874240000000010");
}

/* Set a few octets to values that tend to matter. */
static void damage(void *data, size_t len, unsigned short *seed)
{
	static const u8 telling[] = { 0,  1,  2,    5,	  7,	8,   9,
				      10, 12, 0x7f, 0x80, 0xc0, 0xff };
	long count = 1 + nrand48(seed) % 3;

	while (count--)
		((u8 *)data)[nrand48(seed) % len] =
			telling[nrand48(seed) % sizeof(telling)];
}

TEST(any_path_reads_back)
{
	unsigned short seed[3] = { 2, 7, 45 };
	int tried = 0;

	while (tried < 5000) {
		parse_path(KEY " tunnel sender ::1 tspec " BUCKET_WORDS
			       " object 00240c020000000701000006" BUCKET);
		damage(store.objects, store.objects_len, seed);
		damage(store.flow.session + 2, 4, seed);
		if (rsvp_stored_error(RSVP_PATH_STATE, path.objects,
				      path.objects_len))
			continue;
		assert_true(path_round_trips(&path));
		tried++;
	}
}

TEST(any_resv_reads_back)
{
	unsigned short seed[3] = { 2, 7, 46 };
	int tried = 0;

	while (tried < 5000) {
		parse_resv(KEY
			   " oif if1 style ff flowspec guaranteed " BUCKET_WORDS
			   " rspec 1 slack 1 object 00080d0100000011");
		damage(store.objects, store.objects_len, seed);
		if (rsvp_stored_error(RSVP_RESV_STATE, resv.objects,
				      resv.objects_len))
			continue;
		assert_true(resv_round_trips(&resv));
		tried++;
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(keys),
		cmocka_unit_test(path_objects),
		cmocka_unit_test(resv_objects),
		cmocka_unit_test(any_path_reads_back),
		cmocka_unit_test(any_resv_reads_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
