// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The order of a responder's steps: which refusal wins, and what it leaves. */
#include "sample.h"

#define ROUTE_TO_ROUTER_0 "000c1f01 00000001 c6120101"
/* The addresses of the router under test */
#define ROUTER_1 "c6120201"
#define ROUTER_1_DOWNSTREAM "c6120102"
#define OWN_REQUESTER "000c0a01 c6120201 00009c40"

#define DETAIL(name) (1ULL << RSVP_DIAG_C_##name)

/* A request that ends here, and whose reply goes to router 0 */
static enum rsvp_diag_counter ending(unsigned int flags, const char *extra)
{
	return receive(MESSAGE(DREQ, SESSION, HOP,
			       DIAGNOSTIC(.max_hops = 2, .hop_count = 1,
					  .flags = flags),
			       ROUTE_TO_ROUTER_0, EARLIER, extra));
}

static void forget(__be32 *addr)
{
	memset(addr, 0, RSVP_ALEN4);
}

/* Everything is wrong at first. Each cure uncovers the next refusal. */
TEST(admission_in_order)
{
	link_addr(router.broadcast, 0, 1, 4);
	router.ipsec_denies = true;
	link_addr(router.denied, 0, 1, 4);
	router.limit = RSVP_DIAG_C_RATE_LIMITED;
	router.no_memory = true;

	assert_int_equal(ending(1, "00046401"), RSVP_DIAG_C_UNKNOWN_CLASS);
	assert_int_equal(ending(1, ""), RSVP_DIAG_C_MF_IN_DREQ);
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_BAD_ADDRESS);
	link_addr(router.broadcast, 1, 2, 4);
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_BAD_ADDRESS);
	forget(router.broadcast);
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_IPSEC_DENIED);
	router.ipsec_denies = false;
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_POLICY_DENIED);
	assert_int_equal(exchange.out.charges, 0);
	forget(router.denied);
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_RATE_LIMITED);
	router.limit = RSVP_OK;
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_NO_MEMORY);
	assert_int_equal(ending(0, "00048001"), RSVP_DIAG_C_NO_MEMORY);
	router.no_memory = false;
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_DREQ_ANSWERED);
	assert_int_equal(exchange.out.charges, 1);
}

TEST(way_back_in_order)
{
	static __be32 neighbour[RSVP_ADDR_WORDS];

	link_addr(neighbour, 1, 7, 4);
	exchange.packet.saddr = neighbour;
	router.has_path = false;
	link_addr(router.broadcast, 1, 1, 4);
	link_addr(router.denied, 1, 1, 4);
	link_addr(router.unreachable, 1, 1, 4);
	router.sending = RSVP_DIAG_C_SEND_FAILED;

	assert_int_equal(ending(0, ""), RSVP_DIAG_C_BAD_ADDRESS);
	forget(router.broadcast);
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_POLICY_DENIED);
	forget(router.denied);
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_NO_ROUTE);
	forget(router.unreachable);
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_SEND_FAILED);
	assert_int_equal(exchange.out.details, 0);
	router.sending = RSVP_OK;
	assert_int_equal(ending(0, ""), RSVP_DIAG_C_DREQ_ANSWERED);
	assert_int_equal(exchange.out.details, DETAIL(NO_PATH_STATE));
}

TEST(way_to_the_last_hop_in_order)
{
	link_addr(router.broadcast, 0, 2, 4);
	exchange.packet.ttl = 1;
	link_addr(router.unreachable, 0, 2, 4);
	router.no_memory = true;

	assert_verdict(BAD_ADDRESS, DREQ, SESSION, HOP, DIAGNOSTIC());
	forget(router.broadcast);
	assert_verdict(TTL_EXPIRED, DREQ, SESSION, HOP, DIAGNOSTIC());
	exchange.packet.ttl = 2;
	assert_verdict(NO_ROUTE, DREQ, SESSION, HOP, DIAGNOSTIC());
	forget(router.unreachable);
	assert_verdict(NO_MEMORY, DREQ, SESSION, HOP, DIAGNOSTIC());
	router.no_memory = false;
	assert_verdict(DREQ_TO_LAST_HOP, DREQ, SESSION, HOP, DIAGNOSTIC());
}

TEST(lost_fragment_does_not_end_the_trace)
{
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.hop_count = 1, .mtu = 150), EARLIER);
	assert_int_equal(exchange.out.details,
			 DETAIL(FRAGMENT_SENT) | DETAIL(PACKET_TOO_BIG));
	link_addr(router.unreachable, 0, 1, 4);
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.hop_count = 1, .mtu = 150), EARLIER);
	assert_int_equal(exchange.out.details,
			 DETAIL(FRAGMENT_LOST) | DETAIL(PACKET_TOO_BIG));
}

TEST(detour_cannot_evade_an_interface_rule)
{
	const char *route =
		"00141f01 00000002 c6120909" ROUTER_1 ROUTER_1_DOWNSTREAM;

	link_addr(router.denied, 9, 9, 4);
	assert_verdict(DREP_RELAYED, DREP, SESSION, HOP, DIAGNOSTIC(), route);
	router.names_interface = true;
	assert_verdict(POLICY_DENIED, DREP, SESSION, HOP, DIAGNOSTIC(), route);
	forget(router.denied);
	assert_verdict(DREP_RELAYED, DREP, SESSION, HOP, DIAGNOSTIC(), route);
}

TEST(detour_cannot_evade_the_firewall)
{
	const char *route = "00101f01 00000001" ROUTER_1 ROUTER_1_DOWNSTREAM;
	const char *own = DIAGNOSTIC(.requester = OWN_REQUESTER);

	link_addr(router.path.phop, 2, 1, 4);
	assert_verdict(BAD_ADDRESS, DREP, SESSION, HOP, own, route);
	assert_verdict(BAD_ADDRESS, DREQ, SESSION, HOP, own, EARLIER);
	assert_verdict(DREP_RELAYED, DREP, SESSION, HOP, DIAGNOSTIC(), route);
	exchange.packet.from_wire = false;
	assert_verdict(DREP_RELAYED, DREP, SESSION, HOP, own, route);
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP, own, EARLIER);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROUTER_TEST(admission_in_order),
		ROUTER_TEST(way_back_in_order),
		ROUTER_TEST(way_to_the_last_hop_in_order),
		ROUTER_TEST(lost_fragment_does_not_end_the_trace),
		ROUTER_TEST(detour_cannot_evade_an_interface_rule),
		ROUTER_TEST(detour_cannot_evade_the_firewall),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
