// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Stored objects, and which of them a response reports. */
#include "sample.h"

#define ADSPEC "00080d02 bbbbbbbb"
#define TUNNEL "0008c001 cccccccc"
#define FLOWSPEC "00080902 dddddddd"
#define FILTER "000c0a01 c6120202 00000fa0"
#define OTHER_FILTER "000c0a01 c6120203 00000fa0"
#define GPI_FILTER "000c0a04 c6120202 12345678"
#define CONFIRM "00080f01 c6120001"
#define ALIVE "0008fd02 eeeeeeee"
#define OTHER_NODE_OBJECT "0004fc01"

#define assert_reported(...) assert_octets(reported, reported_len, __VA_ARGS__)

static const u8 *reported;
static unsigned int reported_len;

/* Find the response objects for a request that has @select, or "". */
static void ask(const char *select)
{
	const struct node_message *sent = &exchange.out.message;
	bool ipv4 = router.alen == RSVP_ALEN4;
	const struct sample *in;
	unsigned int skipped;

	in = MESSAGE(DREQ, ipv4 ? SESSION : SESSION6, ipv4 ? HOP : HOP6,
		     DIAGNOSTIC(.offset = 24, .mtu = 9000), select);
	receive(in);
	skipped = in->len + (ipv4 ? 24 : 60);
	assert_true(sent->len >= skipped);
	reported = (const u8 *)sent->data + skipped;
	reported_len = sent->len - skipped;
}

static void store_everything(void)
{
	store(RSVP_PATH_STATE, OCTETS(ADSPEC, TSPEC));
	store(RSVP_RESV_STATE, OCTETS(CONFIRM, STYLE, FLOWSPEC, FILTER,
				      OTHER_FILTER, GPI_FILTER));
}

static const char *error_in(enum rsvp_state_kind kind, const char *hex)
{
	const struct sample *objects = OCTETS(hex);

	return rsvp_stored_error(kind, objects->data, objects->len);
}

TEST(classes_that_state_may_hold)
{
	static const u8 never[] = { 0, 1, 3, 4, 11, 14, 30, 31, 32, 33 };
	unsigned int class_num;

	for (class_num = 0; class_num < 256; class_num++) {
		const char *objects = TEXT("%s 0004 %02x01", ADSPEC, class_num);
		bool banned = memchr(never, class_num, sizeof(never));

		assert_int_equal(!!error_in(RSVP_PATH_STATE, objects),
				 banned || (class_num >= 8 && class_num <= 10));
		assert_int_equal(!!error_in(RSVP_RESV_STATE, objects),
				 banned || class_num == 12);
		assert_int_equal(!!error_in(RSVP_NODE_STATE, objects),
				 banned || (class_num >= 8 && class_num <= 12));
	}
}

TEST(lengths_that_state_may_hold)
{
	assert_null(rsvp_stored_error(RSVP_PATH_STATE, NULL, 0));
	assert_null(error_in(RSVP_PATH_STATE, "10000d02 *4092"));
	assert_non_null(error_in(RSVP_PATH_STATE, "10040d02 *4096"));
	assert_non_null(error_in(RSVP_PATH_STATE, "00000d02"));
	assert_non_null(error_in(RSVP_PATH_STATE, "00060d02 0000"));
	assert_non_null(error_in(RSVP_PATH_STATE, "00080d02"));
	assert_non_null(error_in(RSVP_PATH_STATE, "00040d02 00"));
}

TEST(state_is_kept_in_response_order)
{
	const struct rsvp_stored *path = &router.path.objects;
	const struct rsvp_stored *resv = &router.resv.objects;

	store(RSVP_PATH_STATE, OCTETS(ADSPEC, TSPEC, TUNNEL));
	assert_octets(rsvp_stored_data(path), path->len, TUNNEL, TSPEC, ADSPEC);
	assert_int_equal(path->tunnel_len, 8);
	assert_int_equal(path->default_len, 16);

	store(RSVP_RESV_STATE,
	      OCTETS(TUNNEL, FLOWSPEC, CONFIRM, FILTER, STYLE));
	assert_octets(rsvp_stored_data(resv), resv->len, FLOWSPEC, FILTER,
		      STYLE, TUNNEL, CONFIRM);
	assert_int_equal(resv->tunnel_len, 0);
	assert_int_equal(resv->default_len, 28);
}

