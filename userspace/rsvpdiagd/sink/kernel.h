/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The connection to the module, which may come and go. */
#ifndef RSVPDIAGD_SINK_KERNEL_H
#define RSVPDIAGD_SINK_KERNEL_H

#include "learn/learn.h"

/**
 * struct kernel - all zero at first
 * @handle: NULL while there is no connection
 * @refused: some push failed
 * @failed: hears of the failures in the batch at hand
 * @arg: for @failed
 * @reported: that batch has had one
 */
struct kernel {
	struct rsvpdiag *handle;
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

/* Renew the heartbeat, or with NULL remove it. An older module has none. */
void kernel_beat(struct kernel *kernel, const struct heartbeat *heartbeat);

#endif /* RSVPDIAGD_SINK_KERNEL_H */
