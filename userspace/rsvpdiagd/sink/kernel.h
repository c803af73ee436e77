/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The connection to the module, which may come and go. */
#ifndef RSVPDIAGD_SINK_KERNEL_H
#define RSVPDIAGD_SINK_KERNEL_H

#include "learn/learn.h"

/**
 * struct kernel - all zero at first
 * @handle: NULL while there is no connection
 * @keeps_records: the module is new enough for them, and for @spots
 * @spots: the last that it was given, or else those that it was found with
 * @refused: some push failed
 * @failed: hears of the failures in the batch at hand
 * @arg: for @failed
 * @reported: that batch has had one
 */
struct kernel {
	struct rsvpdiag *handle;
	bool keeps_records;
	struct blind_spots spots;
	bool refused;
	sink_failure_fn *failed;
	void *arg;
	bool reported;
};

/* A sink that never touches what others pushed, and logs what is refused. */
struct sink kernel_sink(struct kernel *kernel);

/*
 * Connect afresh. Unless @learner is NULL, add to it the learned paths that only
 * the kernel has. Returns 0 or a negative errno; after a failure the old
 * connection stays, unless the module has gone.
 */
int kernel_connect(struct kernel *kernel, struct learner *learner);
void kernel_disconnect(struct kernel *kernel);

/* Read the blind spots that the module holds. Without any, @spots stays. */
bool kernel_read_spots(struct rsvpdiag *handle, struct blind_spots *spots);

/* Renew these two, or with NULL remove them. An older module has one or neither. */
void kernel_beat(struct kernel *kernel, const struct heartbeat *heartbeat,
		 const struct blind_spots *spots);

#endif /* RSVPDIAGD_SINK_KERNEL_H */
