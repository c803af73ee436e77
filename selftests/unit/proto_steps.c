// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* RFC 2745 section 4.1, steps 1 to 10, and section 4.2. */
#include "proto/edit.h"
#include "sample.h"

/* Router 1's response up to its objects, with 16 octets of them */
#define OWN "00282001 00000000 c6120201 c6120102 c6120202 0103001e"

/* Where the D-TTL is, in the answer to a request with EARLIER alone */
#define STATUS_OFFSET (76 + 24 + 20)

static const u8 *status(void)
{
	return (const u8 *)exchange.out.message.data + STATUS_OFFSET;
}

TEST(request_goes_on_to_the_last_hop)
{
	exchange.packet.ttl = 2;
	assert_verdict(DREQ_TO_LAST_HOP, DREQ, SESSION, HOP, DIAGNOSTIC(),
		       "00048001");
	assert_sent(message, DREQ, SESSION, HOP, DIAGNOSTIC(), "00048001");
	assert_sent_to(message, "c6120002", 0);
	assert_int_equal(exchange.out.message.ttl, 1);

	exchange.packet.ttl = 1;
	assert_verdict(TTL_EXPIRED, DREQ, SESSION, HOP, DIAGNOSTIC());
}

TEST(last_hop_response_or_offset_starts_the_trace)
{
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.last_hop = "c6120201"));
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP, DIAGNOSTIC(),
		       EARLIER);
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.offset = 24));
}

static u8 d_ttl(u8 send_ttl, u8 ip_ttl)
{
	exchange.packet.ttl = ip_ttl;
	assert_verdict(DREQ_FORWARDED, TEXT("1008 0000 %02x00 0000", send_ttl),
		       SESSION, HOP, DIAGNOSTIC(), EARLIER);
	return status()[0];
}

TEST(send_ttl_may_be_the_largest)
{
	struct rsvp_header header = { .version_flags = 0x10,
				      .type = RSVP_MSG_DREQ };

	rsvp_seal(&(struct rsvp_msg){ .header = &header,
				      .len = sizeof(header) },
		  255, RSVP_ALEN4);
	assert_octets(&header, sizeof(header), "1008f0ee ff000008");
}

TEST(step_1_d_ttl)
{
	assert_int_equal(d_ttl(64, 64), 1);
	assert_int_equal(d_ttl(64, 61), 4);
	assert_int_equal(d_ttl(255, 1), 255);
	assert_int_equal(d_ttl(255, 0), 255);
	assert_int_equal(d_ttl(64, 65), 0);
	assert_int_equal(d_ttl(1, 255), 0);
}

/* RFC 5905 figure 4: 1970 began at 0x83aa7e80, and era 1 begins in 2036. */
TEST(step_2_ntp_time)
{
	assert_int_equal(ntohl(rsvp_ntp_time(0, 0)), 0x7e800000);
	assert_int_equal(ntohl(rsvp_ntp_time(0, 15258)), 0x7e800000);
	assert_int_equal(ntohl(rsvp_ntp_time(0, 15259)), 0x7e800001);
	assert_int_equal(ntohl(rsvp_ntp_time(1, 500000000)), 0x7e818000);
	assert_int_equal(ntohl(rsvp_ntp_time(2085978495, 999999999)),
			 0xffffffff);
	assert_int_equal(ntohl(rsvp_ntp_time(2085978496, 0)), 0);
}

TEST(step_4_no_path_state)
{
	router.has_path = false;
	router.arrival = htonl(0x7e818000);
	assert_verdict(DREQ_ANSWERED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.hop_count = 1), EARLIER);
	assert_sent(message, DREP, SESSION, HOP, DIAGNOSTIC(.hop_count = 2),
		    EARLIER,
		    "00182001 7e818000 00000000 c6120102 00000000 01100000");
	assert_sent_to(message, "c6120001", 40000);
}

TEST(step_5_m_k_and_timer)
{
	router.resv.merged = true;
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP, DIAGNOSTIC(),
		       EARLIER);
	assert_octets(status(), 4, "01 83 001e");

	router.has_resv = false;
	router.path.k = 15;
	router.path.refresh = htons(0xfedc);
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP, DIAGNOSTIC(),
		       EARLIER);
	assert_octets(status(), 4, "01 0f fedc");
}

