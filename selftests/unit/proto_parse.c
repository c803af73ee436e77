// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Framing, order, C-Types and the checksum. */
#include "sample.h"

#define QUERY DIAGNOSTIC(.hop_count = 1)
#define SELECT "00082101 0c000000"
#define ROUTE "000c1f01 00000001 c6120101"

static struct sample *good_request(void)
{
	return MESSAGE(DREQ, SESSION, HOP, QUERY, EARLIER);
}

TEST(finds_every_part)
{
	struct sample *in = MESSAGE(DREQ, SESSION, HOP, QUERY, SELECT, ROUTE,
				    EARLIER, "00088001 *4", EARLIER);
	struct rsvp_msg msg;

	assert_true(router_parse(&router, &msg, in->data, in->len));
	assert_ptr_equal(msg.header, in->data);
	assert_ptr_equal(msg.session, in->data + 8);
	assert_ptr_equal(msg.hop, in->data + 20);
	assert_ptr_equal(msg.diagnostic, in->data + 32);
	assert_ptr_equal(msg.sender, in->data + 52);
	assert_ptr_equal(msg.requester, in->data + 64);
	assert_ptr_equal(msg.select, in->data + 76);
	assert_ptr_equal(msg.route, in->data + 84);
	assert_int_equal(msg.len, 152);
	assert_int_equal(msg.responses_len, 48);
	assert_int_equal(msg.ignored_len, 8);
	assert_octets(rsvp_requester_addr(&msg), 4, "c6120001");
	assert_int_equal(ntohs(rsvp_requester_port(&msg)), 40000);
}

TEST(only_version_1)
{
	unsigned int version;

	for (version = 0; version < 16; version++) {
		const char *header = TEXT("%xf08 0000 4000 0000", version);

		assert_int_equal(receive(MESSAGE(header, SESSION, HOP, QUERY,
						 EARLIER)),
				 version == 1 ? RSVP_DIAG_C_DREQ_FORWARDED :
						RSVP_DIAG_C_BAD_VERSION);
	}
}

TEST(length_is_that_of_the_payload)
{
	struct sample *in = good_request();

	sample_append(in, "00040000");
	assert_int_equal(receive(in), RSVP_DIAG_C_BAD_LENGTH);
	for (in->len -= 4; in->len--;)
		assert_int_equal(receive(in), RSVP_DIAG_C_BAD_LENGTH);
}

TEST(checksum_sees_any_flipped_bit)
{
	struct sample *in = good_request();
	unsigned int bit;

	for (bit = 8 * sizeof(struct rsvp_header); bit < 8 * in->len; bit++) {
		in->data[bit / 8] ^= 1 << bit % 8;
		assert_int_equal(receive(in), RSVP_DIAG_C_BAD_CHECKSUM);
		in->data[bit / 8] ^= 1 << bit % 8;
	}
}

TEST(zero_means_no_checksum)
{
	struct sample *in = good_request();

	memset(in->data + 2, 0, 2);
	assert_int_equal(receive(in), RSVP_DIAG_C_DREQ_FORWARDED);
}

/* The example of RFC 1071 section 3, then with an odd octet and carries */
TEST(sums_as_rfc_1071_does)
{
	const u8 *data = OCTETS("0001f203 f4f5f6f7 01")->data;

	assert_int_equal(ntohs(rsvp_fold(rsvp_sum(data, 8))), 0xddf2);
	assert_int_equal(ntohs(rsvp_fold(rsvp_sum(data, 9))), 0xdef2);
	data = OCTETS("ffffffff ffffffff 00010000")->data;
	assert_int_equal(ntohs(rsvp_fold(rsvp_sum(data, 12))), 0x0001);
	assert_int_equal(rsvp_fold(0xffffffff00000001), 0x0001);
}

/* 0x1008 + 0x4000 + 0x000c + 0xafeb is 0xffff. */
TEST(computed_zero_is_sent_as_ffff)
{
	void *header = OCTETS("1008 1234 4000 000c afeb 0000")->data;

	rsvp_checksum_set(header);
	assert_octets(header, 12, "1008 ffff 4000 000c afeb 0000");
	assert_true(rsvp_checksum_ok(header, 12));
}

TEST(object_lengths)
{
	const char *const *bad = PARTS(
		"0000c001", "0002c001", "0006c001 0000", "0006c001 *4",
		"0008c001", "fffcc001", "00", "0004c0",
		/* A response too short for its fields, and those inside one */
		"00142001 *16", "001c2001 *20 00000c02",
		"001c2001 *20 00080c02", "00202001 *20 00060c02 *4");

	for (; *bad; bad++)
		assert_verdict(BAD_OBJECT_LENGTH, DREQ, SESSION, HOP, QUERY,
			       EARLIER, *bad);
}

