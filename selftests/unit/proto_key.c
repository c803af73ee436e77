// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The identity of path state. */
#include "proto/key.h"
#include "sample.h"

/*
 * Each form with every bit set that names the flow, and no other: RFC 2205
 * appendix A, RFC 2207 section 3, RFC 3209 section 4.6 and RFC 4875 section 19.
 */
#define ONES "ffffffffffffffffffffffffffffffff"

static const struct form {
	unsigned int alen;
	const char *head, *tail;
} forms[] = {
	{ 4, "000c0101", "ff00ffff" },
	{ 16, "00180102", "ff00ffff" },
	{ 4, "000c0103", "ff00ffff" },
	{ 16, "00180104", "ff00ffff" },
	{ 4, "00100107", "0000ffff ffffffff" },
	{ 16, "00280108", "0000ffff ffffffff ffffffff ffffffff ffffffff" },
	{ 4, "000c0b01", "0000ffff" },
	{ 16, "00180b02", "0000ffff" },
	{ 16, "00180b03", "00ffffff" },
	{ 4, "000c0b04", "ffffffff" },
	{ 16, "00180b05", "ffffffff" },
	{ 4, "000c0b07", "0000ffff" },
	{ 16, "00180b08", "0000ffff" },
	{ 4, "0010010d", "0000ffff ffffffff" },
	{ 4, "001c010e", "0000ffff" ONES },
	{ 4, "00140b0c", "0000ffff ffffffff 0000ffff" },
	{ 16, "002c0b0d", "0000ffff" ONES "0000ffff" },
};

static struct sample *significant_bits(const struct form *form)
{
	return OCTETS(form->head, TEXT("%.*s", 2 * (int)form->alen, ONES),
		      form->tail);
}

static void *object_of(const char *hex)
{
	return OCTETS(hex)->data;
}

/* The buffer starts dirty, as the module's does. */
static const struct rsvp_key *key_of(union rsvp_key_buffer *buffer, u32 vrf,
				     const void *session, const void *sender,
				     unsigned int alen)
{
	static u8 dirt;

	memset(buffer, ++dirt, sizeof(*buffer));
	return rsvp_key_init(&buffer->key, vrf, session, sender, alen);
}

/* @object with a plain partner */
static const struct rsvp_key *key_with(union rsvp_key_buffer *buffer,
				       const struct rsvp_object *object,
				       unsigned int alen)
{
	static struct sample partner;
	bool is_session = object->class_num == RSVP_CLASS_SESSION;

	partner.len = 0;
	if (is_session) {
		sample_append(&partner, alen == 4 ? SENDER : SENDER6);
		return key_of(buffer, 0, object, partner.data, alen);
	}
	sample_append(&partner, alen == 4 ? SESSION : SESSION6);
	return key_of(buffer, 0, partner.data, object, alen);
}

static void check_bits(const struct sample *significant, unsigned int alen)
{
	__be32 words[RSVP_DIAG_MAX_SESSION_LEN / 4];
	union rsvp_key_buffer a, b;
	unsigned int bit;

	key_with(&a, (const void *)significant->data, alen);
	for (bit = 32; bit < 8 * significant->len; bit++) {
		bool counts = significant->data[bit / 8] & 1 << bit % 8;

		memcpy(words, significant->data, significant->len);
		((u8 *)words)[bit / 8] ^= 1 << bit % 8;
		key_with(&b, (void *)words, alen);
		assert_int_equal(rsvp_key_equal(&a.key, &b.key), !counts);

		rsvp_identity_mask((void *)words);
		assert_int_equal(!memcmp(words, significant->data,
					 significant->len),
				 !counts);
	}
}

TEST(only_flags_and_reserved_bits_are_masked)
{
	const struct form *form;

	for (form = forms; form < END(forms); form++)
		check_bits(significant_bits(form), form->alen);
}

TEST(unknown_sessions_match_as_opaque_bytes)
{
	check_bits(OCTETS("000c010d ffffffff ffffffff"), 4);
	check_bits(OCTETS("00140105", ONES), 4);
	check_bits(OCTETS("00240100", ONES, ONES), 16);
}

