// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What the log makes of a NOTIFICATION. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

#include "bgpdiag/describe.h"

#define assert_says(error, data, key, expected) \
	check(error, data, sizeof(data) - 1, key, expected)

static void check(uint16_t error, const char *data, size_t len, const char *key,
		  const char *expected)
{
	struct cause cause = {};
	json_t *json;

	bgp_notification_set(&cause.notification, error, data, len);
	json = describe_cause(&cause);
	if (expected)
		assert_string_equal(string_at(json, key) ?: "none", expected);
	else
		assert_null(json_object_get(json, key));
	json_decref(json);
}

static void every_error_has_names(void **state)
{
	(void)state;
	assert_says(0x030b, "", "subcode_name", "Malformed AS_PATH");
	assert_says(0x0400, "", "code_name", "Hold Timer Expired");
	assert_says(0x0208, "", "subcode_name", "Unknown");
	assert_says(0xffff, "", "code_name", "Unknown");
	assert_says(0x06ff, "", "subcode_name", "Unknown");
}

static void fsm_data_is_empty_a_type_or_text(void **state)
{
	(void)state;
	assert_says(0x0501, "", "message_name", NULL);
	assert_says(0x0501, "", "text", NULL);
	assert_says(0x0501, "\5", "message_name", "ROUTE-REFRESH");
	assert_says(0x0501, "\377", "message_name", "Unknown");
	assert_says(0x0502, "not\nnow", "text", "not\\u'000A'now");
}

static void shutdown_message_must_fit(void **state)
{
	(void)state;
	assert_says(0x0602, "\2hi", "shutdown_message", "hi");
	assert_says(0x0604, "\2h\377", "shutdown_message", "h\\xFF");
	assert_says(0x0602, "\3hi", "shutdown_message", NULL);
	assert_says(0x0602, "\3hi", "data", "036869");
	assert_says(0x0603, "\2hi", "shutdown_message", NULL);
}

static void hard_reset_is_unwrapped(void **state)
{
	(void)state;
	assert_says(0x0609, "\6\2\2hi", "shutdown_message", "hi");
	assert_says(0x0609, "\6", "reason", NULL);
}

static void longest_text_is_whole(void **state)
{
	struct cause cause = { .notification = { 0x0501, BGP_MAX_DATA, {} } };
	json_t *json = describe_cause(&cause);

	(void)state;
	assert_int_equal(strlen(string_at(json, "text")), 8 * BGP_MAX_DATA);
	json_decref(json);
}

int main(void)
{
	const struct CMUnitTest describe_tests[] = {
		cmocka_unit_test(every_error_has_names),
		cmocka_unit_test(fsm_data_is_empty_a_type_or_text),
		cmocka_unit_test(shutdown_message_must_fit),
		cmocka_unit_test(hard_reset_is_unwrapped),
		cmocka_unit_test(longest_text_is_whole),
	};

	return cmocka_run_group_tests(describe_tests, NULL, NULL);
}
