// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>
#include <errno.h>
#include <rsvpdiag_user_error.h>
#include <string.h>

/* Laid out from RFC 5284 section 3 */
/* clang-format off */
static const uint8_t wire[] = {
	0, 32, 194, 1,
	0x00, 0x00, 0x7e, 0xd9,
	7, 5, 0x12, 0x34,
	'f', 'a', 'u', 'l', 't', 0, 0, 0,
	1, 4, 0xaa, 0xbb,
	2, 8, 1, 2, 3, 0, 0, 0,
};

/* clang-format on */

static const struct rsvpdiag_user_error sample = {
	.enterprise = 32473,
	.sub_org = 7,
	.value = 0x1234,
	.description = "fault",
	.description_len = 5,
	.subobjects = wire + 20,
	.subobjects_len = 12,
};

static void encodes_as_the_rfc_draws(void **state)
{
	const struct rsvpdiag_subobject padded = { 2, "\1\2\3", 3 };
	const struct rsvpdiag_user_error bare = {};
	uint8_t out[sizeof(wire) + 1];

	(void)state;
	memset(out, 0xff, sizeof(out));
	assert_int_equal(rsvpdiag_user_error_encode(&sample, out + 1, 32), 32);
	assert_memory_equal(out + 1, wire, 32);
	assert_int_equal(rsvpdiag_subobject_encode(&padded, out, 8), 8);
	assert_memory_equal(out, wire + 24, 8);
	assert_int_equal(rsvpdiag_user_error_encode(&bare, out, 12), 12);
	assert_memory_equal(out, "\0\x0c\xc2\1\0\0\0\0\0\0\0\0", 12);
}

static void decodes_at_any_alignment(void **state)
{
	uint8_t in[sizeof(wire) + 9] = {};
	struct rsvpdiag_subobject subobject;
	struct rsvpdiag_user_error error;
	size_t offset = 0;

	(void)state;
	memcpy(in + 1, wire, sizeof(wire));
	assert_int_equal(rsvpdiag_user_error_decode(&error, in + 1, 40, NULL),
			 32);
	assert_int_equal(error.enterprise, 32473);
	assert_int_equal(error.sub_org, 7);
	assert_int_equal(error.value, 0x1234);
	assert_int_equal(error.description_len, 5);
	assert_memory_equal(error.description, "fault", 5);

	assert_true(rsvpdiag_subobject_next(&error, &offset, &subobject));
	assert_int_equal(subobject.type, 1);
	assert_int_equal(subobject.len, 2);
	assert_memory_equal(subobject.contents, "\xaa\xbb", 2);
	assert_true(rsvpdiag_subobject_next(&error, &offset, &subobject));
	assert_int_equal(subobject.len, 6);
	assert_false(rsvpdiag_subobject_next(&error, &offset, &subobject));
}

static void check_refused(size_t at, uint8_t octet, int code, const char *why)
{
	struct rsvpdiag_user_error error = { .value = 99 };
	uint8_t in[sizeof(wire)];
	const char *reason = "";

	memcpy(in, wire, sizeof(in));
	in[at] = octet;
	assert_int_equal(rsvpdiag_user_error_decode(&error, in, sizeof(in),
						    &reason),
			 code);
	assert_non_null(strstr(reason, why));
	assert_int_equal(error.value, 99);
}

static void bad_objects_are_refused(void **state)
{
	struct rsvpdiag_user_error error;

	(void)state;
	check_refused(2, 6, -ENOMSG, "not a");
	check_refused(3, 2, -ENOMSG, "not a");
	check_refused(1, 8, -EBADMSG, "SPEC length");
	check_refused(1, 30, -EBADMSG, "SPEC length");
	check_refused(1, 36, -EBADMSG, "SPEC length");
	check_refused(9, 21, -EBADMSG, "description");
	check_refused(21, 0, -EBADMSG, "subobject");
	check_refused(21, 2, -EBADMSG, "subobject");
	check_refused(25, 6, -EBADMSG, "subobject");
	check_refused(25, 12, -EBADMSG, "subobject");
	for (size_t len = 0; len < sizeof(wire); len++)
		assert_int_equal(rsvpdiag_user_error_decode(&error, wire, len,
							    NULL),
				 -EBADMSG);
}

static void limits_are_exact(void **state)
{
	static uint8_t fours[UINT16_MAX], out[2 * UINT16_MAX];
	struct rsvpdiag_subobject subobject = { 1, fours, 250 };
	struct rsvpdiag_user_error error = { .description = (char *)fours,
					     .description_len = 255,
					     .subobjects = fours };

	(void)state;
	memset(fours, 4, sizeof(fours));
	assert_int_equal(rsvpdiag_subobject_encode(&subobject, out, 252), 252);
	assert_int_equal(rsvpdiag_subobject_encode(&subobject, out, 251),
			 -ENOBUFS);
	subobject.len++;
	assert_int_equal(rsvpdiag_subobject_encode(&subobject, out, 256),
			 -EMSGSIZE);

	assert_int_equal(rsvpdiag_user_error_encode(&error, out, 268), 268);
	assert_int_equal(rsvpdiag_user_error_encode(&error, out, 267),
			 -ENOBUFS);
	error.subobjects_len = 6;
	assert_int_equal(rsvpdiag_user_error_encode(&error, out, sizeof(out)),
			 -EINVAL);
	error.subobjects_len = 65532 - 268;
	assert_int_equal(rsvpdiag_user_error_encode(&error, out, sizeof(out)),
			 65532);
	error.subobjects_len += 4;
	assert_int_equal(rsvpdiag_user_error_encode(&error, out, sizeof(out)),
			 -EMSGSIZE);
	error.subobjects_len = 0;
	error.description_len++;
	assert_int_equal(rsvpdiag_user_error_encode(&error, out, sizeof(out)),
			 -EMSGSIZE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(encodes_as_the_rfc_draws),
		cmocka_unit_test(decodes_at_any_alignment),
		cmocka_unit_test(bad_objects_are_refused),
		cmocka_unit_test(limits_are_exact),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