TEST(key_holds_masked_objects)
{
	union rsvp_key_buffer buffer;
	const struct rsvp_key *key;

	key = key_of(&buffer, 7,
		     object_of("00100107 c6120001 abcd0005 c6120202"),
		     object_of("000c0b07 c6120202 abcd0009"), 4);
	assert_int_equal(key->len, 40);
	assert_int_equal(key->vrf, 7);
	assert_int_equal(rsvp_key_alen(key), 4);
	assert_octets(rsvp_key_sender(key), 12, "000c0b07 c6120202 00000009");
	assert_octets(rsvp_key_session(key), 20,
		      "00100107 c6120001 00000005 c6120202 *4");
}

TEST(vrf_ctype_and_length_tell_keys_apart)
{
	union rsvp_key_buffer a, b;

	key_of(&a, 0, object_of(SESSION), object_of(SENDER), 4);
	key_of(&b, 1, object_of(SESSION), object_of(SENDER), 4);
	assert_false(rsvp_key_equal(&a.key, &b.key));
	key_with(&b, object_of("000c0103 c6120001 1100138c"), 4);
	assert_false(rsvp_key_equal(&a.key, &b.key));
	key_with(&b, object_of("000c0b07 c6120202 00000fa0"), 4);
	assert_false(rsvp_key_equal(&a.key, &b.key));

	key_with(&a, object_of("0008010d *4"), 4);
	key_with(&b, object_of("000c010d *8"), 4);
	assert_false(rsvp_key_equal(&a.key, &b.key));
}

TEST(longest_session)
{
	union rsvp_key_buffer buffer;

	assert_non_null(key_with(&buffer, object_of("0100010d *252"), 16));
	assert_int_equal(buffer.key.len, 8 + 24 + 256);
	assert_int_equal(rsvp_key_alen(&buffer.key), 16);
	assert_null(key_with(&buffer, object_of("0104010d *256"), 16));
	key_of(&buffer, 0, object_of("0100010d *252"),
	       object_of("002c0b0d *40"), 16);
	assert_int_equal(buffer.key.len, sizeof(buffer));
}

static const char *session_error(const char *hex)
{
	const struct sample *sample = OCTETS(hex);

	return rsvp_session_error((const void *)sample->data, sample->len) ?:
									     "";
}

static const char *sender_error(const char *hex)
{
	const struct sample *sample = OCTETS(hex);

	return rsvp_sender_error((const void *)sample->data, sample->len) ?: "";
}

TEST(sessions_offered_as_state)
{
	assert_string_equal(session_error(SESSION), "");
	assert_string_equal(session_error("0100010d *252"), "");
	assert_non_null(strstr(session_error(""), "not one whole"));
	assert_non_null(strstr(session_error("000c0101 *4"), "not one whole"));
	assert_non_null(strstr(session_error("000c0101 *12"), "not one whole"));
	assert_non_null(strstr(session_error(SENDER), "class"));
	assert_non_null(strstr(session_error("0104010d *256"), "longer than"));
	assert_non_null(strstr(session_error("000c0107 *8"), "wrong length"));
}

TEST(senders_offered_as_state)
{
	assert_string_equal(sender_error(SENDER6), "");
	assert_non_null(strstr(sender_error("000c0b"), "not one whole"));
	assert_non_null(strstr(sender_error(REQUESTER), "class"));
	assert_non_null(strstr(sender_error("000c0b06 *8"), "unknown C-Type"));
	assert_non_null(strstr(sender_error("000c0b02 *8"), "wrong length"));
}

TEST(pairs_share_a_family)
{
	assert_null(rsvp_pair_error(object_of(SESSION), object_of(SENDER)));
	assert_null(rsvp_pair_error(object_of("0004010d"), object_of(SENDER6)));
	assert_non_null(
		rsvp_pair_error(object_of(SESSION), object_of(SENDER6)));
	assert_non_null(
		rsvp_pair_error(object_of(SESSION6), object_of(SENDER)));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_flags_and_reserved_bits_are_masked),
		cmocka_unit_test(unknown_sessions_match_as_opaque_bytes),
		cmocka_unit_test(key_holds_masked_objects),
		cmocka_unit_test(vrf_ctype_and_length_tell_keys_apart),
		cmocka_unit_test(longest_session),
		cmocka_unit_test(sessions_offered_as_state),
		cmocka_unit_test(senders_offered_as_state),
		cmocka_unit_test(pairs_share_a_family),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
