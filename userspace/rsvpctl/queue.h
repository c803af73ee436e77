/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Lines of a file that add or replace state, and go to the module together. */
#ifndef RSVPCTL_QUEUE_H
#define RSVPCTL_QUEUE_H

#include "lib/chain.h"

/**
 * struct queue - starts as all zeros
 * @is_open: the handle is in a batch
 * @count: lines in the batch, sent or not
 * @lines: the numbers of the latest
 * @failed_line: the one that failed, or 0
 */
struct queue {
	bool is_open;
	size_t count;
	unsigned long lines[RSVPNL_BATCH_COMMANDS];
	unsigned long failed_line;
};

/* Have the next push on @handle, which is that of @line, wait if it can. */
void queue_add(struct queue *queue, struct rsvpdiag *handle,
	       unsigned long line);

/* Send what waits. Returns as the library does; after a failure, see @failed_line. */
int queue_flush(struct queue *queue, struct rsvpdiag *handle);

#endif /* RSVPCTL_QUEUE_H */
