// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The session machine, on a clock that the test sets. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

#include "base/hex.h"
#include "bgpdiag/fsm.h"

#define MARKER "ffffffffffffffffffffffffffffffff"
#define OPEN_FROM(as, hold, id) MARKER "001d0104" as hold id "00"
#define OPEN(hold) OPEN_FROM("fdea", hold, "c0000202")
#define KEEPALIVE MARKER "001304"
#define UPDATE MARKER "00170200000000"
#define ROUTE_REFRESH MARKER "00170500010001"

static struct fsm fsm;
static struct cause cause;
static char sent[1024]; /* in hex, since the last check */

static void on_send(struct fsm *machine, const struct bgp_message *message)
{
	(void)machine;
	hex_format(message->bytes, message->len, strchr(sent, '\0'));
}

static void on_ended(struct fsm *machine, enum bgp_state from,
		     const struct cause *why)
{
	(void)machine;
	(void)from;
	cause = *why;
}

static void assert_sent(const char *expected)
{
	assert_string_equal(sent, expected);
	*sent = '\0';
}

static void receive_in_parts(const char *hex, size_t part, int64_t now)
{
	uint8_t octets[512];
	ssize_t len = hex_parse(hex, octets, sizeof(octets));

	assert_true(len > 0);
	for (ssize_t at = 0; at < len; at += part) {
		struct span input = { octets + at, len - at };

		span_limit(&input, part);
		fsm_receive(&fsm, input, now);
	}
}

static void receive(const char *hex, int64_t now)
{
	receive_in_parts(hex, BGP_MAX_LEN, now);
}

static void start(void)
{
	static const struct fsm_ops ops = { on_send, NULL, on_ended };

	fsm = (struct fsm){ .ops = &ops, .config.peer_as = 65002 };
	fsm.config.local.as = 65001;
	fsm.config.local.router_id = 0xc0000201;
	fsm.config.local.hold_time = 90;
	fsm_start(&fsm, 0);
	*sent = '\0';
}

static void establish(const char *open)
{
	start();
	receive(open, 0);
	receive(KEEPALIVE, 0);
	assert_int_equal(fsm.state, BGP_ESTABLISHED);
	assert_sent(KEEPALIVE);
}

static void assert_expires_at(int64_t when)
{
	fsm_run_timers(&fsm, when - 1);
	assert_int_not_equal(fsm.state, BGP_IDLE);
	*sent = '\0';
	fsm_run_timers(&fsm, when);
	assert_sent(MARKER "0015030400");
	assert_int_equal(fsm.state, BGP_IDLE);
}

static void hold_timer_runs_in_each_state(void **state)
{
	(void)state;
	start();
	assert_expires_at(240000);
	start();
	receive(OPEN("001e"), 500);
	assert_expires_at(30500);
	establish(OPEN("00b4"));
	assert_expires_at(90000);
}

static void only_keepalive_and_update_restart_it(void **state)
{
	(void)state;
	establish(OPEN("001e"));
	receive(KEEPALIVE, 1000);
	assert_expires_at(31000);
	establish(OPEN("001e"));
	receive(UPDATE, 2000);
	receive(ROUTE_REFRESH MARKER "0013", 9000);
	assert_expires_at(32000);
}

static void check_keepalives(const char *open, int64_t least, int64_t most)
{
	int64_t last = 0;

	establish(open);
	for (int i = 0; i < 100; i++) {
		int64_t due = fsm_deadline(&fsm);

		assert_in_range(due - last, least, most);
		fsm_run_timers(&fsm, due - 1);
		assert_sent("");
		fsm_run_timers(&fsm, due);
		assert_sent(KEEPALIVE);
		receive(KEEPALIVE, due);
		last = due;
	}
}

static void keepalives_are_paced(void **state)
{
	(void)state;
	check_keepalives(OPEN("001e"), 7500, 10000);
	check_keepalives(OPEN("0003"), 1000, 1000);
}

static void hold_time_zero_stops_the_timers(void **state)
{
	(void)state;
	establish(OPEN("0000"));
	assert_int_equal(fsm_deadline(&fsm), NEVER);
}

static void any_read_size_gives_the_same(void **state)
{
	(void)state;
	for (size_t part = 1; part < 160; part++) {
		start();
		receive_in_parts(OPEN("005a")
					 KEEPALIVE UPDATE UPDATE OPEN("005a")
						 UPDATE,
				 part, 0);
		assert_sent(KEEPALIVE MARKER "001603050301");
		assert_int_equal(fsm.received[BGP_UPDATE], 2);
	}
}

static void each_type_has_its_length(void **state)
{
	static const char *const cases[][2] = {
		{ MARKER "001c01", MARKER "0017030102001c" },
		{ MARKER "001602", MARKER "00170301020016" },
		{ MARKER "001403", MARKER "00170301020014" },
		{ MARKER "001404", MARKER "00170301020014" },
		{ MARKER "001605", MARKER "00170301020016" },
		{ MARKER "000009", MARKER "00170301020000" },
		{ MARKER "001300", MARKER "001603010300" },
	};

	(void)state;
	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		establish(OPEN("005a"));
		receive(cases[i][0], 0);
		assert_sent(cases[i][1]);
	}
}

static void identifier_is_unique_within_an_as(void **state)
{
	(void)state;
	establish(OPEN_FROM("fdea", "005a", "c0000201"));
	start();
	fsm.config.peer_as = 65001;
	receive(OPEN_FROM("fde9", "005a", "c0000201"), 0);
	assert_sent(MARKER "0015030203");
}

static void early_notification_stays_the_cause(void **state)
{
	(void)state;
	start();
	receive(MARKER "0015030202", 0);
	assert_sent(MARKER "0015030500");
	assert_int_equal(cause.notification.error, 0x0202);
	start();
	receive(MARKER "0015030201", 0);
	assert_sent("");
	assert_int_equal(cause.notification.error, 0x0201);
}

static void lost_connection_sends_nothing(void **state)
{
	(void)state;
	establish(OPEN("005a"));
	fsm_connection_lost(&fsm, "gone");
	fsm_stop(&fsm, BGP_SHUTDOWN, NULL);
	fsm_run_timers(&fsm, 1000000);
	assert_sent("");
	assert_int_equal(cause.notification.error, 0x0504);
}

int main(void)
{
	const struct CMUnitTest fsm_tests[] = {
		cmocka_unit_test(hold_timer_runs_in_each_state),
		cmocka_unit_test(only_keepalive_and_update_restart_it),
		cmocka_unit_test(keepalives_are_paced),
		cmocka_unit_test(hold_time_zero_stops_the_timers),
		cmocka_unit_test(any_read_size_gives_the_same),
		cmocka_unit_test(each_type_has_its_length),
		cmocka_unit_test(identifier_is_unique_within_an_as),
		cmocka_unit_test(early_notification_stays_the_cause),
		cmocka_unit_test(lost_connection_sends_nothing),
	};

	return cmocka_run_group_tests(fsm_tests, NULL, NULL);
}
