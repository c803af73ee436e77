// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Kinds of address, and what is refused in a well-formed message. */
#include "sample.h"

enum kind {
	REMOTE,
	LINK_LOCAL,
	LOOPBACK,
	NOT_UNICAST
};

static const struct address {
	const char *hex;
	enum kind kind;
} addresses[] = {
	{ "00000000", NOT_UNICAST },
	{ "00ffffff", NOT_UNICAST },
	{ "01000000", REMOTE },
	{ "7effffff", REMOTE },
	{ "7f000001", LOOPBACK },
	{ "7fffffff", LOOPBACK },
	{ "80000000", REMOTE },
	{ "a9fe0001", LINK_LOCAL },
	{ "a9ff0001", REMOTE },
	{ "dfffffff", REMOTE },
	{ "e0000000", NOT_UNICAST },
	{ "efffffff", NOT_UNICAST },
	{ "f0000000", REMOTE },
	{ "ffffffff", NOT_UNICAST },
	{ "*16", NOT_UNICAST },
	{ "*15 01", LOOPBACK },
	{ "*10 ffff c6120001", NOT_UNICAST },
	{ "*10 ffff 00000001", NOT_UNICAST },
	{ "0064ff9b *8 c6120001", REMOTE },
	{ "20010db8 *11 01", REMOTE },
	{ "fe80 *13 01", LINK_LOCAL },
	{ "febf *13 01", LINK_LOCAL },
	{ "fec0 *13 01", REMOTE },
	{ "ff02 *13 01", NOT_UNICAST },
};

TEST(kinds_of_address)
{
	const struct address *address;

	for (address = addresses; address < END(addresses); address++) {
		const struct sample *sample = OCTETS(address->hex);
		const __be32 *addr = (const void *)sample->data;
		unsigned int alen = sample->len;
		enum kind kind = address->kind;

		assert_int_equal(rsvp_addr_is_remote(addr, alen),
				 kind == REMOTE || kind == LINK_LOCAL);
		assert_int_equal(rsvp_addr_is_link_local(addr, alen),
				 kind == LINK_LOCAL);
		assert_int_equal(rsvp_addr_is_loopback(addr, alen),
				 kind == LOOPBACK);
		assert_int_equal(rsvp_addr_is_unicast(addr, alen),
				 kind != NOT_UNICAST);
	}
}

TEST(every_octet_of_an_address_counts)
{
	const __be32 zero[RSVP_ADDR_WORDS] = { 0 };
	unsigned int alen, i;

	for (alen = 4; alen <= 16; alen += 12) {
		for (i = 0; i < 16; i++) {
			__be32 addr[RSVP_ADDR_WORDS] = { 0 };

			((u8 *)addr)[i] = 1;
			assert_int_equal(rsvp_addr_is_zero(addr, alen),
					 i >= alen);
			assert_int_equal(rsvp_addr_equal(addr, zero, alen),
					 i >= alen);
		}
	}
}

enum place {
	DESTINATION,
	LAST_HOP,
	REQUESTER_ADDR,
	ROUTE_ENTRY,
	PLACES
};

static bool is_refused_at(enum place place, const char *hex, bool from_wire)
{
	static __be32 destination[RSVP_ADDR_WORDS];
	const struct sample *addr = OCTETS(hex);
	unsigned int alen = addr->len, ctype = alen == 4 ? 1 : 2;
	const char *requester = TEXT("%04x 0a%02x %s 00009c40", 8 + alen, ctype,
				     hex);
	const char *route = TEXT("%04x 1f%02x 00000002 20 *%u %s", 8 + 2 * alen,
				 ctype, alen - 1, hex);

	memcpy(destination, addr->data, alen);
	use_router(1, alen);
	exchange.packet.from_wire = from_wire;
	if (place == DESTINATION)
		exchange.packet.daddr = destination;
	receive(MESSAGE(
		DREQ, alen == 4 ? SESSION : SESSION6, alen == 4 ? HOP : HOP6,
		DIAGNOSTIC(.offset = 24,
			   .last_hop = place == LAST_HOP ? hex : NULL,
			   .requester = place == REQUESTER_ADDR ? requester :
								  NULL),
		place == ROUTE_ENTRY ? route : ""));
	if (exchange.verdict == RSVP_DIAG_C_BAD_ADDRESS)
		return true;
	assert_int_equal(exchange.verdict, RSVP_DIAG_C_DREQ_FORWARDED);
	return false;
}

TEST(each_address_in_each_place)
{
	const struct address *address;
	enum place place;

	for (address = addresses; address < END(addresses); address++) {
		enum kind kind = address->kind;

		for (place = 0; place < PLACES; place++) {
			assert_int_equal(
				is_refused_at(place, address->hex, true),
				kind == NOT_UNICAST || kind == LOOPBACK);
			assert_int_equal(is_refused_at(place, address->hex,
						       false),
					 kind == NOT_UNICAST);
		}
	}
}

