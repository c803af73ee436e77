/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Over a large table, early mode lets admitted messages wait for the end of the
 * driver's poll, so that the cache misses of their lookups overlap.
 */
#ifndef RSVP_QUEUE_H
#define RSVP_QUEUE_H

#include <linux/netdevice.h>

#include "packet/context.h"

/* So many are served without waiting for the poll to end. */
#define RSVP_QUEUE_BATCH 16
/* The rest is for those that come while a batch is being served, as on RT. */
#define RSVP_QUEUE_LEN (2 * RSVP_QUEUE_BATCH)

/**
 * struct rsvp_waiting - an admitted message
 * @ctx: without its devices and configuration, which only RCU kept
 * @msg: its parts
 * @ifindex: the device that it came in on
 */
struct rsvp_waiting {
	struct rsvp_context ctx;
	struct rsvp_msg msg;
	int ifindex;
};

/**
 * struct rsvp_queue - one CPU's waiting messages
 * @lock: for the next three. When a CPU goes down, another runs its @napi, and may
 *	still be at it when the first is back. It is not held while serving.
 * @served: messages that have left @ring, ever
 * @added: those that have entered it
 * @is_busy: someone is serving them, and nobody else may, so that they stay in order
 * @napi: scheduled while messages wait, unless @is_busy
 * @ring: the messages
 */
struct rsvp_queue {
	spinlock_t lock;
	unsigned int served;
	unsigned int added;
	bool is_busy;
	struct napi_struct napi;
	struct rsvp_waiting ring[RSVP_QUEUE_LEN];
};

/* Under the namespace's lock. It does nothing if @rn has its queues. */
int rsvp_queues_start(struct rsvp_net *rn);

/* Wait until they are empty, and free them. Nothing may be added any more. */
void rsvp_queues_stop(struct rsvp_net *rn);

/* The rest is for the packet path, on this CPU's queue. */

/*
 * If the table has just shrunk, a message must still not overtake those that wait.
 * One that is in a hook which has since been removed may find no queue.
 */
static inline bool rsvp_queue_is_wanted(const struct rsvp_net *rn)
{
	struct rsvp_queue __percpu *queues = READ_ONCE(rn->queues);

	return queues &&
	       (rsvp_table_is_large(&rn->table) ||
		this_cpu_read(queues->served) != this_cpu_read(queues->added));
}

/* Take over @ctx's packet, or return false if there is no room. */
bool rsvp_queue_add(const struct rsvp_context *ctx, const struct rsvp_msg *msg);

#endif /* RSVP_QUEUE_H */
