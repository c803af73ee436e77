// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * librsvpdiag against the module, for what rsvpctl does not reach.
 * librsvpdiag.py runs this in a new network namespace.
 */
#include <errno.h>
#include <rsvpdiag_history.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

#include "../unit/unit.h"

#define LOOPBACK 1
#define OWNER 16
#define MANY 1000

static struct rsvpdiag *handle;

/* Its key is at odd addresses, and lasts until the next call. */
static struct rsvpdiag_path *path_to(uint16_t port)
{
	static const struct rsvpdiag_addr addr = { 4, { 192, 0, 2, 1 } };
	static uint32_t session[4], sender[4];
	static struct rsvpdiag_path path;

	path = (struct rsvpdiag_path)RSVPDIAG_PATH_INIT;
	path.key.session = (char *)session + 1;
	path.key.sender = (char *)sender + 1;
	rsvpdiag_build_session((char *)session + 1, &addr, 17, port);
	rsvpdiag_build_sender((char *)sender + 1, &addr, 1);
	return &path;
}

static uint32_t paths_held(void)
{
	struct rsvpdiag_stats stats;

	assert_int_equal(rsvpdiag_stats_get(handle, &stats), 0);
	return stats.paths;
}

static void push_many(void)
{
	int i;

	assert_int_equal(rsvpdiag_batch_begin(handle, NULL, NULL), 0);
	for (i = 0; i < MANY; i++)
		rsvpdiag_path_push(handle, path_to(i), RSVPDIAG_REPLACE);
	assert_int_equal(rsvpdiag_batch_end(handle), 0);
}

static int start_empty(void **state __attribute__((unused)))
{
	rsvpdiag_close(handle);
	return rsvpdiag_open(&handle) ?: rsvpdiag_path_flush(handle, NULL);
}

static void note_failure(size_t index, int err, const char *why, void *errors)
{
	assert_true(index < MANY && *why);
	assert_int_equal(rsvpdiag_path_flush(handle, NULL), -EDEADLK);
	((int *)errors)[index] += err;
}

static int planned_error(int index)
{
	if (index % 100 == 7)
		return -EINVAL;
	/* A run longer than one send, and a scattering */
	return (index > 200 && index < 500) || index % 9 == 1 ? -ENOENT : 0;
}

TEST(batch_reports_each_failure)
{
	int errors[MANY] = {}, added = 0, i;
	struct rsvpdiag_path *path;

	assert_int_equal(rsvpdiag_batch_begin(handle, note_failure, errors), 0);
	assert_int_equal(rsvpdiag_batch_begin(handle, NULL, NULL), -EALREADY);
	for (i = 0; i < MANY; i++) {
		path = path_to(i);
		path->k = planned_error(i) ? 16 : 3;
		added += !planned_error(i);
		assert_int_equal(planned_error(i) == -ENOENT ?
					 rsvpdiag_path_del(handle, &path->key,
							   0, 0) :
					 rsvpdiag_path_push(handle, path, 0),
				 0);
		/* A query sees what was queued before it. */
		if (i % 333 == 1)
			assert_int_equal(paths_held(), added);
	}
	assert_int_equal(rsvpdiag_batch_end(handle), -ENOENT);
	for (i = 0; i < MANY; i++)
		assert_int_equal(errors[i], planned_error(i));
	assert_int_equal(paths_held(), added);
}

TEST(batch_holds_the_largest_paths)
{
	static uint8_t objects[RSVP_DIAG_MAX_OBJECTS_LEN] = { 0x10, 0, 200, 1 };
	struct rsvpdiag_path *path;
	int i;

	assert_int_equal(rsvpdiag_batch_begin(handle, NULL, NULL), 0);
	for (i = 0; i < 100; i++) {
		path = path_to(i);
		path->objects = objects;
		path->objects_len = sizeof(objects);
		rsvpdiag_path_push(handle, path, 0);
	}
	assert_int_equal(rsvpdiag_batch_end(handle), 0);
	assert_int_equal(paths_held(), 100);
	path->objects_len = UINT32_MAX;
	assert_int_equal(rsvpdiag_path_push(handle, path, 0), -EINVAL);
	assert_non_null(strstr(rsvpdiag_error(handle), "4096"));
}