static unsigned int path_mtu_after(unsigned int mtu, unsigned int max_hops)
{
	const u8 *sent;

	receive(MESSAGE(DREQ, SESSION, HOP,
			DIAGNOSTIC(.mtu = mtu, .max_hops = max_hops,
				   .hop_count = 1),
			EARLIER));
	sent = exchange.out.message.data;
	return sent[44] << 8 | sent[45];
}

TEST(step_6_path_mtu_falls_only_if_the_trace_goes_on)
{
	router.mtu = 576;
	assert_int_equal(path_mtu_after(577, 0), 576);
	assert_int_equal(path_mtu_after(575, 0), 575);
	assert_int_equal(path_mtu_after(1500, 3), 576);
	assert_int_equal(path_mtu_after(1500, 2), 1500);
	router.can_forward = false;
	assert_int_equal(path_mtu_after(1500, 0), 1500);

	/* That of the loopback device does not fit the field. */
	router.can_forward = true;
	router.mtu = 65536;
	assert_int_equal(path_mtu_after(65535, 0), 65535);
}

static bool ends(unsigned int max_hops, unsigned int hop_count)
{
	return receive(MESSAGE(DREQ, SESSION, HOP,
			       DIAGNOSTIC(.max_hops = max_hops,
					  .hop_count = hop_count),
			       EARLIER)) == RSVP_DIAG_C_DREQ_ANSWERED;
}

TEST(step_8_hop_limit)
{
	assert_true(ends(1, 0));
	assert_false(ends(3, 1));
	assert_true(ends(3, 2));
	assert_true(ends(3, 7));
	assert_false(ends(0, 253));
	assert_true(ends(0, 254));
}

TEST(step_9_forwards)
{
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.hop_count = 1), EARLIER);
	assert_sent(message, DREQ, SESSION, NEXT_HOP,
		    DIAGNOSTIC(.hop_count = 2), EARLIER, OWN, TSPEC, STYLE);
	assert_sent_to(message, "c6120202", 0);
}

TEST(step_9_records_the_route)
{
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.hop_count = 1), "000c1f01 00000001 c6120101",
		       EARLIER);
	assert_sent(message, DREQ, SESSION, NEXT_HOP,
		    DIAGNOSTIC(.hop_count = 2),
		    "00101f01 00000002 c6120101 c6120201", EARLIER, OWN, TSPEC,
		    STYLE);
}

TEST(step_9_in_ipv6)
{
	use_router(0, RSVP_ALEN6);
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION6, "00180302 *20",
		       DIAGNOSTIC(), "00081f02 00000000");
	assert_sent(message, DREQ, SESSION6, HOP6, DIAGNOSTIC(.hop_count = 1),
		    "00181f02 00000001 20010db8 00000001 *7 01",
		    "004c2002 00000000", "20010db8 00000001 *7 01",
		    "20010db8 00000000 *7 02", "20010db8 00000001 *7 02",
		    "0103001e", TSPEC, STYLE);
	assert_sent_to(message, "20010db8 00000001 *7 02", 0);
}

/* RFC 2205 section 3.10 */
TEST(step_9_with_unknown_objects)
{
	assert_verdict(DREQ_FORWARDED, DREQ, "00088001 11111111", SESSION,
		       "0008c101 22222222", HOP, "0004bf01", DIAGNOSTIC(),
		       "00080000 33333333", EMPTY_ROUTE, "0004ff01", EARLIER,
		       "00048101");
	assert_sent(message, DREQ, SESSION, "0008c101 22222222", NEXT_HOP,
		    DIAGNOSTIC(.hop_count = 1), "00080000 33333333",
		    "000c1f01 00000001 c6120201", "0004ff01", EARLIER, OWN,
		    TSPEC, STYLE);
}

TEST(step_10_at_the_sender)
{
	router_make_sender(&router);
	assert_verdict(DREQ_ANSWERED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.hop_count = 1), EARLIER);
	assert_sent(message, DREP, SESSION, HOP, DIAGNOSTIC(.hop_count = 2),
		    EARLIER,
		    "00202001 00000000 00000000 c6120102 00000000 0103001e",
		    TSPEC);
	assert_sent_to(message, "c6120001", 40000);
}

TEST(step_10_along_the_route)
{
	router.can_forward = false;
	assert_verdict(DREQ_ANSWERED, DREQ, SESSION, HOP, DIAGNOSTIC(),
		       "00101f01 00000002 c6120901 c6120801", EARLIER);
	assert_sent(message, DREP, SESSION, HOP, DIAGNOSTIC(.hop_count = 1),
		    "00101f01 00000001 c6120901 c6120801", EARLIER, OWN, TSPEC,
		    STYLE);
	assert_sent_to(message, "c6120801", 0);

	link_addr(router.denied, 8, 1, 4);
	assert_verdict(POLICY_DENIED, DREQ, SESSION, HOP, DIAGNOSTIC(),
		       "00101f01 00000002 c6120901 c6120801", EARLIER);
}

