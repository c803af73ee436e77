// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * RFC 2745 section 4.1, step 7 and SD1 to SD4. In IPv4 the bare request has 76
 * octets, EARLIER 24, the router's response 40, and IP and UDP 28.
 */
#include "sample.h"

/* 16 octets */
#define ROUTE "00101f01 00000002 c6120901 c6120801"

#define OWN(r_error)                                                   \
	TEXT("00282001 *4 c6120201 c6120102 c6120202 01%x3001e %s %s", \
	     r_error, TSPEC, STYLE)

static u8 errors_at(unsigned int mtu, const char *route)
{
	bool ipv4 = router.alen == RSVP_ALEN4;

	receive(MESSAGE(DREQ, ipv4 ? SESSION : SESSION6, ipv4 ? HOP : HOP6,
			DIAGNOSTIC(.mtu = mtu), route,
			ipv4 ? EARLIER : "003c2002 *56"));
	assert_int_not_equal(exchange.out.message.len, 0);
	return exchange.out.plan.errors;
}

TEST(step_7_to_the_octet)
{
	assert_int_equal(errors_at(168, ""), 0);
	assert_int_equal(errors_at(167, ""), 0x02);
	assert_int_equal(errors_at(168 + 16 + 4, ROUTE), 0);
	assert_int_equal(errors_at(168 + 16 + 3, ROUTE), 0x02);
}

/* 136 octets of request, responses of 60 and 76, and 48 of IP and UDP */
TEST(step_7_in_ipv6)
{
	use_router(1, RSVP_ALEN6);
	assert_int_equal(errors_at(320, ""), 0);
	assert_int_equal(errors_at(319, ""), 0x02);
	assert_int_equal(errors_at(320 + 8 + 16, "00081f02 *4"), 0);
	assert_int_equal(errors_at(320 + 8 + 15, "00081f02 *4"), 0x02);
}

TEST(step_7_counts_an_address_unless_there_is_no_path)
{
	router.can_forward = false;
	assert_int_equal(errors_at(168 + 16 + 3, ROUTE), 0x02);
	router.has_path = false;
	assert_int_equal(errors_at(152 + 16, ROUTE), 0x01);
	assert_int_equal(errors_at(152 + 15, ROUTE), 0x03);
	/* SD3 counts it all the same. */
	assert_int_equal(errors_at(128 + 16 + 4, ROUTE), 0x03);
	assert_int_equal(errors_at(128 + 16 + 3, ROUTE), 0x07);
}

TEST(step_7_comes_after_stripping)
{
	assert_int_equal(errors_at(168, "00408001 *60"), 0);
	assert_int_equal(errors_at(168, "0004c101"), 0x02);
}

TEST(sd1_and_sd2_return_earlier_responses)
{
	router.mtu = 180;
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.hop_count = 5, .offset = 100), EARLIER,
		       "0004c101", EARLIER);
	assert_sent(fragment, DREP, SESSION, HOP,
		    DIAGNOSTIC(.hop_count = 6, .flags = 1, .mtu = 180,
			       .offset = 100),
		    EARLIER, "0004c101", EARLIER);
	assert_sent_to(fragment, "c6120001", 40000);
	assert_sent(message, DREQ, SESSION, NEXT_HOP,
		    DIAGNOSTIC(.hop_count = 6, .mtu = 180, .offset = 148),
		    "0004c101", OWN(2));
	assert_sent_to(message, "c6120202", 0);
}

TEST(sd2_along_the_route)
{
	assert_int_equal(errors_at(164, ROUTE), 0x02);
	assert_sent(fragment, DREP, SESSION, HOP,
		    DIAGNOSTIC(.hop_count = 1, .flags = 1, .mtu = 164),
		    "00101f01 00000001 c6120901 c6120801", EARLIER);
	assert_sent_to(fragment, "c6120801", 0);
	assert_sent(message, DREQ, SESSION, NEXT_HOP,
		    DIAGNOSTIC(.hop_count = 1, .mtu = 164, .offset = 24),
		    "00141f01 00000003 c6120901 c6120801 c6120201", OWN(2));

	link_addr(router.denied, 8, 1, 4);
	assert_verdict(POLICY_DENIED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.mtu = 164), ROUTE, EARLIER);
}

TEST(sd2_sends_no_empty_fragment)
{
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.mtu = 143, .offset = 24));
	assert_int_equal(exchange.out.fragment.len, 0);
	assert_sent(message, DREQ, SESSION, NEXT_HOP,
		    DIAGNOSTIC(.hop_count = 1, .mtu = 143, .offset = 24),
		    OWN(2));
}