TEST(owners_keep_their_state)
{
	const unsigned int flags = RSVPDIAG_REPLACE | RSVPDIAG_SAME_OWNER;
	struct rsvpdiag_resv resv = { .oif = LOOPBACK, .owner = OWNER };
	struct rsvpdiag_path *path = path_to(1);
	const struct rsvpdiag_key *key = &path->key;

	path->owner = OWNER;
	assert_int_equal(rsvpdiag_path_push(handle, path, RSVPDIAG_SAME_OWNER),
			 0);
	assert_int_equal(rsvpdiag_resv_push(handle, key, &resv, flags), 0);
	path->owner++;
	resv.owner++;
	assert_int_equal(rsvpdiag_path_push(handle, path, flags), -EBUSY);
	assert_int_equal(rsvpdiag_resv_push(handle, key, &resv, flags), -EBUSY);
	assert_int_equal(rsvpdiag_resv_del(handle, key, LOOPBACK, 0, flags),
			 -EBUSY);
	assert_int_equal(rsvpdiag_path_del(handle, key, 0, flags), -EBUSY);
	assert_int_equal(rsvpdiag_resv_del(handle, key, LOOPBACK, OWNER, flags),
			 0);
	assert_int_equal(rsvpdiag_path_del(handle, key, OWNER, flags), 0);
}

static int count_down(const struct rsvpdiag_entry *entry, void *left)
{
	assert_int_equal(rsvpdiag_path_del(handle, &entry->path.key, 0, 0),
			 -EDEADLK);
	return --*(int *)left ? 0 : 42;
}

TEST(dump_can_stop_early)
{
	int left = 3;

	push_many();
	assert_int_equal(rsvpdiag_dump(handle, NULL, count_down, &left), 42);
	assert_int_equal(left, 0);
	left = MANY + 1;
	assert_int_equal(rsvpdiag_dump(handle, NULL, count_down, &left), 0);
	assert_int_equal(left, 1);
}

TEST(stale_generation_is_refused)
{
	struct rsvpdiag_config config;

	assert_int_equal(rsvpdiag_config_get(handle, &config), 0);
	config.rate = 7;
	assert_int_equal(rsvpdiag_config_set(handle, &config), 0);
	config.rate = 8;
	assert_int_equal(rsvpdiag_config_set(handle, &config), -EAGAIN);
	assert_int_equal(rsvpdiag_config_get(handle, &config), 0);
	assert_int_equal(config.rate, 7);

	config.burst = RSVP_DIAG_MAX_RATE + 1;
	assert_int_equal(rsvpdiag_config_set(handle, &config), -ERANGE);
	assert_string_equal(rsvpdiag_error(handle),
			    "burst: more than 1000000000");
}

TEST(lists_share_their_limit)
{
	static const struct rsvpdiag_device devices[RSVP_DIAG_MAX_EARLY];
	struct rsvpdiag_config config = {
		.fields = RSVPDIAG_CONFIG_EARLY | RSVPDIAG_CONFIG_PREFETCH,
		.early = devices,
		.n_early = RSVP_DIAG_MAX_EARLY,
		.prefetch = devices,
		.n_prefetch = 1,
	};

	assert_int_equal(rsvpdiag_config_set(handle, &config), -EINVAL);
	assert_non_null(strstr(rsvpdiag_error(handle), "128 devices together"));
}

