// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <errno.h>

#include "kernel.h"
#include "learn/learn.h"
#include "objects/wire.h"
#include "rsvpdiagd/log.h"

#define PUSH_FLAGS (RSVPDIAG_REPLACE | RSVPDIAG_SAME_OWNER)

/*
 * Log a refusal, unless the state is another's or gone, or the module is. What
 * is over a limit is not logged either: learner_export() counts it.
 */
static void note_failure(struct kernel *kernel, int err, const char *why)
{
	if (err == -EBUSY || err == -ENOENT || err == -ESTALE)
		return;
	kernel->refused = true;
	if (!sink_is_full(err) && log_notice_admit())
		log_notice(LOG_WARNING, "the kernel refused learned state: %s",
			   why);
}

static int checked(struct kernel *kernel, int err)
{
	if (err)
		note_failure(kernel, err, rsvpdiag_error(kernel->handle));
	return err;
}

static int push_path(void *context, const struct rsvpdiag_path *path)
{
	struct kernel *kernel = context;

	if (!kernel->handle)
		return -ENOTCONN;
	return checked(kernel,
		       rsvpdiag_path_push(kernel->handle, path, PUSH_FLAGS));
}

static int push_resv(void *context, const struct rsvpdiag_key *key,
		     const struct rsvpdiag_resv *resv)
{
	struct kernel *kernel = context;

	if (!kernel->handle)
		return -ENOTCONN;
	return checked(kernel, rsvpdiag_resv_push(kernel->handle, key, resv,
						  PUSH_FLAGS));
}

static int delete_path(void *context, const struct rsvpdiag_key *key)
{
	struct kernel *kernel = context;

	if (!kernel->handle)
		return -ENOTCONN;
	return checked(kernel, rsvpdiag_path_del(kernel->handle, key,
						 RSVP_DIAG_OWNER_LEARNED,
						 RSVPDIAG_SAME_OWNER));
}

static int delete_resv(void *context, const struct rsvpdiag_key *key,
		       uint32_t oif)
{
	struct kernel *kernel = context;

	if (!kernel->handle)
		return -ENOTCONN;
	return checked(kernel, rsvpdiag_resv_del(kernel->handle, key, oif,
						 RSVP_DIAG_OWNER_LEARNED,
						 RSVPDIAG_SAME_OWNER));
}

static int get_record(void *context, const struct rsvpdiag_key *key,
		      rsvpdiag_record_fn *fn, void *arg)
{
	struct kernel *kernel = context;

	if (!kernel->keeps_records)
		return -ENOTCONN;
	return checked(kernel,
		       rsvpdiag_record_get(kernel->handle, key, fn, arg));
}

static int push_record(void *context, const struct rsvpdiag_record *record)
{
	struct kernel *kernel = context;

	if (!kernel->keeps_records)
		return -ENOTCONN;
	return checked(kernel, rsvpdiag_record_push(kernel->handle, record));
}

static void on_failure(size_t index, int err, const char *why, void *context)
{
	struct kernel *kernel = context;

	kernel->reported = true;
	note_failure(kernel, err, why);
	kernel->failed(index, err, kernel->arg);
}

static void begin_batch(void *context, sink_failure_fn *failed, void *arg)
{
	struct kernel *kernel = context;

	kernel->failed = failed;
	kernel->arg = arg;
	kernel->reported = false;
	if (kernel->handle)
		rsvpdiag_batch_begin(kernel->handle, on_failure, kernel);
}

/* If the kernel's answers were lost, the batch fails though no command did. */
static void end_batch(void *context)
{
	struct kernel *kernel = context;
	int err = kernel->handle ? rsvpdiag_batch_end(kernel->handle) : 0;

	if (!kernel->reported)
		checked(kernel, err);
}

struct sink kernel_sink(struct kernel *kernel)
{
	return (struct sink){
		.path = push_path,
		.resv = push_resv,
		.path_del = delete_path,
		.resv_del = delete_resv,
		.context = kernel,
		.begin = begin_batch,
		.end = end_batch,
		.record_get = get_record,
		.record = push_record,
	};
}

static void adopt(struct kernel *kernel, struct rsvpdiag *handle)
{
	uint32_t none;

	kernel->handle = handle;
	kernel->keeps_records = rsvpdiag_node_get(handle, &none, 0) !=
				-EOPNOTSUPP;
}

int kernel_connect(struct kernel *kernel, struct learner *learner)
{
	struct rsvpdiag_filter learned = {
		.match = RSVPDIAG_MATCH_OWNER,
		.owner = RSVP_DIAG_OWNER_LEARNED,
	};
	struct kernel fresh = {};
	int err = rsvpdiag_open(&fresh.handle);

	if (!err && learner)
		err = rsvpdiag_dump(fresh.handle, &learned, learner_restore,
				    learner);
	if (!err || err == -EPROTONOSUPPORT || err == -ESTALE)
		kernel_disconnect(kernel);
	if (err)
		kernel_disconnect(&fresh);
	else
		adopt(kernel, fresh.handle);
	return err;
}

void kernel_disconnect(struct kernel *kernel)
{
	rsvpdiag_close(kernel->handle);
	kernel->handle = NULL;
	kernel->keeps_records = false;
}

bool kernel_read_spots(struct rsvpdiag *handle, struct blind_spots *spots)
{
	uint32_t objects[RSVP_DIAG_MAX_NODE_LEN / 4];
	int len = rsvpdiag_node_get(handle, objects, sizeof(objects));

	return len > 0 && blind_spots_find(spots, objects, len);
}

void kernel_beat(struct kernel *kernel, const struct heartbeat *heartbeat,
		 const struct blind_spots *spots)
{
	u32 objects[RSVP_DIAG_MAX_NODE_LEN / 4] = {};
	u8 *end = (u8 *)objects;
	struct blind_spots_object spots_object;
	struct heartbeat_object beat_object;
	struct timeval now;
	int err;

	if (!kernel->handle)
		return;
	gettimeofday(&now, NULL);
	kernel->spots = (struct blind_spots){};
	if (heartbeat) {
		beat_object = heartbeat_encode(*heartbeat, &now);
		end = put_copy(end, &beat_object);
	}
	if (spots && kernel->keeps_records) {
		kernel->spots = *spots;
		spots_object = blind_spots_encode(spots);
		end = put_copy(end, &spots_object);
	}
	err = rsvpdiag_node_set(kernel->handle, objects, end - (u8 *)objects);
	if (err != -EOPNOTSUPP)
		checked(kernel, err);
}
