// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* What a sweep makes of its own node's objects and records, on a model's host. */
#include <errno.h>
#include <rsvpdiag_history.h>
#include <stdlib.h>

#include "objects/heartbeat.h"
#include "rsvptrace/path/memory.h"
#include "rsvptrace/sweep/check.h"
#include "rsvptrace/sweep/prometheus.h"
#include "rsvptrace/sweep/summary.h"
#include "unit.h"

#define NOW 1700000000
#define TUNNELS (2 * SERIES_MAX + 500)
#define assert_has(text, part) assert_non_null(strstr(text, part))

/* @beaten is when the learner last spoke, or 0 if there is none. */
static time_t beaten;
static struct blind_spots spots = { .unusable_reason = "bad|SESSION\n" };

static msec_t time_of_day(struct host *host)
{
	(void)host;
	return NOW * SECOND;
}

static int node_objects(struct host *host, void *objects, size_t size)
{
	struct heartbeat_object beat = heartbeat_encode(
		(struct heartbeat){}, &(struct timeval){ .tv_sec = beaten });
	struct blind_spots_object blind = blind_spots_encode(&spots);

	(void)host;
	assert_true(size >= sizeof(beat) + sizeof(blind));
	if (!beaten)
		return -EOPNOTSUPP;
	return (u8 *)put_copy(put_copy(objects, &beat), &blind) - (u8 *)objects;
}

/* Tunnel N last changed at N, and has gone down twice, but the last never. */
static int records(struct host *host, rsvpdiag_record_fn *fn, void *arg)
{
	static struct rsvpdiag_history history = { .name = "gold",
						   .name_len = 4,
						   .n_senders = 1 };
	struct rsvpdiag_history_sender *sender = history.senders;
	u32 object[RSVPDIAG_HISTORY_MAX_LEN / 4];
	u32 session[4] = { [1] = htonl(0xc0000209) };

	(void)host;
	rsvp_object_init((void *)session, sizeof(session), RSVP_CLASS_SESSION,
			 RSVP_CTYPE_LSP4);
	rsvp_object_init((void *)sender->object, 12, RSVP_CLASS_SENDER_TEMPLATE,
			 RSVP_CTYPE_LSP4);
	sender->object[1] = htonl(0xc0000201);
	for (unsigned int n = 1; n <= TUNNELS; n++) {
		session[2] = htonl(n);
		sender->state = RSVPDIAG_HISTORY_UP;
		sender->since = (NOW + n) * SECOND;
		sender->flaps = n < TUNNELS ? 2 : 0;
		assert_true(rsvpdiag_history_encode(&history, object) > 0);
		fn(&(struct rsvpdiag_record){ .session = session,
					      .object = object },
		   arg);
	}
	return 0;
}

static const struct host_ops ops = { .time_of_day = time_of_day,
				     .node_objects = node_objects,
				     .records = records };
static struct host host = { .ops = &ops };

/* One healthy LSP in every format. The result lasts until the next call. */
static const char *summaries(const struct head_end *head,
			     enum check_state state)
{
	const struct totals totals = { .traced = 1, .healthy = 1 };
	static struct memory_stream text;
	struct report style = {};

	free(text.text);
	style.out = must_open(&text);
	summary_text(&style, &totals, head);
	summary_json(&style, &totals, head, NULL);
	prometheus_print(style.out, &totals, &(struct series){}, head);
	check_begin();
	assert_int_equal(check_print(&style, &totals, head), state);
	return must_close(&text);
}

static const char *with_learner(time_t last_beat, u32 unusable_until,
				enum check_state state)
{
	struct head_end head = {};

	beaten = last_beat;
	spots.written = last_beat;
	spots.unusable_until = unusable_until;
	head_end_read(&head, &host);
	return summaries(&head, state);
}

static void no_learner_is_not_a_dead_one(void **state)
{
	(void)state;
	assert_null(strstr(with_learner(0, 0, CHECK_OK), "learner"));
}

static void dead_learner(void **state)
{
	const char *text = with_learner(NOW - 2, 0, CHECK_UNKNOWN);

	(void)state;
	assert_has(text, "\nThe head end's learner is not running");
	assert_has(text, "\"learner_up\":false");
	assert_has(text, "\nrsvp_diag_learner_up 0\n");
	/* A heartbeat's stamp comes round again. */
	with_learner(NOW - 65536, 0, CHECK_UNKNOWN);
}

static void path_that_is_not_learned(void **state)
{
	const char *text = with_learner(NOW, NOW + 1, CHECK_WARNING);

	(void)state;
	assert_has(text, "learn or trace: bad|SESSION\\u'000A'.\n");
	assert_has(text, "\"unusable_signalling\":\"bad|SESSION");
	assert_has(text, "\nrsvp_diag_learner_unusable_signalling 1\n");
	assert_has(text, "bad\\u'007C'SESSION\\u'000A'. | traced=1;");
	text = with_learner(NOW, NOW - 1, CHECK_OK);
	assert_has(text, "\nrsvp_diag_learner_up 1\n");
	assert_has(text, "\nrsvp_diag_learner_unusable_signalling 0\n");
}

static bool all_but_one(const void *arg, const struct rsvpdiag_path *path,
			const char *vrf)
{
	(void)arg;
	return !vrf &&
	       ((const u32 *)path->key.session)[2] != htonl(TUNNELS - 1);
}

static void latest_flaps_up_to_the_cap(void **state)
{
	struct head_end head = {};
	const char *text;

	(void)state;
	head_end_read_flaps(&head, &host, all_but_one, NULL);
	text = summaries(&head, CHECK_OK);
	assert_has(
		text,
		"counter\nrsvp_diag_lsp_flaps_total{name=\"gold\",key=\"session 192.0.2.9 tunnel-id 2498 ext-id 0.0.0.0 sender 192.0.2.1\"} 2\n");
	assert_has(text, "tunnel-id 1499 ");
	assert_null(strstr(text, "tunnel-id 1498 "));
	assert_has(text, "\nrsvp_diag_lsp_series_omitted 1498\n");
	series_free(&head.flaps);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_learner_is_not_a_dead_one),
		cmocka_unit_test(dead_learner),
		cmocka_unit_test(path_that_is_not_learned),
		cmocka_unit_test(latest_flaps_up_to_the_cap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
