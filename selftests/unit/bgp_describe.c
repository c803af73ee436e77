// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What the log makes of a NOTIFICATION. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

#include "base/hex.h"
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

#define MARKER "ffffffffffffffffffffffffffffffff"
#define BAD ", cut or malformed data "

/* Frees @json. */
static void assert_prints(void (*print)(const json_t *), json_t *json,
			  const char *expected)
{
	FILE *real = stdout;
	char text[512] = "";

	stdout = fmemopen(text, sizeof(text), "w");
	print(json);
	fclose(stdout);
	stdout = real;
	json_decref(json);
	assert_string_equal(text, expected);
}

/* @body is the code, subcode and Data. @words that end in BAD go on in hex. */
static void assert_words(const char *body, const char *words)
{
	struct cause cause = {};
	uint8_t octets[128];
	char expected[512];
	ssize_t len = hex_parse(body, octets, sizeof(octets));
	json_t *json;

	assert_true(len >= 2);
	bgp_notification_set(&cause.notification, get_be16(octets), octets + 2,
			     len - 2);
	json = describe_cause(&cause);
	assert_string_equal(string_at(json, "data"), body + 4);
	sprintf(expected, "%s%s", words, strstr(words, BAD) ? body + 4 : "");
	assert_prints(print_cause_data, json, expected);
}

static void header_errors(void **state)
{
	(void)state;
	assert_words("0101ff", ", data ff");
	assert_words("01021001", ", message length 4097");
	assert_words("010210", BAD);
	assert_words("0102100100", BAD);
	assert_words("010309", ", message type 9 (Unknown)");
	assert_words("01030900", BAD);
}

static void open_errors(void **state)
{
	(void)state;
	assert_words("02010004", ", supports version 4");
	assert_words("02010400", BAD);
	assert_words("020104", BAD);
	assert_words("0202fbf4", ", AS 64500");
	assert_words("0202fa56ea00", ", AS 4200000000");
	assert_words("0202fa56ea", ", data fa56ea");
	assert_words("0203c0000201", ", router ID 192.0.2.1");
	assert_words("0204010178", ", parameter type 1");
	assert_words("0204010278", ", data 010278");
	assert_words("02060002", ", hold time 2 s");
	assert_words("020b03", ", role Customer");
	assert_words("020b090101", ", role Route Server");
	assert_words("020b0901", ", data 0901");
}

static void unsupported_capabilities(void **state)
{
	(void)state;
	assert_words("0207", "");
	assert_words(
		"02070104000200800600",
		", wants Multiprotocol for IPv6 VPN unicast, wants Extended Message");
	assert_words("0207010400070063",
		     ", wants Multiprotocol for AFI 7 SAFI 99");
	assert_words("0207010400010001",
		     ", lists our Multiprotocol for IPv4 unicast");
	assert_words("020745080001010300020103",
		     ", wants ADD-PATH for IPv4 unicast + IPv6 unicast");
	assert_words("02070506000100800002",
		     ", wants Extended Next Hop for IPv4 VPN unicast");
	assert_words("02074006007800010180",
		     ", wants Graceful Restart for IPv4 unicast");
	assert_words("0207090104ef0100",
		     ", wants Role Peer, lists capability 239");
	assert_words("0207460001040019", ", wants Enhanced Route Refresh" BAD);
	assert_words("02070103001946", BAD);
	/* A whole parameter is not Route Refresh, whose code is also 2. */
	assert_words("02070206010400190046", BAD);
}

static void update_errors(void **state)
{
	(void)state;
	assert_words(
		"0302406300",
		", attribute 99 (Unknown), flags 0x40 (well-known transitive), length 0");
	assert_words("030303", ", attribute 3 (NEXT_HOP)");
	assert_words("03030003", BAD);
	assert_words(
		"0304e0010100",
		", attribute 1 (ORIGIN), flags 0xe0 (optional transitive partial), length 1, value 00");
	assert_words(
		"0305400303c00002",
		", attribute 3 (NEXT_HOP), flags 0x40 (well-known transitive), length 3, value c00002");
	assert_words(
		"030640010105",
		", attribute 1 (ORIGIN), flags 0x40 (well-known transitive), length 1, value 05");
	assert_words(
		"0308400304e0000001",
		", attribute 3 (NEXT_HOP), flags 0x40 (well-known transitive), length 4, value e0000001, next hop 224.0.0.1");
	assert_words(
		"0309900f0003000285",
		", attribute 15 (MP_UNREACH_NLRI), flags 0x90 (optional non-transitive), length 3, value 000285, IPv6 flowspec");
	assert_words(
		"0309d008010000",
		", attribute 8 (COMMUNITIES), flags 0xd0 (optional transitive), length 256" BAD);
	assert_words("0309900f00", BAD);
	assert_words("03064001010500", BAD);
	/* Without its flags, this NEXT_HOP is no MULTI_EXIT_DISC. */
	assert_words("03080304c0000201", BAD);
	assert_words(
		"030b40020107",
		", attribute 2 (AS_PATH), flags 0x40 (well-known transitive), length 1, value 07");
	assert_words("030b40020207", ", data 40020207");
}

