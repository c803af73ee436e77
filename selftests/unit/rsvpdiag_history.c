// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The HISTORY object, as rsvpdiag_history(3) draws and describes it. */
#include <errno.h>
#include <rsvpdiag_history.h>
#include <stdlib.h>
#include <string.h>

#include "unit.h"

#define UP RSVPDIAG_HISTORY_UP
#define DOWN RSVPDIAG_HISTORY_DOWN
#define CLOSED RSVPDIAG_HISTORY_CLOSED
#define REFUSED RSVPDIAG_HISTORY_REFUSED
#define EVENTS RSVPDIAG_HISTORY_EVENTS
#define SENDERS RSVPDIAG_HISTORY_SENDERS
#define EVENT(...) ((struct rsvpdiag_history_event){ __VA_ARGS__ })
#define T0 0x010203040000

/* clang-format off */
static const uint8_t wire[] = {
	0, 132, 253, 3,
	0x00, 0x00, 0x7e, 0xd9,
	1, 3, 5, 1,
	/* The sender */
	1, 2, 3, 4, 0x27, 0x10,	2, 2,	3, 0, 0, 0,	0, 1,	0, 30,
	/* Up, refused twice in 3 seconds, and down */
	1, 2, 3, 4, 0x00, 0x00,	1, 0x00,	0, 1,	0, 0, 0,	0, 0, 0,	0, 0, 0, 0,
	1, 2, 3, 4, 0x03, 0xe8,	5, 0x40,	0, 2,	0, 0, 3,	4, 3, 5,	1, 2, 0, 3,
	1, 2, 3, 4, 0x27, 0x10,	2, 0x00,	0, 1,	0, 0, 0,	0, 0, 0,	0, 0, 0, 0,
	/* The values */
	0, 4,	'g', 'o', 'l', 'd',
	0, 12,	0, 12, 11, 7, 192, 0, 2, 1, 0, 0, 0, 9,
	0, 4,	192, 0, 2, 2,
	0, 4,	192, 0, 2, 3,
	0, 9,	0, 0, 0, 9, 1, 0, 12, 'n', 'o',
	0,
};

/* clang-format on */
#define SENDER_AT 12
#define EVENT_AT 28

static struct rsvpdiag_history history, decoded;
static char text[UINT8_MAX];

static struct rsvpdiag_addr address(uint32_t len, uint8_t host)
{
	return (struct rsvpdiag_addr){ len, { 192, 0, 2, host } };
}

static struct rsvpdiag_history_sender lsp(uint8_t host, uint16_t lsp_id)
{
	struct rsvpdiag_addr source = address(4, host);
	struct rsvpdiag_history_sender sender = {};

	rsvpdiag_build_lsp_sender(sender.object, &source, lsp_id);
	return sender;
}

static int note(struct rsvpdiag_history_sender sender,
		struct rsvpdiag_history_event event)
{
	return rsvpdiag_history_note(&history, &sender, &event);
}

static void assert_encodes_as_wire(const struct rsvpdiag_history *from)
{
	uint8_t out[1 + RSVPDIAG_HISTORY_MAX_LEN];

	assert_int_equal(rsvpdiag_history_encode(from, out + 1), sizeof(wire));
	assert_memory_equal(out + 1, wire, sizeof(wire));
}

/* Sets @decoded. */
static void round_trip(void)
{
	static uint8_t out[RSVPDIAG_HISTORY_MAX_LEN];
	int len = rsvpdiag_history_encode(&history, out);

	assert_in_range(len, 12, sizeof(out));
	assert_int_equal(rsvpdiag_history_decode(&decoded, out, len), len);
}

TEST(encodes_and_decodes_at_any_alignment)
{
	struct rsvpdiag_history_sender sender = lsp(1, 9);
	struct rsvpdiag_history_event refusal = {
		.time = T0 + 1000,
		.type = REFUSED,
		.about = RSVPDIAG_ABOUT_RESV_OUT,
		.value = RSVPDIAG_HISTORY_ERROR(1, 2, 3),
		.node = address(4, 3),
		.other = address(4, 2),
		.has_user = true,
		.user = { .enterprise = 9,
			  .sub_org = 1,
			  .value = 12,
			  .description = "no",
			  .description_len = 2 },
	};
	uint8_t in[1 + sizeof(wire)];

	history = (struct rsvpdiag_history){ "gold", .name_len = 4 };
	sender.phop = address(4, 2);
	sender.refresh = 30;
	note(sender, EVENT(T0, .type = UP));
	note(lsp(1, 8), refusal);
	refusal.time += 3999;
	note(lsp(1, 8), refusal);
	note(lsp(1, 9), EVENT(T0 + 10000, .type = DOWN));
	assert_encodes_as_wire(&history);

	memcpy(in + 1, wire, sizeof(wire));
	assert_int_equal(rsvpdiag_history_decode(&decoded, in + 1,
						 sizeof(wire)),
			 sizeof(wire));
	assert_int_equal(decoded.events[1].last, T0 + 4000);
	assert_encodes_as_wire(&decoded);
}

