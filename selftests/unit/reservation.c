// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Whose objects a hop shows, when its reservation lists several senders. */
#include "objects/reservation.h"
#include "rsvptrace/path/path.h"
#include "unit.h"

static const u8 classes[] = {
	['S'] = RSVP_CLASS_STYLE,	 ['F'] = RSVP_CLASS_FLOWSPEC,
	['n'] = RSVP_CLASS_FILTER_SPEC,	 ['L'] = RSVP_CLASS_LABEL,
	['R'] = RSVP_CLASS_RECORD_ROUTE,
};

/* Each object is a letter and a digit, and has the form of a sender with that port. */
static void *put_object(void *at, const char *word)
{
	return put_addressed(at, classes[(u8)word[0]], "\xc6\x12\0\1",
			     RSVP_ALEN4, word[1]);
}

static char digit_of(const struct rsvp_object *object)
{
	return object ? ((const char *)rsvp_object_end(object))[-1] : '-';
}

/*
 * @response is in the module's order. @expected has the digits of the FLOWSPEC, the
 * LABEL, the first RECORD_ROUTE and the Resv's, for the sender with port '2'.
 */
static void shows(const char *response, const char *expected)
{
	u32 objects[64], sender[3];
	struct query query = { .sender = (const void *)sender };
	struct hop hop = { .objects = objects, .end = objects };
	char found[5] = "";

	put_object(sender, "n2");
	for (size_t at = 0; at < strlen(response); at += 3)
		hop.end = put_object((void *)hop.end, response + at);
	hop.filter = filter_among_several(hop.objects, hop.end, query.sender);
	found[0] = digit_of(hop_object(&hop, RSVP_CLASS_FLOWSPEC));
	found[1] = digit_of(hop_object(&hop, RSVP_CLASS_LABEL));
	found[2] = digit_of(hop_object(&hop, RSVP_CLASS_RECORD_ROUTE));
	found[3] = digit_of(
		hop_recorded_route(&(struct path){ .query = &query }, &hop));
	assert_string_equal(found, expected);
}

TEST(objects_go_by_the_rank_of_the_filter)
{
	shows("S0 F1 n1 F2 n2 F3 n3 L1 R1 L2 R2 L3 R3", "2222");
	shows("S0 F1 n1 n2 F3 n3", "1---");
	shows("R0 S0 F1 n1 n2 n3 L1 R1 L2 R2 L3 R3", "1202");
}

TEST(only_some_senders_record_a_route)
{
	shows("S0 F1 n1 n2 L1 L2 R2", "1222");
	shows("S0 F1 n1 n2 n3 L1 R1 L2 L3 R3", "12--");
}

TEST(a_split_list_has_only_the_senders_own)
{
	shows("S0 F1 n1 n2 L2 R2", "1222");
}

TEST(a_label_that_may_be_anothers_is_not_shown)
{
	shows("S0 F1 n1 n2 n3 L1 L3", "1---");
}

TEST(a_backups_list_does_not_name_the_sender)
{
	shows("S0 F7 n7 F8 n8 L7 R7", "7777");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(objects_go_by_the_rank_of_the_filter),
		cmocka_unit_test(only_some_senders_record_a_route),
		cmocka_unit_test(a_split_list_has_only_the_senders_own),
		cmocka_unit_test(a_label_that_may_be_anothers_is_not_shown),
		cmocka_unit_test(a_backups_list_does_not_name_the_sender),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
