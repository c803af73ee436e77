// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The library's readers, on what today's module never sends. */
#include <math.h>
#include <stdalign.h>
#include <string.h>

#include "base/hex.h"
#include "lib/netlink.h"
#include "unit.h"

#define FUTURE 900
#define BUCKET "7f00000547f42400468000007f80000000000040000005dc"

static struct rsvpdiag_intserv spec;

/* At an odd address, and at the very end of its buffer */
static int read_intserv(const char *hex)
{
	static alignas(4) uint8_t buffer[129];
	size_t len = strlen(hex) / 2;
	uint8_t *object = END(buffer) - len;

	assert_int_equal(hex_parse(hex, object, len), len);
	return rsvpdiag_read_intserv(object, len, &spec);
}

TEST(intserv_is_read)
{
	assert_int_equal(read_intserv("00240c020000000701000006" BUCKET), 0);
	assert_true(spec.service == 1 && spec.rate == 125000 &&
		    spec.burst == 16384 && isinf(spec.peak) &&
		    spec.min_unit == 64 && spec.max_packet == 1500);
	/* An unknown parameter, then the RSpec before the bucket */
	assert_int_equal(
		read_intserv(
			"003409020000000b0200000a63000000820000024874240000000010" BUCKET),
		0);
	assert_true(spec.service == 2 && spec.rate == 125000 &&
		    spec.rspec_rate == 250000 && spec.slack == 16);
}

TEST(bad_intserv_is_refused)
{
	static const char *const malformed[] = {
		"0024",
		"00000c02",
		"00040c02",
		"00080c0200000000",
		"00280c020000000701000006" BUCKET,
		"00240c021000000701000006" BUCKET,
		"00240c020000000801000006" BUCKET,
		"00240c020000000701000007" BUCKET,
		"00240c020000000701000005" BUCKET,
		"002409020000000702000006" BUCKET,
	};
	const char *const *hex;

	for (hex = malformed; hex < END(malformed); hex++)
		assert_int_equal(read_intserv(*hex), -EBADMSG);
	assert_int_equal(read_intserv("00040c04"), -ENOMSG);
	assert_int_equal(read_intserv("00040d02"), -ENOMSG);
}

TEST(builders_refuse_bad_addresses)
{
	const struct rsvpdiag_addr none = {}, v4 = { .len = 4 },
				   v6 = { .len = 16 };
	char out[RSVPDIAG_BUILD_MAX];

	assert_int_equal(rsvpdiag_build_session(out, &none, 17, 1), 0);
	assert_int_equal(rsvpdiag_build_sender(out, &none, 1), 0);
	assert_int_equal(rsvpdiag_build_lsp_session(out, &v4, 1, &v6), 0);
	assert_int_equal(rsvpdiag_build_filter(out, "\xff\xfc\x0b\x01"), 0);
}

/* A reply that opens with an attribute from a later module */
static struct nlmsghdr *new_reply(void)
{
	static alignas(4) char buffer[8192];
	struct nlmsghdr *msg = mnl_nlmsg_put_header(buffer);

	mnl_nlmsg_put_extra_header(msg, GENL_HDRLEN);
	mnl_attr_put_strz(msg, FUTURE, "later");
	return msg;
}

static void put_nest(struct nlmsghdr *msg, uint16_t type, uint16_t inner,
		     uint64_t value)
{
	struct nlattr *nest = mnl_attr_nest_start(msg, type);

	mnl_attr_put_u64(msg, FUTURE, 5);
	mnl_attr_put_u64(msg, inner, value);
	mnl_attr_nest_end(msg, nest);
}

static struct nlmsghdr *new_entry(void)
{
	struct nlmsghdr *msg = new_reply();

	mnl_attr_put(msg, RSVP_DIAG_A_SESSION, 4, "\0\4\1\310");
	mnl_attr_put(msg, RSVP_DIAG_A_SENDER, 4, "\0\4\13\310");
	return msg;
}

static struct rsvpdiag_resv resvs[RSVP_DIAG_MAX_RESVS];

TEST(unknown_attributes_are_skipped)
{
	struct nlmsghdr *msg = new_entry();
	struct rsvpdiag_config config;
	struct rsvpnl_state got;
	static struct rsvpnl_lists lists;

	put_nest(msg, RSVP_DIAG_A_RESV, RSVP_DIAG_A_RESV_OIF, 7);
	put_nest(msg, RSVP_DIAG_A_RULE, RSVP_DIAG_A_RULE_ACTION, 1);
	assert_int_equal(rsvpnl_read_state(msg, true, resvs, &got), 0);
	assert_true(got.entry.n_resvs == 1 && resvs[0].oif == 7);
	assert_true(got.entry.path.refresh == 30 && got.entry.path.k == 3);
	assert_int_equal(rsvpnl_read_config(msg, &lists, &config), 0);
	assert_true(config.n_rules == 1 && config.rules->action == 1);
}

TEST(unknown_counters_are_passed_on)
{
	struct rsvpdiag_counter counters[RSVPNL_MAX_COUNTERS];
	struct rsvpdiag_stats stats = { .counters = counters };
	struct nlmsghdr *msg = new_reply();

	put_nest(msg, RSVP_DIAG_A_COUNTERS, RSVP_DIAG_C_NO_ROUTE, 1ULL << 40);
	assert_int_equal(rsvpnl_read_stats(msg, &stats), 0);
	assert_int_equal(stats.n_counters, 2);
	assert_true(counters[0].id == FUTURE && counters[0].value == 5 &&
		    !counters[0].name &&
		    counters[0].kind == RSVPDIAG_COUNTER_UNKNOWN);
	assert_string_equal(counters[1].name, "no_route");
	assert_true(counters[1].value == 1ULL << 40 &&
		    counters[1].kind == RSVPDIAG_COUNTER_REFUSAL);
}

static void assert_malformed(const struct nlmsghdr *msg)
{
	struct rsvpnl_state got;

	assert_int_equal(rsvpnl_read_state(msg, true, resvs, &got), -EBADMSG);
}

TEST(malformed_entries_are_refused)
{
	struct nlmsghdr *msg;
	int i;

	assert_malformed(new_reply());
	msg = new_entry();
	mnl_attr_put(msg, RSVP_DIAG_A_OBJECTS, 4, "\0\10\14\2");
	assert_malformed(msg);
	msg = new_entry();
	mnl_attr_put(msg, RSVP_DIAG_A_PHOP, 5, "12345");
	assert_malformed(msg);
	msg = new_entry();
	for (i = 0; i <= RSVP_DIAG_MAX_RESVS; i++)
		mnl_attr_put(msg, RSVP_DIAG_A_RESV, 0, "");
	assert_malformed(msg);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(intserv_is_read),
		cmocka_unit_test(bad_intserv_is_refused),
		cmocka_unit_test(builders_refuse_bad_addresses),
		cmocka_unit_test(unknown_attributes_are_skipped),
		cmocka_unit_test(unknown_counters_are_passed_on),
		cmocka_unit_test(malformed_entries_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