TEST(default_objects)
{
	store_everything();
	ask("");
	assert_reported(TSPEC, STYLE, FLOWSPEC, FILTER, OTHER_FILTER,
			GPI_FILTER);
	router.has_resv = false;
	ask("");
	assert_reported(TSPEC);
	router_store(&router, RSVP_PATH_STATE, NULL, 0);
	ask("");
	assert_reported("");
}

TEST(select_by_class_and_ctype)
{
	store_everything();
	ask("00082101 0d02 0f01");
	assert_reported(ADSPEC, CONFIRM);
	ask("00082101 0a01 0c01");
	assert_reported(FILTER, OTHER_FILTER);
	ask("00082101 0a04 0000");
	assert_reported(GPI_FILTER);
	ask("00082101 0a00 0000");
	assert_reported(FILTER, OTHER_FILTER, GPI_FILTER);
}

TEST(select_of_the_draft)
{
	ask("00082100 0800 0000");
	assert_reported(STYLE);
	assert_octets(reported - 32, 8, "00082100 0800 0000");
}

TEST(select_twice_gives_one_copy)
{
	ask("00102101 0c00 0c02 0300 0301 0b00 0b00");
	assert_reported("000c0301 c6120202 00000065", SENDER, TSPEC);
}

/* The plan remembers eight places, and seeks more than that again. */
TEST(select_from_many_places)
{
	static const char four[] =
		"0004c801 0004c901 0004c802 0004c901 0004c803 0004c901 0004c804 0004c901";
	static const char eight[] =
		"0004c801 0004c802 0004c803 0004c804 0004c801 0004c802 0004c803 0004c804";

	store(RSVP_PATH_STATE, OCTETS(four, four));
	ask("00082101 c800 0000");
	assert_reported(eight);
	store(RSVP_PATH_STATE,
	      OCTETS(four, four, "0004c809 0004c901 0004c80a"));
	ask("00082101 c800 0000");
	assert_reported(eight, "0004c809 0004c80a");
}

TEST(select_what_is_not_there)
{
	ask("00042101");
	assert_reported("");
	/* INTEGRITY, POLICY_DATA, and an IPv6 hop and sender */
	ask("000c2101 0400 0e00 0302 0b02");
	assert_reported("");
	router.has_resv = false;
	ask("00082101 0800 0c00");
	assert_reported(TSPEC);
	router.has_path = false;
	ask("00082101 0300 0b00");
	assert_reported("");
}

TEST(select_the_previous_hop)
{
	router_make_sender(&router);
	ask("00082101 0301 0000");
	assert_reported("000c0301 *8");
	use_router(1, RSVP_ALEN6);
	ask("00082101 0302 0b02");
	assert_reported("00180302 20010db8 00000002 *7 02 00000065", SENDER6);
}

TEST(tunnel_comes_first_selected_or_not)
{
	store(RSVP_PATH_STATE, OCTETS(TSPEC, TUNNEL));
	ask("");
	assert_reported(TUNNEL, TSPEC, STYLE);
	ask("00082101 0b00 0000");
	assert_reported(TUNNEL, SENDER);
	ask("00082101 0c00 c000");
	assert_reported(TUNNEL, TSPEC);
}

TEST(largest_response)
{
	store(RSVP_PATH_STATE, OCTETS("10000c02 *4092"));
	store(RSVP_RESV_STATE, OCTETS("10000902 *4092"));
	ask("000c2101 0c00 0900 0b00 0000");
	assert_reported(SENDER, "10000c02 *4092", "10000902 *4092");
}

TEST(node_objects_that_may_be_stored)
{
	assert_null(rsvp_stored_error(RSVP_NODE_STATE, NULL, 0));
	assert_null(error_in(RSVP_NODE_STATE, "0200fd02 *508"));
	assert_non_null(error_in(RSVP_NODE_STATE, "0200fd02 *508 0004fd03"));
	assert_non_null(error_in(RSVP_NODE_STATE, "0008fd02"));
	assert_non_null(error_in(RSVP_NODE_STATE, "0004fd00"));
}