TEST(step_10_with_an_empty_route_or_at_the_last_hop)
{
	router.can_forward = false;
	assert_verdict(DREQ_ANSWERED, DREQ, SESSION, HOP, DIAGNOSTIC(),
		       EMPTY_ROUTE, EARLIER);
	assert_sent_to(message, "c6120001", 40000);
	assert_verdict(DREQ_ANSWERED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.last_hop = "c6120102"),
		       "000c1f01 00000001 c6120901");
	assert_sent_to(message, "c6120001", 40000);
}

TEST(relay_moves_down_the_route)
{
	assert_verdict(DREP_RELAYED, "1009 0000 0900 0000", SESSION, HOP,
		       DIAGNOSTIC(.flags = 1, .hop_count = 4, .offset = 48),
		       "00141f01 00000001 c6120901 c6120201 c6120301",
		       "00048001", EARLIER, "0004c101");
	assert_sent(message, DREP, SESSION, HOP,
		    DIAGNOSTIC(.flags = 1, .hop_count = 4, .offset = 48),
		    "00141f01 00000000 c6120901 c6120201 c6120301", EARLIER,
		    "0004c101");
	assert_sent_to(message, "c6120901", 0);
}

TEST(relay_ends_in_udp)
{
	assert_verdict(DREP_RELAYED, DREP, SESSION, HOP, DIAGNOSTIC(),
		       "000c1f01 00000000 c6120201", EARLIER);
	assert_sent(message, DREP, SESSION, HOP, DIAGNOSTIC(),
		    "000c1f01 00000000 c6120201", EARLIER);
	assert_sent_to(message, "c6120001", 40000);

	assert_verdict(DREP_RELAYED, DREP, SESSION, HOP,
		       DIAGNOSTIC(.last_hop = "c6120102"),
		       "00101f01 00000001 c6120901 c6120201");
	assert_sent_to(message, "c6120001", 40000);
}

TEST(relay_cuts_a_loop)
{
	assert_verdict(DREP_RELAYED, DREP, SESSION, HOP, DIAGNOSTIC(),
		       "00181f01 00000003 c6120901 c6120201 c6120801 c6120201");
	assert_sent(message, DREP, SESSION, HOP, DIAGNOSTIC(),
		    "00181f01 00000000 c6120901 c6120201 c6120801 c6120201");
	assert_sent_to(message, "c6120901", 0);
}

TEST(relay_refusals)
{
	assert_verdict(NOT_ON_ROUTE, DREP, SESSION, HOP, DIAGNOSTIC(),
		       "00101f01 00000001 c6120201 c6120901");
	link_addr(router.denied, 9, 1, 4);
	assert_verdict(POLICY_DENIED, DREP, SESSION, HOP, DIAGNOSTIC(),
		       "00101f01 00000001 c6120901 c6120201");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROUTER_TEST(request_goes_on_to_the_last_hop),
		ROUTER_TEST(last_hop_response_or_offset_starts_the_trace),
		ROUTER_TEST(send_ttl_may_be_the_largest),
		ROUTER_TEST(step_1_d_ttl),
		ROUTER_TEST(step_2_ntp_time),
		ROUTER_TEST(step_4_no_path_state),
		ROUTER_TEST(step_5_m_k_and_timer),
		ROUTER_TEST(step_6_path_mtu_falls_only_if_the_trace_goes_on),
		ROUTER_TEST(step_8_hop_limit),
		ROUTER_TEST(step_9_forwards),
		ROUTER_TEST(step_9_records_the_route),
		ROUTER_TEST(step_9_in_ipv6),
		ROUTER_TEST(step_9_with_unknown_objects),
		ROUTER_TEST(step_10_at_the_sender),
		ROUTER_TEST(step_10_along_the_route),
		ROUTER_TEST(step_10_with_an_empty_route_or_at_the_last_hop),
		ROUTER_TEST(relay_moves_down_the_route),
		ROUTER_TEST(relay_ends_in_udp),
		ROUTER_TEST(relay_cuts_a_loop),
		ROUTER_TEST(relay_refusals),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