TEST(sd3_where_the_trace_ends)
{
	router.can_forward = false;
	assert_int_equal(errors_at(164, ROUTE), 0x02);
	assert_sent_to(fragment, "c6120801", 0);
	assert_sent(message, DREP, SESSION, HOP,
		    DIAGNOSTIC(.hop_count = 1, .mtu = 164, .offset = 24),
		    "00101f01 00000001 c6120901 c6120801", OWN(2));
	assert_sent_to(message, "c6120801", 0);
}

TEST(sd4_empties_the_route)
{
	assert_int_equal(errors_at(163, ROUTE), 0x06);
	assert_sent_to(fragment, "c6120801", 0);
	assert_sent(message, DREQ, SESSION, NEXT_HOP,
		    DIAGNOSTIC(.hop_count = 1, .mtu = 163, .offset = 24),
		    "000c1f01 00000001 c6120201", OWN(6));
}

TEST(sd4_where_the_trace_ends)
{
	router.can_forward = false;
	assert_int_equal(errors_at(163, ROUTE), 0x06);
	assert_sent_to(fragment, "c6120801", 0);
	assert_sent(message, DREP, SESSION, HOP,
		    DIAGNOSTIC(.hop_count = 1, .mtu = 163, .offset = 24),
		    EMPTY_ROUTE, OWN(6));
	assert_sent_to(message, "c6120001", 40000);
}

TEST(still_too_big_after_sd4_is_sent)
{
	assert_int_equal(errors_at(1, ""), 0x02);
	assert_int_equal(exchange.out.message.len, 76 + 40);
	assert_int_equal(errors_at(1, ROUTE), 0x06);
	assert_int_equal(exchange.out.message.len, 76 + 12 + 40);
}

TEST(offset_may_reach_65535)
{
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.mtu = 150, .offset = 65511), EARLIER);
	assert_sent(message, DREQ, SESSION, NEXT_HOP,
		    DIAGNOSTIC(.hop_count = 1, .mtu = 150, .offset = 65535),
		    OWN(2));
}

TEST(offset_past_65535_ends_the_trace)
{
	router.mtu = 100;
	assert_verdict(DREQ_ANSWERED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.mtu = 150, .offset = 65512), ROUTE, EARLIER);
	assert_int_equal(exchange.out.fragment.len, 0);
	assert_sent(message, DREP, SESSION, HOP,
		    DIAGNOSTIC(.hop_count = 1, .mtu = 150, .offset = 65512),
		    "00101f01 00000001 c6120901 c6120801", EARLIER, OWN(2));
}

/* A UDP payload has at most 65,507 octets in IPv4, and 65,527 in IPv6. */
TEST(too_long_for_a_datagram)
{
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.offset = 24), "ff6cc101 *65384");
	assert_int_equal(exchange.out.message.len, 65504);
	assert_verdict(TOO_LONG, DREQ, SESSION, HOP, DIAGNOSTIC(.offset = 24),
		       "ff70c101 *65388");
	assert_verdict(TOO_LONG, DREP, SESSION, HOP, DIAGNOSTIC(),
		       "000c1f01 00000000 c6120201", "ff8cc101 *65416");

	use_router(1, RSVP_ALEN6);
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION6, HOP6,
		       DIAGNOSTIC(.offset = 60), "ff20c101 *65308");
	assert_int_equal(exchange.out.message.len, 65524);
	assert_verdict(TOO_LONG, DREQ, SESSION6, HOP6, DIAGNOSTIC(.offset = 60),
		       "ff24c101 *65312");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROUTER_TEST(step_7_to_the_octet),
		ROUTER_TEST(step_7_in_ipv6),
		ROUTER_TEST(step_7_counts_an_address_unless_there_is_no_path),
		ROUTER_TEST(step_7_comes_after_stripping),
		ROUTER_TEST(sd1_and_sd2_return_earlier_responses),
		ROUTER_TEST(sd2_along_the_route),
		ROUTER_TEST(sd2_sends_no_empty_fragment),
		ROUTER_TEST(sd3_where_the_trace_ends),
		ROUTER_TEST(sd4_empties_the_route),
		ROUTER_TEST(sd4_where_the_trace_ends),
		ROUTER_TEST(still_too_big_after_sd4_is_sent),
		ROUTER_TEST(offset_may_reach_65535),
		ROUTER_TEST(offset_past_65535_ends_the_trace),
		ROUTER_TEST(too_long_for_a_datagram),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
