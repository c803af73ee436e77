// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * What a BGP peer sends, through bgpdiag's parser and session machine to its
 * log and state file. The input is the TCP stream.
 */
#include <assert.h>

#include "bgpdiag/describe.h"
#include "bgpdiag/fsm.h"
#include "bgpdiag/record.h"
#include "fuzzer.h"

static void on_send(struct fsm *fsm, const struct bgp_message *message)
{
	struct span octets = { message->bytes, message->len };
	struct bgp_notification problem;
	struct bgp_message copy;

	(void)fsm;
	copy.len = 0;
	assert(bgp_frame(&copy, &octets, &problem) == BGP_COMPLETE);
	assert(!octets.len);
	assert(bgp_type(message) != BGP_NOTIFICATION ||
	       get_be16(message->bytes + BGP_HEADER_LEN) != BGP_FSM_CONNECTION);
}

static void on_advanced(struct fsm *fsm)
{
	struct record *record = fsm->owner;

	record->told = (struct told){ 1, fsm->remote.router_id,
				      fsm->remote.info };
}

static void on_ended(struct fsm *fsm, enum bgp_state from,
		     const struct cause *cause)
{
	struct record *record = fsm->owner;

	record->flaps = from;
	record->last = (struct flap){ 1, *cause };
}

static void run(struct span input, size_t read_size, struct record *record)
{
	static const struct fsm_ops ops = { on_send, on_advanced, on_ended };
	struct fsm fsm = {
		.ops = &ops,
		.owner = record,
		.config = { .local = { .as = 65001, .hold_time = 90 },
			    .peer_as = 65002,
			    .info_code = BGP_CAP_SESSION_INFO },
	};

	fsm_start(&fsm, 0);
	while (input.len) {
		struct span part = input;

		span_limit(&part, read_size);
		span_take(&input, part.len);
		fsm_receive(&fsm, part, 0);
	}
	fsm_connection_lost(&fsm, "closed");
}

/* Frees both. */
static void assert_same(json_t *a, json_t *b)
{
	assert(json_equal(a, b));
	json_decref(a);
	json_decref(b);
}

static void check_log(const struct record *record)
{
	json_t *json = describe_cause(&record->last.cause), *value;
	const char *key;

	describe_speaker(json, record->told.router_id, &record->told.info);
	assert(!record->told.info.description_len ||
	       string_at(json, "description"));
	json_object_foreach(json, key, value)
		for (const char *c = json_string_value(value); c && *c; c++)
			assert((uint8_t)*c >= ' ' && *c != 0x7f);
	json_decref(json);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct record whole = {}, split = {}, reread;
	struct span input = { data, size };
	json_error_t error;
	json_t *packed;
	bool unpacked;

	run(input, size, &whole);
	run(input, 1 + size % 23, &split);
	assert_same(record_pack(&whole), record_pack(&split));

	packed = record_pack(&whole);
	unpacked = record_unpack(packed, &reread, &error);
	assert(unpacked);
	assert_same(packed, record_pack(&reread));
	check_log(&whole);
	return 0;
}
