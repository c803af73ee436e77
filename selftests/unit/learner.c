// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * What a capture cannot show of rsvpdiagd's learner: which paths it updates,
 * and what it makes of a sink that answers a batch at a time.
 */
#include <stdlib.h>
#include <unistd.h>

#include "unit.h"
#include "learn/state.h"
#include "rsvpdiagd/event_log.h"
#include "rsvpdiagd/log.h"

#define PATHS 200
#define REFRESH (30 * SECOND)
#define LIFETIME (REFRESH * 21 / 4)

enum {
	UP = 1,
	DOWN,
	SPARE,
	IDLE,
	REMADE
};

static struct learner *learner;
static struct learned_path *paths[PATHS];
static struct node_link links[4];
static struct node node;

/* A sink that refuses path number n with @errs[n], once its batch ends */
static struct {
	int errs[PATHS];
	unsigned int resvs[PATHS];
	unsigned int queue[PATHS];
	unsigned int queued;
	unsigned int batches;
	sink_failure_fn *failed;
	void *arg;
} peer;

/* Path number n has the session 198.18.0.0 + n. */
static struct rsvpdiag_key key_of(uint32_t n)
{
	static uint32_t session[3], sender[3];

	session[0] = htonl(0x000c0101);
	session[1] = htonl(0xc6120000 + n);
	session[2] = htonl(0x1100138c);
	sender[0] = htonl(0x000c0b01);
	sender[1] = htonl(0xc0000201);
	return (struct rsvpdiag_key){ .session = session, .sender = sender };
}

static uint32_t number_of(const struct rsvpdiag_key *key)
{
	return ntohl(((const uint32_t *)key->session)[1]) & 0xffff;
}

static int take_path(void *context, const struct rsvpdiag_path *path)
{
	(void)context;
	assert_non_null(peer.failed);
	peer.queue[peer.queued++] = number_of(&path->key);
	return 0;
}

static int take_resv(void *context, const struct rsvpdiag_key *key,
		     const struct rsvpdiag_resv *resv)
{
	(void)context;
	(void)resv;
	assert_non_null(peer.failed);
	peer.resvs[number_of(key)]++;
	return 0;
}

static void begin(void *context, sink_failure_fn *failed, void *arg)
{
	(void)context;
	assert_null(peer.failed);
	peer.failed = failed;
	peer.arg = arg;
}

static void end(void *context)
{
	(void)context;
	for (unsigned int i = 0; i < peer.queued; i++) {
		if (peer.errs[peer.queue[i]])
			peer.failed(i, peer.errs[peer.queue[i]], peer.arg);
	}
	peer.batches += peer.queued > 0;
	peer.queued = 0;
	peer.failed = NULL;
}

static struct learned_path *learn(uint32_t n, uint32_t ifindex,
				  uint32_t refresh_ms)
{
	struct rsvpdiag_key key = key_of(n);
	struct session_key session = { 0, key.session };
	struct draft draft = {
		.kind = PATH_IN,
		.hop.ifindex = ifindex,
		.refresh_ms = refresh_ms,
	};

	return path_create(learner, &session, key.sender, &draft);
}

static void pass(msec_t span)
{
	learner_run(learner, learner->now + span);
}

static int start(void **unused)
{
	static const struct node_link present[] = {
		{ .ifindex = UP, .name = "up" },
		{ .ifindex = DOWN, .name = "down" },
		{ .ifindex = SPARE, .name = "spare" },
		{ .ifindex = IDLE, .name = "idle" },
	};
	struct sink sink = {
		.path = take_path,
		.resv = take_resv,
		.begin = begin,
		.end = end,
	};

	(void)unused;
	memset(&peer, 0, sizeof(peer));
	memcpy(links, present, sizeof(links));
	node = (struct node){ .links = links, .n_links = END(links) - links };
	learner = learner_new(&node, &sink, log_learn_event, NULL, SECOND);
	learner->settings.limit = PATHS;
	learner_follow_links(learner, false, learner->now);
	return 0;
}

static int finish(void **unused)
{
	(void)unused;
	learner_free(learner);
	return 0;
}

/* Reserved paths, of which the first three come in on the spare link */
static void fill(void)
{
	const uint32_t style[] = { htonl(0x00080801), htonl(RSVP_STYLE_FF) };
	struct draft request = {
		.kind = RESV_IN,
		.hop.ifindex = DOWN,
		.refresh_ms = REFRESH,
	};

	objects_add(&request.objects, (const void *)style);
	for (unsigned int n = 0; n < PATHS; n++) {
		paths[n] = learn(n, n < 3 ? SPARE : UP, REFRESH);
		block_set(learner, paths[n], NULL, &request);
	}
	pass(SECOND);
	pass(SECOND);
}

static unsigned int due_after_following_links(void)
{
	unsigned int count = 0;

	learner_follow_links(learner, false, learner->now);
	for (unsigned int n = 0; n < PATHS; n++)
		count += paths[n]->due <= learner->now;
	pass(SECOND);
	return count;
}