static void fsm_errors(void **state)
{
	(void)state;
	assert_words("050301", ", message type 1 (OPEN)");
	assert_words("05037768617421", ", text \"what!\"");
	assert_words("05030100", ", text \"\\u'0001'\\u'0000'\"" BAD);
}

static void ceases(void **state)
{
	(void)state;
	assert_words("0601000280ffffffff",
		     ", IPv6 VPN unicast, limit 4294967295");
	assert_words("06010001010005dc", BAD);
	assert_words("0601746f6f20626967", ", text \"too big\"" BAD);
	assert_words("0602036869", BAD);
	assert_words("0602016869", ", shutdown message \"h\"" BAD);
	assert_words("06040268c3", ", shutdown message \"h\\xC3\"" BAD);
	assert_words("0602406261636b20", ", text \"@back \"" BAD);
	assert_says(0x0602, " a length that is a printable one",
		    "shutdown_message", "a length that is a printable one");
}

static void hard_resets(void **state)
{
	(void)state;
	assert_words("06090400", ", for 4/0 (Hold Timer Expired)");
	assert_words("0609040001",
		     ", for 4/0 (Hold Timer Expired), data 040001");
	assert_words(
		"06090601000101000005dc",
		", for 6/1 (Cease: Maximum Number of Prefixes Reached), IPv4 unicast, limit 1500");
	assert_words(
		"0609060100",
		", for 6/1 (Cease: Maximum Number of Prefixes Reached)" BAD);
	assert_words("060906090602", ", for 6/9 (Cease: Hard Reset)" BAD);
	assert_words("060906", BAD);
	assert_words("06097265736574", ", text \"reset\"" BAD);
}

static void route_refresh_errors(void **state)
{
	(void)state;
	assert_words("0701" MARKER "0018050002010100",
		     ", IPv6 unicast, message length 24, subtype 1");
	assert_words("0701" MARKER "001605000202", ", message length 22");
	assert_words("0701" MARKER "0018050002", ", message length 24" BAD);
	assert_words("0701" MARKER "001304", BAD);
	assert_words("07010002010100", BAD);
}

static void assert_offer(const char *hex, const char *words)
{
	struct capability_list list;
	json_t *json = json_object();

	list.len = hex_parse(hex, list.bytes, sizeof(list.bytes));
	describe_speaker(json, 1, &(struct session_info){}, &list);
	assert_prints(print_speaker, json, words);
}

static void open_contents(void **state)
{
	(void)state;
	assert_offer(
		"0200090100f000",
		"capabilities 2 (Route Refresh) 9 (Role Provider) 240, router ID 0.0.0.1");
	assert_offer(
		"010400190046010400020001",
		"capabilities 1 (Multiprotocol), offers L2VPN EVPN + IPv6 unicast, router ID 0.0.0.1");
	assert_offer(
		"010400010002010440040048",
		"capabilities 1 (Multiprotocol), no family in common: offers only IPv4 multicast + BGP-LS-VPN, router ID 0.0.0.1");
	assert_offer(
		"0104000100010103000201",
		"capabilities 1 (Multiprotocol) 1 (malformed Multiprotocol), offers IPv4 unicast, router ID 0.0.0.1");
}

int main(void)
{
	const struct CMUnitTest describe_tests[] = {
		cmocka_unit_test(every_error_has_names),
		cmocka_unit_test(fsm_data_is_empty_a_type_or_text),
		cmocka_unit_test(shutdown_message_must_fit),
		cmocka_unit_test(hard_reset_is_unwrapped),
		cmocka_unit_test(longest_text_is_whole),
		cmocka_unit_test(header_errors),
		cmocka_unit_test(open_errors),
		cmocka_unit_test(unsupported_capabilities),
		cmocka_unit_test(update_errors),
		cmocka_unit_test(fsm_errors),
		cmocka_unit_test(ceases),
		cmocka_unit_test(hard_resets),
		cmocka_unit_test(route_refresh_errors),
		cmocka_unit_test(open_contents),
	};

	return cmocka_run_group_tests(describe_tests, NULL, NULL);
}