TEST(node_objects_are_checked)
{
	uint8_t objects[RSVP_DIAG_MAX_NODE_LEN] = { 2, 0, 253, 2, 7 };
	uint8_t got[sizeof(objects)];

	assert_int_equal(rsvpdiag_node_set(handle, objects, 512), 0);
	assert_int_equal(rsvpdiag_node_get(handle, got, 511), -ENOBUFS);
	assert_int_equal(rsvpdiag_node_get(handle, got, 512), 512);
	assert_memory_equal(got, objects, 512);
	assert_int_equal(rsvpdiag_node_set(handle, objects, 124), -EINVAL);
	assert_int_equal(rsvpdiag_node_set(handle, objects, SIZE_MAX / 2 + 1),
			 -EINVAL);
	assert_non_null(strstr(rsvpdiag_error(handle), "512"));
	assert_int_equal(rsvpdiag_node_set(handle, NULL, 0), 0);
	assert_int_equal(rsvpdiag_node_get(handle, NULL, 0), 0);
}

static int count_record(const struct rsvpdiag_record *record, void *count)
{
	assert_int_equal(rsvpdiag_object_len(record->session), 12);
	assert_int_equal(rsvpdiag_object_len(record->object), 1200);
	assert_in_range(record->lifetime, 900, 999);
	++*(int *)count;
	return 0;
}

TEST(records_come_and_go)
{
	uint8_t object[1 + RSVP_DIAG_MAX_RECORD_LEN] = { 0, 4, 176, 200, 1 };
	struct rsvpdiag_record record = { .object = object + 1,
					  .lifetime = 999 };
	struct rsvpdiag_config config;
	struct rsvpdiag_stats stats;
	int count = 0;

	assert_int_equal(rsvpdiag_config_get(handle, &config), 0);
	assert_int_equal(config.max_records, 65536);
	config.max_records = 90;
	assert_int_equal(rsvpdiag_config_set(handle, &config), 0);
	assert_int_equal(rsvpdiag_batch_begin(handle, NULL, NULL), 0);
	for (int i = 0; i < 100; i++) {
		record.session = path_to(i)->key.session;
		rsvpdiag_record_push(handle, &record);
	}
	rsvpdiag_record_del(handle, &path_to(50)->key);
	assert_int_equal(rsvpdiag_batch_end(handle), 0);
	assert_int_equal(rsvpdiag_stats_get(handle, &stats), 0);
	assert_int_equal(stats.records, 89);
	assert_int_equal(stats.records_evicted, 10);
	assert_int_equal(stats.records_generation, 111);

	assert_int_equal(rsvpdiag_record_get(handle, &path_to(9)->key,
					     count_record, &count),
			 -ENOENT);
	assert_int_equal(rsvpdiag_record_get(handle, &path_to(10)->key,
					     count_record, &count),
			 0);
	assert_int_equal(rsvpdiag_record_dump(handle, count_record, &count), 0);
	assert_int_equal(count, 1 + 89);
	assert_int_equal(rsvpdiag_history_add(handle, path_to(10),
					      &(struct rsvpdiag_history_event){
						      .type = 1 },
					      0),
			 -EEXIST);

	object[2] += 4;
	assert_int_equal(rsvpdiag_record_push(handle, &record), -EINVAL);
	assert_non_null(strstr(rsvpdiag_error(handle), "1200"));
	record.object = NULL;
	assert_int_equal(rsvpdiag_record_push(handle, &record), -EINVAL);
	assert_int_equal(rsvpdiag_record_del(handle, &(struct rsvpdiag_key){}),
			 -EINVAL);
}

static int check_history(const struct rsvpdiag_record *record, void *start)
{
	struct rsvpdiag_history history;
	const struct rsvpdiag_history_sender *sender = history.senders;

	assert_true(rsvpdiag_history_decode(&history, record->object,
					    rsvpdiag_object_len(
						    record->object)) > 0);
	assert_in_range(record->lifetime, 900, 999);
	assert_int_equal(history.name_len, 3);
	assert_memory_equal(history.name, "tin", 3);
	assert_int_equal(history.n_events, 2);
	assert_int_equal(history.events[0].time, 5000);
	assert_in_range(history.events[1].time / 1000, *(time_t *)start,
			time(NULL) + 1);
	assert_int_equal(sender->flaps, 1);
	assert_int_equal(sender->refresh, 30);
	assert_int_equal(sender->phop.bytes[0], 10);
	assert_int_equal(sender->next_hop.bytes[0], 20);
	assert_int_equal(sender->leaf.bytes[0], 30);
	return 0;
}

