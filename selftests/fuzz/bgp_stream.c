// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * What a BGP peer sends, through bgpdiag's parser and session machine to its
 * log and state file. The input is the TCP stream.
 */
#include <assert.h>
#include <stdlib.h>

#include "bgpdiag/capability.h"
#include "bgpdiag/data.h"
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
				      fsm->remote.info, fsm->remote.list };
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

static void assert_printable(const char *text)
{
	for (; text && *text; text++)
		assert((uint8_t)*text >= ' ' && *text != 0x7f);
}

/* Frees @json. */
static void check_output(void (*print)(const json_t *), json_t *json)
{
	FILE *real = stdout;
	const char *key;
	json_t *value;
	char *text;
	size_t len;

	json_object_foreach(json, key, value)
		assert_printable(json_string_value(value));
	stdout = open_memstream(&text, &len);
	print(json);
	fclose(stdout);
	stdout = real;
	assert_printable(text);
	free(text);
	json_decref(json);
}

static void check_log(const struct record *record)
{
	const struct told *told = &record->told;
	json_t *speaker = json_object();

	describe_speaker(speaker, told->router_id, &told->info, &told->list);
	assert(!told->info.description_len ||
	       string_at(speaker, "description"));
	check_output(print_speaker, speaker);
	check_output(print_cause, describe_cause(&record->last.cause));
}

/* As Data too, where a read past its end leaves the buffer */
static void check_data(struct span input)
{
	const uint8_t *error = span_take(&input, 2);
	json_t *json = json_object();

	if (error)
		describe_data(json, get_be16(error), input);
	describe_offer(json, input);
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
	check_data(input);
	return 0;
}
