// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "queue.h"

static void note_failure(size_t index, int err, const char *why, void *arg)
{
	struct queue *queue = arg;

	(void)err;
	(void)why;
	queue->failed_line = queue->lines[index % RSVPNL_BATCH_COMMANDS];
}

void queue_add(struct queue *queue, struct rsvpdiag *handle, unsigned long line)
{
	if (!queue->is_open)
		queue->is_open = rsvpnl_chain_begin(handle, note_failure,
						    queue);
	if (queue->is_open)
		queue->lines[queue->count++ % RSVPNL_BATCH_COMMANDS] = line;
}

int queue_flush(struct queue *queue, struct rsvpdiag *handle)
{
	if (!queue->is_open)
		return 0;
	queue->is_open = false;
	queue->count = 0;
	return rsvpdiag_batch_end(handle);
}