TEST(lengths_that_a_ctype_fixes)
{
	assert_verdict(BAD_OBJECT_LENGTH, DREQ, "00100101 *12", HOP, QUERY);
	assert_verdict(BAD_OBJECT_LENGTH, DREQ, "000c0107 *8", HOP, QUERY);
	assert_verdict(BAD_OBJECT_LENGTH, DREQ, SESSION, "00080301 *4", QUERY);
	assert_verdict(BAD_OBJECT_LENGTH, DREQ, SESSION, HOP, "00041e01");
	assert_verdict(BAD_OBJECT_LENGTH, DREQ, SESSION, HOP, "00301e01 *16",
		       SENDER, REQUESTER, "00040000");
	assert_verdict(BAD_OBJECT_LENGTH, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.sender = "00100b01 *8"));
	assert_verdict(BAD_OBJECT_LENGTH, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.requester = "00000a01 *8"));
	assert_verdict(BAD_OBJECT_LENGTH, DREQ, SESSION, HOP, QUERY,
		       "00041f01");
	use_router(1, RSVP_ALEN6);
	assert_verdict(BAD_OBJECT_LENGTH, DREQ, SESSION6, HOP6, QUERY,
		       "000c1f02 *8");
	assert_verdict(BAD_OBJECT_LENGTH, DREQ, SESSION6, HOP6, QUERY,
		       "00382002 *52");
}

static enum rsvp_diag_counter with_sender(unsigned int len, const char *sender)
{
	const char *header =
		TEXT("%04x1e01 00010000 00000001 05dc0000 c6120002", len);

	return receive(MESSAGE(DREQ, SESSION, HOP, header, sender, REQUESTER,
			       EARLIER));
}

TEST(p2mp_sender_lengthens_diagnostic)
{
	assert_int_equal(with_sender(52, "00140b0c c6120202 *12"),
			 RSVP_DIAG_C_DREQ_FORWARDED);
	assert_int_equal(with_sender(44, "00140b0c c6120202 *4"),
			 RSVP_DIAG_C_BAD_OBJECT_LENGTH);
	assert_int_equal(with_sender(52, "000c0b01 c6120202 *12"),
			 RSVP_DIAG_C_BAD_OBJECT_LENGTH);
}

TEST(missing_objects)
{
	assert_verdict(MISSING_OBJECT, DREQ);
	assert_verdict(MISSING_OBJECT, DREQ, HOP, QUERY);
	assert_verdict(MISSING_OBJECT, DREQ, SESSION, QUERY);
	assert_verdict(MISSING_OBJECT, DREP, SESSION, HOP, EARLIER);
	assert_verdict(MISSING_OBJECT, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.sender = REQUESTER));
	assert_verdict(MISSING_OBJECT, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.requester = SENDER));
}

TEST(repeated_objects)
{
	const char *const *again = PARTS(SESSION, HOP, QUERY, SELECT, ROUTE);

	for (; *again; again++)
		assert_verdict(REPEATED_OBJECT, DREQ, SESSION, HOP, QUERY,
			       SELECT, ROUTE, *again);
	assert_verdict(REPEATED_OBJECT, DREQ, SESSION, SESSION, HOP, QUERY);
}

TEST(any_two_objects_swapped)
{
	const char *const *order = PARTS(DREQ, SESSION, HOP, QUERY, SELECT,
					 ROUTE, EARLIER);
	const char *swapped[8];
	unsigned int i, j;

	assert_int_equal(receive(sample_message(order)),
			 RSVP_DIAG_C_DREQ_FORWARDED);
	for (i = 1; order[i]; i++) {
		for (j = 1; j < i; j++) {
			memcpy(swapped, order, sizeof(swapped));
			swapped[i] = order[j];
			swapped[j] = order[i];
			assert_int_equal(receive(sample_message(swapped)),
					 RSVP_DIAG_C_MISORDERED_OBJECT);
		}
	}
}

TEST(ipv6_ctypes_in_ipv4)
{
	assert_verdict(WRONG_FAMILY, DREQ, SESSION6, HOP, QUERY);
	assert_verdict(WRONG_FAMILY, DREQ, "00180104 *20", HOP, QUERY);
	assert_verdict(WRONG_FAMILY, DREQ, "00280108 *36", HOP, QUERY);
	assert_verdict(WRONG_FAMILY, DREQ, SESSION, HOP6, QUERY);
	assert_verdict(WRONG_FAMILY, DREQ, SESSION, HOP, "00501e02 *76");
	assert_verdict(WRONG_FAMILY, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.sender = "000c0b03 *8"));
	assert_verdict(WRONG_FAMILY, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.requester = "000c0a02 *8"));
	assert_verdict(WRONG_FAMILY, DREQ, SESSION, HOP, QUERY, "00081f02 *4");
	assert_verdict(WRONG_FAMILY, DREQ, SESSION, HOP, QUERY, "003c2002 *56");
}