/* The sum that the log gives for paths over a limit since the last call */
static unsigned long logged_over_limit(void)
{
	static const char words[] = "did not learn ";
	int saved = dup(STDERR_FILENO), ends[2];
	char text[256] = {}, *found;

	assert_int_equal(pipe(ends), 0);
	dup2(ends[1], STDERR_FILENO);
	log_flush();
	dup2(saved, STDERR_FILENO);
	close(saved);
	close(ends[1]);
	assert_true(read(ends[0], text, sizeof(text) - 1) >= 0);
	close(ends[0]);
	found = strstr(text, words);
	return found ? strtoul(found + strlen(words), NULL, 10) : 0;
}

/* Periods of 1 to 200 times four seconds, in no order, expire 21 s apart. */
TEST(paths_expire_in_order)
{
	for (unsigned int n = 0; n < PATHS; n++)
		learn(n, UP, (n * 77 % PATHS + 1) * 4 * SECOND);
	for (unsigned int left = PATHS; left; left--) {
		pass(20 * SECOND);
		assert_int_equal(learner->n_paths, left);
		pass(SECOND);
		assert_int_equal(learner->n_paths, left - 1);
	}
	pass(24 * 3600 * SECOND);
	assert_true(learner_deadline(learner) == NEVER);
}

/* A visit would put the evidence right. */
TEST(expiry_visits_no_other_path)
{
	struct learned_path *lasting = learn(0, UP, REFRESH);

	learn(1, UP, SECOND);
	pass(SECOND);
	pass(SECOND);
	lasting->exported.flags = 0;
	pass(10 * SECOND);
	assert_int_equal(learner->n_paths, 1);
	assert_int_equal(lasting->exported.flags, 0);

	learner_missed(learner, learner->now);
	pass(SECOND);
	assert_true(lasting->exported.flags & RSVPDIAG_EVIDENCE_PHOP_HEARD);
}

TEST(link_events_wake_only_the_paths_on_the_link)
{
	fill();
	assert_int_equal(due_after_following_links(), 0);
	links[IDLE - 1].down = true;
	assert_int_equal(due_after_following_links(), 0);
	node.n_links--;
	assert_int_equal(due_after_following_links(), 0);

	links[SPARE - 1].down = true;
	assert_int_equal(due_after_following_links(), 3);
	assert_int_equal(due_after_following_links(), 0);
	links[SPARE - 1].ifindex = REMADE;
	assert_int_equal(due_after_following_links(), 3);
	assert_int_equal(select_block(learner, paths[0], PATH_IN)->hop.ifindex,
			 REMADE);
	node.n_links--;
	assert_int_equal(due_after_following_links(), 3);
}

TEST(refused_path_gets_no_reservation_until_it_is_taken)
{
	fill();
	peer.errs[70] = -EBUSY;
	peer.errs[PATHS - 1] = -ENOSPC;
	learner_export(learner);
	assert_int_equal(peer.batches, 4);
	for (unsigned int n = 0; n < PATHS; n++)
		assert_int_equal(peer.resvs[n], !peer.errs[n]);

	peer.errs[70] = 0;
	for (unsigned int n = 0; n < PATHS; n++)
		path_touch(learner, paths[n], STALE_PATH);
	learner_export(learner);
	for (unsigned int n = 0; n < PATHS; n++)
		assert_int_equal(peer.resvs[n], !peer.errs[n]);
}

TEST(full_sink_counts_each_path_once)
{
	fill();
	logged_over_limit();
	peer.errs[5] = -ENOSPC;
	peer.errs[6] = -EBUSY;
	peer.errs[7] = -E2BIG;
	peer.errs[150] = -ENOSPC;
	for (int round = 0; round < 3; round++) {
		learner_touch_all(learner);
		learner_export(learner);
	}
	assert_int_equal(logged_over_limit(), 2);
}

static unsigned long refuse(uint32_t first, uint32_t count)
{
	for (uint32_t n = first; n < first + count; n++)
		assert_null(learn(n, UP, REFRESH));
	return logged_over_limit();
}

TEST(memory_of_refused_paths_is_bounded)
{
	logged_over_limit();
	learner->settings.limit = 0;
	assert_int_equal(refuse(0, KEY_SET_MAX + 7), KEY_SET_MAX + 7);
	assert_int_equal(refuse(0, KEY_SET_MAX + 7), 7);
	pass(LIFETIME);
	assert_int_equal(refuse(KEY_SET_MAX, 7), 7);
	assert_int_equal(refuse(KEY_SET_MAX, 7), 0);
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, start, finish)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(paths_expire_in_order),
		CASE(expiry_visits_no_other_path),
		CASE(link_events_wake_only_the_paths_on_the_link),
		CASE(refused_path_gets_no_reservation_until_it_is_taken),
		CASE(full_sink_counts_each_path_once),
		CASE(memory_of_refused_paths_is_bounded),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
