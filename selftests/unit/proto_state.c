// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Which state a request is about. */
#include <rsvpdiag.h>

#include "proto/state.h"
#include "proto/stored.h"
#include "unit.h"

#define NOW 100
#define ELSEWHERE 9

/* The LIHs are only compared, so their byte order does not matter. */
static const struct rsvp_resv resvs[] = {
	{ .oif = 1, .lih = 11, .expires = NOW },
	{ .oif = 2, .lih = 12, .expires = RSVP_PERMANENT, .gone = true },
	{ .oif = 3, .lih = 13, .expires = NOW + 1 },
	{ .oif = 4, .lih = 0, .expires = RSVP_PERMANENT },
	{ .oif = 5, .lih = 15, .expires = RSVP_PERMANENT },
};

/* The interface of the reservation that is chosen, or 0 */
static int chosen(__be32 lih, int ingress, bool at_last_hop)
{
	const struct rsvp_resv *resv = rsvp_choose_resv(
		resvs, END(resvs) - resvs, NOW, lih, ingress, at_last_hop);

	return resv ? resv->oif : 0;
}

TEST(lih_comes_before_ingress)
{
	assert_int_equal(chosen(15, 3, false), 5);
	assert_int_equal(chosen(13, 5, false), 3);
	assert_int_equal(chosen(15, ELSEWHERE, true), 5);
}

TEST(ingress_serves_without_a_known_lih)
{
	assert_int_equal(chosen(99, 3, false), 3);
	assert_int_equal(chosen(0, 5, false), 5);
	assert_int_equal(chosen(0, 5, true), 5);
}

TEST(only_the_last_hop_takes_any)
{
	assert_int_equal(chosen(0, ELSEWHERE, false), 0);
	assert_int_equal(chosen(0, ELSEWHERE, true), 3);
	assert_null(rsvp_choose_resv(resvs, 0, NOW, 0, 1, true));
}

TEST(expired_or_deleted_state_does_not_count)
{
	struct rsvp_path path = { .expires = NOW };

	assert_int_equal(chosen(11, 1, false), 0);
	assert_int_equal(chosen(12, 2, false), 0);
	assert_true(rsvp_path_is_live(&path, NOW - 1));
	assert_false(rsvp_path_is_live(&path, NOW));
}

TEST(only_a_unicast_session_names_a_receiver)
{
	struct rsvpdiag_addr host = { RSVP_ALEN4, { 198, 18, 0, 1 } };
	struct rsvpdiag_addr group = { RSVP_ALEN4, { 233, 252, 0, 1 } };
	__be32 buffer[RSVPDIAG_BUILD_MAX / 4];
	const struct rsvp_object *session = (const void *)buffer;

	rsvpdiag_build_session(buffer, &host, IPPROTO_UDP, 5004);
	assert_memory_equal(rsvp_receiver_of(session, RSVP_ALEN4), host.bytes,
			    RSVP_ALEN4);
	rsvpdiag_build_session(buffer, &group, IPPROTO_UDP, 5004);
	assert_null(rsvp_receiver_of(session, RSVP_ALEN4));
	/* This P2MP ID has the bits of a unicast address. */
	rsvpdiag_build_p2mp_session(buffer, 0xc6120001, 1, &host);
	assert_null(rsvp_receiver_of(session, RSVP_ALEN4));
}

TEST(a_filter_is_found_whatever_its_reserved_fields)
{
	struct rsvpdiag_addr host = { RSVP_ALEN4, { 198, 18, 0, 1 } };
	u8 list[4][20] __aligned(4), wanted[20] __aligned(4);
	const void *sender = wanted;

	rsvpdiag_build_p2mp_sender(wanted, &host, 1, &host, 2);
	memcpy(list[0], wanted, sizeof(wanted));
	for (int i = 1; i < 4; i++)
		rsvpdiag_build_filter(list[i], wanted);
	/* Another sub-group, another C-Type, and both reserved fields */
	list[1][19]++;
	list[2][3] = RSVP_CTYPE_LSP4;
	list[3][8] = 0xff;
	list[3][17] = 0xff;
	assert_ptr_equal(rsvp_find_filter(list, END(list), sender), list[3]);
	assert_null(rsvp_find_filter(list, list[3], sender));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lih_comes_before_ingress),
		cmocka_unit_test(ingress_serves_without_a_known_lih),
		cmocka_unit_test(only_the_last_hop_takes_any),
		cmocka_unit_test(expired_or_deleted_state_does_not_count),
		cmocka_unit_test(only_a_unicast_session_names_a_receiver),
		cmocka_unit_test(
			a_filter_is_found_whatever_its_reserved_fields),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