TEST(ipv4_ctypes_in_ipv6)
{
	use_router(1, RSVP_ALEN6);
	assert_verdict(WRONG_FAMILY, DREQ, SESSION, HOP6, QUERY);
	assert_verdict(WRONG_FAMILY, DREQ, SESSION6, HOP, QUERY);
	assert_verdict(WRONG_FAMILY, DREQ, SESSION6, HOP6, "002c1e01 *40");
	assert_verdict(WRONG_FAMILY, DREQ, SESSION6, HOP6,
		       DIAGNOSTIC(.sender = "00180b07 *20"));
	assert_verdict(WRONG_FAMILY, DREQ, SESSION6, HOP6, QUERY, EMPTY_ROUTE);
	assert_verdict(WRONG_FAMILY, DREQ, SESSION6, HOP6, QUERY, EARLIER);
}

TEST(unknown_ctypes)
{
	assert_verdict(UNKNOWN_CTYPE, DREQ, SESSION, "000c0303 *8", QUERY);
	assert_verdict(UNKNOWN_CTYPE, DREQ, SESSION, HOP, "002c1e00 *40");
	assert_verdict(UNKNOWN_CTYPE, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.sender = "000c0b06 *8"));
	assert_verdict(UNKNOWN_CTYPE, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.sender = "000c0b09 *8"));
	assert_verdict(UNKNOWN_CTYPE, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.requester = "000c0a04 *8"));
	assert_verdict(UNKNOWN_CTYPE, DREQ, SESSION, HOP, QUERY, "00042102");
	assert_verdict(UNKNOWN_CTYPE, DREQ, SESSION, HOP, QUERY, "00081f03 *4");
	assert_verdict(UNKNOWN_CTYPE, DREQ, SESSION, HOP, QUERY,
		       "00182003 *20");
	/* A SESSION need not be read. */
	assert_verdict(DREQ_FORWARDED, DREQ, "000801c8 *4", HOP, QUERY,
		       EARLIER);
}

/* RFC 2205 section 3.10, RFC 5284 section 4.2 */
static enum rsvp_diag_counter verdict_on_class(unsigned int class_num)
{
	if (class_num == 4)
		return RSVP_DIAG_C_PASSED_UP;
	if (class_num == 194)
		return RSVP_DIAG_C_USER_ERROR_SPEC;
	if (class_num >= 1 && class_num <= 127)
		return RSVP_DIAG_C_UNKNOWN_CLASS;
	return RSVP_DIAG_C_DREQ_FORWARDED;
}

TEST(every_other_class)
{
	unsigned int class_num;

	for (class_num = 0; class_num < 256; class_num++) {
		const char *object = TEXT("0008 %02x01 *4", class_num);

		if (class_num == 1 || class_num == 3 ||
		    (class_num >= 30 && class_num <= 33))
			continue;
		assert_int_equal(receive(MESSAGE(DREQ, object, SESSION, HOP,
						 QUERY, EARLIER)),
				 verdict_on_class(class_num));
	}
}

/* They are the daemon's to judge, however wrong they look. */
TEST(other_message_types_are_passed_up)
{
	unsigned int type;

	for (type = 0; type < 256; type++) {
		if (type != 8 && type != 9)
			assert_int_equal(receive(OCTETS(TEXT("20%02x", type))),
					 RSVP_DIAG_C_PASSED_UP);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROUTER_TEST(finds_every_part),
		ROUTER_TEST(only_version_1),
		ROUTER_TEST(length_is_that_of_the_payload),
		ROUTER_TEST(checksum_sees_any_flipped_bit),
		ROUTER_TEST(zero_means_no_checksum),
		ROUTER_TEST(sums_as_rfc_1071_does),
		ROUTER_TEST(computed_zero_is_sent_as_ffff),
		ROUTER_TEST(object_lengths),
		ROUTER_TEST(lengths_that_a_ctype_fixes),
		ROUTER_TEST(p2mp_sender_lengthens_diagnostic),
		ROUTER_TEST(missing_objects),
		ROUTER_TEST(repeated_objects),
		ROUTER_TEST(any_two_objects_swapped),
		ROUTER_TEST(ipv6_ctypes_in_ipv4),
		ROUTER_TEST(ipv4_ctypes_in_ipv6),
		ROUTER_TEST(unknown_ctypes),
		ROUTER_TEST(every_other_class),
		ROUTER_TEST(other_message_types_are_passed_up),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
