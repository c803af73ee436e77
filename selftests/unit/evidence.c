// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The EVIDENCE object, as rsvpdiag_evidence(3) draws it. */
#include <errno.h>
#include <rsvpdiag_evidence.h>
#include <string.h>

#include "unit.h"

/* clang-format off */
static const uint8_t wire[] = {
	0, 72, 253, 1,
	0x00, 0x00, 0x7e, 0xd9,
	0, 1, 0, 8,	0, 0, 0x01, 0x08,
	0, 2, 0, 8,	192, 0, 2, 1,
	0, 3, 0, 8,	192, 0, 2, 2,
	0, 4, 0, 20,	0x65, 0x53, 0xf1, 0x00,	4, 3, 0, 0,	1, 21, 0, 2,	203, 0, 113, 3,
	0, 5, 0, 20,	0, 16, 194, 1,	0, 0, 0, 9,	0, 2, 0, 12,	'n', 'o', 0, 0,
};

static const uint8_t forwarding_wire[] = {
	0, 60, 253, 1,
	0x00, 0x00, 0x7e, 0xd9,
	0, 1, 0, 8,	0, 0, 0, 0,
	0, 6, 0, 24,	4, 2, 1, 1,	0, 0, 0, 100,	0, 0, 0, 200,	0, 0, 0x05, 0xdc,
			0x65, 0x53, 0xf1, 0x00,
	0, 7, 0, 8,	192, 0, 2, 7,
	0, 8, 0, 12,	'b', 'o', 'n', 'd',	'0', 0, 0, 0,
};

/* clang-format on */

static const struct rsvpdiag_evidence sample = {
	.flags = RSVPDIAG_EVIDENCE_STOPPED | RSVPDIAG_EVIDENCE_PHOP_HEARD,
	.sent_from = { 4, { 192, 0, 2, 1 } },
	.next_hop = { 4, { 192, 0, 2, 2 } },
	.error = { .time = 1700000000,
		   .type = 4,
		   .raised = true,
		   .standing = true,
		   .flags = 1,
		   .node = { 4, { 203, 0, 113, 3 } },
		   .code = 21,
		   .value = 2,
		   .has_user = true,
		   .user = { .enterprise = 9,
			     .value = 12,
			     .description = "no",
			     .description_len = 2 } },
};

static void assert_encodes_as_wire(const struct rsvpdiag_evidence *evidence)
{
	uint8_t out[sizeof(wire) + 1];

	assert_int_equal(rsvpdiag_evidence_encode(evidence, out + 1,
						  sizeof(wire)),
			 sizeof(wire));
	assert_memory_equal(out + 1, wire, sizeof(wire));
}

TEST(encodes_and_decodes_at_any_alignment)
{
	struct rsvpdiag_evidence decoded;
	uint8_t in[sizeof(wire) + 1];

	assert_encodes_as_wire(&sample);
	memcpy(in + 1, wire, sizeof(wire));
	assert_int_equal(rsvpdiag_evidence_decode(&decoded, in + 1,
						  sizeof(wire)),
			 sizeof(wire));
	assert_encodes_as_wire(&decoded);
}

TEST(never_passes_the_end)
{
	struct rsvpdiag_evidence decoded;

	for (size_t size = 1; size < sizeof(wire); size++) {
		uint8_t buffer[size];

		assert_int_equal(rsvpdiag_evidence_encode(&sample, buffer,
							  size),
				 -ENOBUFS);
		memcpy(buffer, wire, size);
		assert_int_equal(rsvpdiag_evidence_decode(&decoded, buffer,
							  size),
				 -EBADMSG);
	}
}

TEST(forwarding_takes_the_reserved_space)
{
	struct rsvpdiag_evidence
		evidence = { .forwarding = { RSVPDIAG_FORWARDING_OTHER_NEXT_HOP,
					     2,
					     1,
					     true,
					     100,
					     200,
					     1500,
					     1700000000,
					     { 4, { 192, 0, 2, 7 } },
					     "bond0" } },
		decoded;
	uint8_t out[sizeof(forwarding_wire)];

	assert_true(sizeof(evidence.forwarding) <= sizeof(evidence.reserved));
	assert_int_equal(rsvpdiag_evidence_encode(&evidence, out, sizeof(out)),
			 sizeof(out));
	assert_memory_equal(out, forwarding_wire, sizeof(out));
	assert_int_equal(rsvpdiag_evidence_decode(&decoded, out, sizeof(out)),
			 sizeof(out));
	assert_memory_equal(&decoded.forwarding, &evidence.forwarding,
			    sizeof(evidence.forwarding));
}

TEST(largest_fits_its_constant)
{
	static const char text[RSVPDIAG_USER_ERROR_MAX_DESCRIPTION];
	struct rsvpdiag_evidence large = sample;
	uint8_t out[RSVPDIAG_EVIDENCE_MAX];

	large.sent_from.len = 16;
	large.next_hop.len = 16;
	large.error.node.len = 16;
	large.forwarding =
		(struct rsvpdiag_forwarding){ .state = 1,
					      .via.len = 16,
					      .device = "fifteen-letters" };
	large.error.user.description = text;
	large.error.user.description_len = sizeof(text);
	assert_true(rsvpdiag_evidence_encode(&large, out, sizeof(out)) > 0);
	large.next_hop.len = 17;
	assert_int_equal(rsvpdiag_evidence_encode(&large, out, sizeof(out)),
			 -EINVAL);
}

static int decode_with(size_t at, uint8_t octet)
{
	struct rsvpdiag_evidence decoded;
	uint8_t in[sizeof(wire)];

	memcpy(in, wire, sizeof(wire));
	in[at] = octet;
	return rsvpdiag_evidence_decode(&decoded, in, sizeof(in));
}

TEST(tells_foreign_from_damaged)
{
	assert_int_equal(decode_with(2, 252), -ENOMSG);
	assert_int_equal(decode_with(3, 2), -ENOMSG);
	assert_int_equal(decode_with(7, 0), -ENOMSG);
	assert_int_equal(decode_with(17, 99), sizeof(wire));
	for (uint8_t len = 0; len < 16; len++)
		assert_int_equal(decode_with(19, len),
				 len == 8 ? (int)sizeof(wire) : -EBADMSG);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(encodes_and_decodes_at_any_alignment),
		cmocka_unit_test(never_passes_the_end),
		cmocka_unit_test(forwarding_takes_the_reserved_space),
		cmocka_unit_test(largest_fits_its_constant),
		cmocka_unit_test(tells_foreign_from_damaged),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