static int decode_with(size_t at, uint8_t octet)
{
	static uint8_t in[sizeof(wire)];

	memcpy(in, wire, sizeof(wire));
	in[at] = octet;
	return rsvpdiag_history_decode(&decoded, in, sizeof(in));
}

TEST(refuses_what_is_foreign_or_badly_framed)
{
	for (size_t at = 2; at < 8; at++)
		assert_int_equal(decode_with(at, 1), -ENOMSG);
	for (size_t size = 1; size < sizeof(wire); size++) {
		uint8_t in[size];

		memcpy(in, wire, size);
		assert_int_equal(rsvpdiag_history_decode(&decoded, in, size),
				 -EBADMSG);
		if (size >= 8)
			assert_int_equal(decode_with(1, size), -EBADMSG);
	}
	assert_int_equal(decode_with(8, SENDERS + 1), -EBADMSG);
	assert_int_equal(decode_with(9, EVENTS + 1), -EBADMSG);
	assert_int_equal(decode_with(10, 6), -EBADMSG);
	assert_int_equal(decoded.n_events, 0);
}

TEST(fields_out_of_range_count_as_none)
{
	decode_with(SENDER_AT + 6, REFUSED);
	assert_int_equal(decoded.senders->state, 0);
	decode_with(SENDER_AT + 8, 2);
	assert_int_equal(decoded.senders->phop.len, 0);
	decode_with(SENDER_AT + 7, 1);
	assert_int_equal(decoded.n_senders, 0);
	assert_int_equal(decoded.events->sender, RSVPDIAG_HISTORY_NO_SENDER);
	decode_with(EVENT_AT + 7, 0x51);
	assert_int_equal(decoded.events->about, RSVPDIAG_ABOUT_NOTHING);
	assert_int_equal(decoded.events->sender, RSVPDIAG_HISTORY_NO_SENDER);
	decode_with(EVENT_AT + 13, 255);
	assert_int_equal(decoded.events->node.len, 0);
	assert_int_equal(decoded.n_events, 3);
}

TEST(bad_arguments_change_nothing)
{
	struct rsvpdiag_history_sender sender = lsp(1, 1);
	uint8_t out[RSVPDIAG_HISTORY_MAX_LEN];

	history = (struct rsvpdiag_history){ text, .name_len = 256 };
	assert_int_equal(note(sender, EVENT(.time = 1)), -EINVAL);
	assert_int_equal(note(sender, EVENT(.type = UP, .about = 5)), -EINVAL);
	assert_int_equal(note(sender, EVENT(.type = UP, .node.len = 17)),
			 -EINVAL);
	sender.object[0] = 0;
	assert_int_equal(note(sender, EVENT(.type = UP)), -EINVAL);
	assert_int_equal(history.n_senders + history.n_events, 0);
	assert_int_equal(rsvpdiag_history_encode(&history, out), -EINVAL);
}

TEST(repeats_fold_within_one_state_of_one_sender)
{
	const struct rsvpdiag_history_event
		same = { 1, .type = REFUSED },
		others[] = {
			{ .type = RSVPDIAG_HISTORY_PREEMPTED },
			{ .type = REFUSED, .about = 1 },
			{ .type = REFUSED, .value = 1 },
			{ .type = REFUSED, .node.len = 4 },
			{ .type = REFUSED, .other.len = 4 },
			{ .type = REFUSED, .has_user = true },
			{ .type = REFUSED, .has_user = true, .user.value = 1 },
		};

	history = (struct rsvpdiag_history){};
	note(lsp(1, 1), same);
	for (const struct rsvpdiag_history_event *e = others; e < END(others);
	     e++)
		note(lsp(1, 1), *e);
	note(lsp(2, 1), same);
	note(lsp(2, 1), EVENT(2, .type = DOWN));
	note(lsp(2, 1), EVENT(3, .type = DOWN));
	for (int i = 0; i < 70000; i++)
		note(lsp(1, 2), same);
	assert_int_equal(history.n_events, 10);
	note(lsp(2, 1), same);
	round_trip();
	assert_int_equal(decoded.n_events, 11);
	assert_int_equal(decoded.events[0].count, 65535);
	assert_int_equal(decoded.senders[1].since, 2);
	assert_int_equal(decoded.senders[1].flaps, 0);
}

TEST(a_closed_sender_gives_way_first_and_a_failed_one_last)
{
	static const uint8_t states[SENDERS] = { DOWN, UP,     CLOSED, DOWN,
						 UP,   CLOSED, DOWN,   DOWN };
	static const int order[SENDERS] = { 2, 5, 1, 4, 0, 3, 6, 7 };

	history = (struct rsvpdiag_history){};
	for (int i = 0; i < SENDERS; i++)
		note(lsp(i, 1), EVENT(i, .type = states[i]));
	for (int i = 0; i < SENDERS; i++) {
		assert_int_equal(note(lsp(100 + i, 1),
				      EVENT(100 + i, .type = DOWN)),
				 order[i]);
		assert_int_equal(history.events[order[i]].sender,
				 RSVPDIAG_HISTORY_NO_SENDER);
		assert_int_equal(rsvpdiag_history_find(&history,
						       lsp(order[i], 1).object),
				 -ENOENT);
	}
}