TEST(node_objects_come_last)
{
	store(RSVP_PATH_STATE, OCTETS("0004fd01", TSPEC));
	store(RSVP_NODE_STATE, OCTETS(ALIVE, OTHER_NODE_OBJECT));
	ask("00102101 fc01 fd00 fd02 fd02 0800 0c00");
	assert_reported(TSPEC, "0004fd01", STYLE, ALIVE, OTHER_NODE_OBJECT);
	ask("00082101 fd02 0000");
	assert_reported(ALIVE);
	assert_int_equal(exchange.out.plan.errors, 0);
}

TEST(node_objects_need_their_exact_ctype)
{
	store(RSVP_NODE_STATE, OCTETS(ALIVE));
	ask("");
	assert_reported(TSPEC, STYLE);
	ask("000c2101 fd00 fd01 fc02 0000");
	assert_reported("");
}

TEST(node_objects_without_path_state)
{
	router.has_path = false;
	store(RSVP_NODE_STATE, OCTETS(ALIVE, OTHER_NODE_OBJECT));
	ask("000c2101 0300 0b00 0c00 fd02");
	assert_reported(ALIVE);
	assert_octets(reported - 24, 24, "00202001 *8 c6120102 *4 01100000");
	ask("");
	assert_reported("");
	use_router(1, RSVP_ALEN6);
	router.has_path = false;
	store(RSVP_NODE_STATE, OCTETS(ALIVE));
	ask("00082101 fd02 0000");
	assert_reported(ALIVE);
}

TEST(a_record_is_one_object)
{
	assert_null(error_in(RSVP_RECORD_STATE, "04b0fd03 *1196"));
	assert_string_equal(error_in(RSVP_RECORD_STATE, "04b4fd03 *1200"),
			    "objects: more than 1200 octets");
	assert_int_equal(rsvp_stored_limit(RSVP_RECORD_STATE), 1200);
	assert_non_null(error_in(RSVP_RECORD_STATE, ""));
	assert_non_null(error_in(RSVP_RECORD_STATE, "0004fd03 0004fd03"));
	assert_non_null(error_in(RSVP_RECORD_STATE, "0004fd00"));
}

TEST(a_record_follows_node_objects_if_it_is_named)
{
	store(RSVP_NODE_STATE, OCTETS(ALIVE));
	store(RSVP_RECORD_STATE, OCTETS("0004fd03"));
	ask("00082101 fd00 03fd");
	assert_reported("");
	router.has_path = false;
	ask("00082101 fd03 fd02");
	assert_reported(ALIVE, "0004fd03");
}

/* IP and UDP take 28 octets, the request 108, and the response 32. */
TEST(node_objects_count_against_path_mtu)
{
	store(RSVP_NODE_STATE, OCTETS(ALIVE));
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.mtu = 168), "00082101 fd02 0000", EARLIER);
	assert_int_equal(exchange.out.fragment.len, 0);
	assert_verdict(DREQ_FORWARDED, DREQ, SESSION, HOP,
		       DIAGNOSTIC(.mtu = 167), "00082101 fd02 0000", EARLIER);
	assert_int_equal(exchange.out.fragment.len, 108);
	assert_int_equal(exchange.out.message.len, 116);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ROUTER_TEST(classes_that_state_may_hold),
		ROUTER_TEST(lengths_that_state_may_hold),
		ROUTER_TEST(state_is_kept_in_response_order),
		ROUTER_TEST(default_objects),
		ROUTER_TEST(select_by_class_and_ctype),
		ROUTER_TEST(select_of_the_draft),
		ROUTER_TEST(select_twice_gives_one_copy),
		ROUTER_TEST(select_from_many_places),
		ROUTER_TEST(select_what_is_not_there),
		ROUTER_TEST(select_the_previous_hop),
		ROUTER_TEST(tunnel_comes_first_selected_or_not),
		ROUTER_TEST(largest_response),
		ROUTER_TEST(node_objects_that_may_be_stored),
		ROUTER_TEST(node_objects_come_last),
		ROUTER_TEST(node_objects_need_their_exact_ctype),
		ROUTER_TEST(node_objects_without_path_state),
		ROUTER_TEST(a_record_is_one_object),
		ROUTER_TEST(a_record_follows_node_objects_if_it_is_named),
		ROUTER_TEST(node_objects_count_against_path_mtu),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
