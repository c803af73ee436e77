// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * librsvpdiag against the module, for what rsvpctl does not reach.
 * librsvpdiag.py runs this in a new network namespace.
 */
#include <errno.h>
#include <rsvpdiag.h>
#include <string.h>
#include <sys/socket.h>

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

TEST(node_objects_are_checked)
{
	uint8_t objects[RSVP_DIAG_MAX_NODE_LEN] = { 0, 128, 253, 2 };

	assert_int_equal(rsvpdiag_node_set(handle, objects, 128), 0);
	assert_int_equal(rsvpdiag_node_set(handle, objects, 124), -EINVAL);
	assert_int_equal(rsvpdiag_node_set(handle, objects, SIZE_MAX / 2 + 1),
			 -EINVAL);
	assert_non_null(strstr(rsvpdiag_error(handle), "128"));
	assert_int_equal(rsvpdiag_node_set(handle, NULL, 0), 0);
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
		cmocka_unit_test_setup(node_objects_are_checked, start_empty),
		cmocka_unit_test_setup(monitor_says_when_it_lost_events,
				       start_empty),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