static struct rsvpdiag_history_event long_refusal(uint32_t value)
{
	return EVENT(.type = REFUSED, .value = value, .has_user = true,
		     .user = { .description = text,
			       .description_len = sizeof(text) });
}

TEST(a_failed_sender_and_a_description_survive_a_crowd)
{
	history = (struct rsvpdiag_history){ text, .name_len = sizeof(text) };
	note(lsp(0, 1), EVENT(.type = DOWN));
	for (int i = 0; i < EVENTS; i++) {
		struct rsvpdiag_history_event event = long_refusal(i);

		event.node = address(16, i);
		note(lsp(1 + i % (SENDERS - 1), 1), event);
	}
	round_trip();
	assert_true(rsvpdiag_history_find(&decoded, lsp(0, 1).object) >= 0);
	for (int i = 0; i < EVENTS; i++)
		assert_in_range(decoded.events[i].user.description_len, 64,
				254);
}

static unsigned int seed;

static unsigned int below(unsigned int limit)
{
	return rand_r(&seed) % limit;
}

static void note_at_random(uint32_t alen, unsigned int variety, bool p2mp)
{
	struct rsvpdiag_addr source = address(alen, below(variety));
	struct rsvpdiag_history_event event = long_refusal(below(variety));
	struct rsvpdiag_history_sender sender = {
		.phop = address(alen, below(variety)),
		.next_hop = address(alen, below(variety)),
		.leaf = address(alen, below(variety)),
	};

	if (p2mp)
		rsvpdiag_build_p2mp_sender(sender.object, &source, 1, &source,
					   1);
	else
		rsvpdiag_build_lsp_sender(sender.object, &source, below(9));
	event.time = T0 + below(1 << 30);
	event.type = 1 + below(RSVPDIAG_HISTORY_BLIND);
	event.about = below(5);
	event.node = address(alen, below(variety));
	event.other = address(alen, below(variety));
	event.has_user = below(2);
	event.user.value = below(variety);
	event.user.description_len = below(2) ? sizeof(text) : below(20);
	assert_in_range(note(sender, event), 0, SENDERS - 1);
}

static void assert_kept(const struct rsvpdiag_addr *got,
			const struct rsvpdiag_addr *put, bool may_be_lost)
{
	if (got->len || !may_be_lost)
		assert_memory_equal(got, put, sizeof(*got));
}

/* What is there is right, and only older events lack anything. */
static void assert_event_survived(unsigned int index, bool may_lose)
{
	const struct rsvpdiag_history_event *put = &history.events[index];
	const struct rsvpdiag_history_event *got = &decoded.events[index];

	assert_true(got->time == put->time && got->type == put->type &&
		    got->about == put->about && got->value == put->value &&
		    got->count == put->count);
	assert_in_range(put->last - got->last, 0, 999);
	assert_kept(&got->node, &put->node, may_lose);
	assert_kept(&got->other, &put->other, may_lose);
	if (got->has_user) {
		assert_true(put->has_user &&
			    got->user.value == put->user.value);
		assert_in_range(got->user.description_len, 0,
				put->user.description_len);
		assert_memory_equal(got->user.description, text,
				    got->user.description_len);
	}
	if (may_lose && got->sender == RSVPDIAG_HISTORY_NO_SENDER)
		return;
	assert_int_equal(rsvpdiag_history_find(
				 &history, decoded.senders[got->sender].object),
			 put->sender);
	assert_kept(&decoded.senders[got->sender].leaf,
		    &history.senders[put->sender].leaf, may_lose);
}

TEST(every_event_survives_in_1200_octets)
{
	for (unsigned int run = 0; run < 240; run++) {
		seed = run;
		history = (struct rsvpdiag_history){
			text, .name_len = run % 3 ? sizeof(text) : 9
		};
		for (int step = 0; step < 80; step++) {
			note_at_random(run % 4 ? 16 : 4, run % 5 ? 250 : 3,
				       run % 2);
			round_trip();
			assert_int_equal(decoded.n_events, history.n_events);
			assert_int_equal(decoded.name_len, history.name_len);
			for (unsigned int i = 0; i < history.n_events; i++)
				assert_event_survived(i,
						      i + 1 < history.n_events);
		}
		assert_int_equal(decoded.n_events, EVENTS);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(encodes_and_decodes_at_any_alignment),
		cmocka_unit_test(refuses_what_is_foreign_or_badly_framed),
		cmocka_unit_test(fields_out_of_range_count_as_none),
		cmocka_unit_test(bad_arguments_change_nothing),
		cmocka_unit_test(repeats_fold_within_one_state_of_one_sender),
		cmocka_unit_test(
			a_closed_sender_gives_way_first_and_a_failed_one_last),
		cmocka_unit_test(
			a_failed_sender_and_a_description_survive_a_crowd),
		cmocka_unit_test(every_event_survives_in_1200_octets),
	};

	for (size_t i = 0; i < sizeof(text); i++)
		text[i] = i + 1;
	return cmocka_run_group_tests(tests, NULL, NULL);
}