TEST(privileged_ports)
{
	assert_verdict(BAD_PORT, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.requester = "000c0a01 c6120001 ffff03ff"));
	assert_verdict(DREQ_TO_LAST_HOP, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.requester = "000c0a01 c6120001 00000400"));
	assert_verdict(BAD_PORT, DREP, SESSION, HOP,
		       DIAGNOSTIC(.requester = "000c0a01 c6120001 00000035"),
		       "000c1f01 00000000 c6120201");
	use_router(1, RSVP_ALEN6);
	assert_verdict(
		BAD_PORT, DREQ, SESSION6, HOP6,
		DIAGNOSTIC(.requester = "00180a02 20010db8 *10 ffff ffff03ff"));
}

TEST(mf_in_a_request)
{
	assert_verdict(MF_IN_DREQ, DREQ, SESSION, HOP, DIAGNOSTIC(.flags = 1),
		       EARLIER);
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.flags = 0xfffe), EARLIER);
}

TEST(hop_count_255)
{
	assert_verdict(HOP_COUNT_FULL, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.hop_count = 255), EARLIER);
	assert_verdict(DREP_RELAYED, DREP, SESSION, HOP,
		       DIAGNOSTIC(.hop_count = 255),
		       "000c1f01 00000000 c6120201");
}

static enum rsvp_diag_counter
receive_route(const char *header, unsigned int count, unsigned int pointer)
{
	struct sample *in =
		OCTETS(header, SESSION, HOP, DIAGNOSTIC(.offset = 24),
		       TEXT("%04x 1f01 000000%02x", 8 + 4 * count, pointer));

	while (count--)
		sample_append(in, "c6120201");
	reference_seal(in->data, in->len);
	return receive(in);
}

TEST(r_pointer_of_a_request)
{
	assert_int_equal(receive_route(DREQ, 0, 1), RSVP_DIAG_C_BAD_R_POINTER);
	assert_int_equal(receive_route(DREQ, 2, 1), RSVP_DIAG_C_BAD_R_POINTER);
	assert_int_equal(receive_route(DREQ, 2, 3), RSVP_DIAG_C_BAD_R_POINTER);
	assert_int_equal(receive_route(DREQ, 254, 254),
			 RSVP_DIAG_C_DREQ_FORWARDED);
	assert_int_equal(receive_route(DREQ, 255, 255), RSVP_DIAG_C_ROUTE_FULL);
	assert_int_equal(receive_route(DREQ, 256, 0), RSVP_DIAG_C_ROUTE_FULL);
}

TEST(r_pointer_of_a_reply)
{
	assert_int_equal(receive_route(DREP, 2, 1), RSVP_DIAG_C_DREP_RELAYED);
	assert_int_equal(receive_route(DREP, 2, 2), RSVP_DIAG_C_BAD_R_POINTER);
	assert_int_equal(receive_route(DREP, 255, 254),
			 RSVP_DIAG_C_DREP_RELAYED);
}

TEST(reply_with_no_route_is_passed_up)
{
	assert_verdict(PASSED_UP, DREP, SESSION, HOP, DIAGNOSTIC(), EARLIER);
	assert_verdict(PASSED_UP, DREP, SESSION, HOP, DIAGNOSTIC(), EMPTY_ROUTE,
		       "00048001", EARLIER);
}

TEST(policy_comes_before_rate_limits)
{
	router.limit = RSVP_DIAG_C_RATE_LIMITED;
	assert_int_equal(receive_route(DREQ, 0, 0), RSVP_DIAG_C_RATE_LIMITED);
	assert_int_equal(receive_route(DREP, 1, 0), RSVP_DIAG_C_RATE_LIMITED);
	/* The requester, then the IP source */
	link_addr(router.denied, 0, 1, 4);
	assert_int_equal(receive_route(DREQ, 0, 0), RSVP_DIAG_C_POLICY_DENIED);
	link_addr(router.denied, 1, 1, 4);
	assert_int_equal(receive_route(DREQ, 0, 0), RSVP_DIAG_C_POLICY_DENIED);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROUTER_TEST(kinds_of_address),
		ROUTER_TEST(every_octet_of_an_address_counts),
		ROUTER_TEST(each_address_in_each_place),
		ROUTER_TEST(privileged_ports),
		ROUTER_TEST(mf_in_a_request),
		ROUTER_TEST(hop_count_255),
		ROUTER_TEST(r_pointer_of_a_request),
		ROUTER_TEST(r_pointer_of_a_reply),
		ROUTER_TEST(reply_with_no_route_is_passed_up),
		ROUTER_TEST(policy_comes_before_rate_limits),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