TEST(history_grows_by_events)
{
	/* clang-format off */
	uint8_t objects[28 + RSVPDIAG_EVIDENCE_MAX] = {
		0, 12, 207, 7, 7, 7, 0, 4, 't', 'i', 'n', 0,
		0, 8, 50, 1, 30, 0, 0, 1,
		0, 8, 50, 1, 40, 0, 0, 1,
	};
	/* clang-format on */
	const struct rsvpdiag_evidence evidence = { .next_hop = { 4, { 20 } } };
	struct rsvpdiag_history_event event = { 5000,
						.type = RSVPDIAG_HISTORY_UP };
	struct rsvpdiag_path *path = path_to(MANY);
	time_t start = time(NULL);

	path->phop = (struct rsvpdiag_addr){ 4, { 10 } };
	path->objects = objects;
	path->objects_len = 26;
	assert_int_equal(rsvpdiag_history_add(handle, path, &event, 9),
			 -EINVAL);
	path->objects_len = 28 +
			    rsvpdiag_evidence_encode(&evidence, objects + 28,
						     RSVPDIAG_EVIDENCE_MAX);
	assert_int_equal(rsvpdiag_history_add(handle, path, &event, 9), 0);
	/* What a bare path does not say is kept. */
	path = path_to(MANY);
	event = (struct rsvpdiag_history_event){ .type = RSVPDIAG_HISTORY_DOWN };
	assert_int_equal(rsvpdiag_history_add(handle, path, &event, 999), 0);
	assert_int_equal(rsvpdiag_record_get(handle, &path->key, check_history,
					     &start),
			 0);
}

static int count_event(const struct rsvpdiag_event *event, void *counts)
{
	((int *)counts)[event->type]++;
	return 0;
}

TEST(monitor_says_when_it_lost_events)
{
	int counts[RSVPDIAG_EVENT_LOST + 1] = {}, tiny = 4096;
	struct rsvpdiag_monitor *changes, *quiet;

	assert_int_equal(
		rsvpdiag_monitor_open(&changes, RSVPDIAG_MONITOR_CHANGES), 0);
	assert_int_equal(rsvpdiag_monitor_open(&quiet, 0), 0);
	setsockopt(rsvpdiag_monitor_fd(changes), SOL_SOCKET, SO_RCVBUF, &tiny,
		   sizeof(tiny));
	push_many();
	assert_int_equal(rsvpdiag_monitor_read(quiet, count_event, counts), 0);
	assert_int_equal(counts[RSVPDIAG_EVENT_PATH], 0);
	assert_int_equal(rsvpdiag_monitor_read(changes, count_event, counts),
			 0);
	assert_int_equal(counts[RSVPDIAG_EVENT_LOST], 1);
	assert_in_range(counts[RSVPDIAG_EVENT_PATH], 1, MANY - 1);
	rsvpdiag_monitor_close(changes);
	rsvpdiag_monitor_close(quiet);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(batch_reports_each_failure, start_empty),
		cmocka_unit_test_setup(batch_holds_the_largest_paths,
				       start_empty),
		cmocka_unit_test_setup(owners_keep_their_state, start_empty),
		cmocka_unit_test_setup(dump_can_stop_early, start_empty),
		cmocka_unit_test_setup(stale_generation_is_refused,
				       start_empty),
		cmocka_unit_test_setup(lists_share_their_limit, start_empty),
		cmocka_unit_test_setup(node_objects_are_checked, start_empty),
		cmocka_unit_test_setup(records_come_and_go, start_empty),
		cmocka_unit_test_setup(history_grows_by_events, start_empty),
		cmocka_unit_test_setup(monitor_says_when_it_lost_events,
				       start_empty),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
