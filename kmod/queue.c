// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "queue.h"

static struct rsvp_waiting *slot(struct rsvp_queue *queue, unsigned int number)
{
	return &queue->ring[number % RSVP_QUEUE_LEN];
}

/* Keep nothing that could go away while the message waits. */
static void detach(struct rsvp_waiting *waiting)
{
	struct rsvp_context *ctx = &waiting->ctx;

	waiting->ifindex = ctx->ingress->ifindex;
	if (ctx->search.key)
		ctx->search.key = &ctx->short_key.key;
	ctx->config = NULL;
	ctx->ingress = NULL;
	ctx->link = NULL;
	ctx->skb->dev = NULL;
	/* tc can assign a socket without taking a reference. */
	skb_orphan(ctx->skb);
}

/* It gets no device if that has gone, or if the responder is off by now. */
static void attach(struct rsvp_waiting *waiting)
{
	struct rsvp_context *ctx = &waiting->ctx;

	ctx->now = get_jiffies_64();
	ctx->config = rcu_dereference(ctx->rn->config);
	if (likely(ctx->config->settings.enable))
		ctx->ingress = dev_get_by_index_rcu(ctx->rn->net,
						    waiting->ifindex);
	ctx->link = ctx->ingress;
	ctx->skb->dev = ctx->ingress;
}

/* Not inlined, so that the array is off the stack by the time that we send. */
static noinline void prefetch_paths(struct rsvp_queue *queue, unsigned int next,
				    unsigned int end)
{
	struct rsvp_table *table = &slot(queue, next)->ctx.rn->table;
	u64 sums[RSVP_QUEUE_LEN] __uninitialized;
	const struct rsvp_search *search;
	unsigned int count = 0;

	for (; next != end; next++) {
		search = &slot(queue, next)->ctx.search;
		if (search->key)
			sums[count++] = search->sum;
	}
	rsvp_table_prefetch_entries(table, sums, count);
}

static void serve_batch(struct rsvp_queue *queue, unsigned int next,
			unsigned int end)
{
	struct rsvp_waiting *waiting;

	prefetch_paths(queue, next, end);
	for (; next != end; next++) {
		waiting = slot(queue, next);
		attach(waiting);
		if (waiting->msg.alen == RSVP_ALEN4)
			rsvp_resume4(&waiting->ctx, &waiting->msg);
		else
			rsvp_resume6(&waiting->ctx, &waiting->msg);
	}
}

/* Serve those that wait now, and return how many they were. */
static unsigned int flush(struct rsvp_queue *queue)
{
	unsigned int first, end;
	bool more;

	spin_lock(&queue->lock);
	first = queue->served;
	end = queue->is_busy ? first : queue->added;
	queue->is_busy |= end != first;
	spin_unlock(&queue->lock);
	if (end == first)
		return 0;

	rcu_read_lock();
	serve_batch(queue, first, end);
	rcu_read_unlock();

	spin_lock(&queue->lock);
	WRITE_ONCE(queue->served, end);
	queue->is_busy = false;
	more = queue->added != end;
	spin_unlock(&queue->lock);
	if (more)
		napi_schedule(&queue->napi);
	return end - first;
}

bool rsvp_queue_add(const struct rsvp_context *ctx, const struct rsvp_msg *msg)
{
	struct rsvp_queue *queue = this_cpu_ptr(ctx->rn->queues);
	struct rsvp_waiting *waiting;
	unsigned int len;

	spin_lock(&queue->lock);
	len = queue->added - queue->served + 1;
	if (likely(len <= RSVP_QUEUE_LEN)) {
		waiting = slot(queue, queue->added);
		waiting->ctx = *ctx;
		waiting->msg = *msg;
		detach(waiting);
		WRITE_ONCE(queue->added, queue->added + 1);
	}
	spin_unlock(&queue->lock);
	/* This puts us on the CPU's poll list, behind the driver that is polling. */
	if (len == 1)
		napi_schedule(&queue->napi);
	else if (len >= RSVP_QUEUE_BATCH)
		flush(queue);
	return len <= RSVP_QUEUE_LEN;
}

/* A whole ring is less than the budget, so the stack never has to poll again. */
static int poll(struct napi_struct *napi, int budget)
{
	unsigned int served =
		flush(container_of(napi, struct rsvp_queue, napi));

	BUILD_BUG_ON(RSVP_QUEUE_LEN >= NAPI_POLL_WEIGHT);
	napi_complete_done(napi, served);
	return served;
}

/* A NAPI instance needs a device. This one is never registered. */
static void set_up_nothing(struct net_device *dev)
{
}

int rsvp_queues_start(struct rsvp_net *rn)
{
	struct rsvp_queue __percpu *queues;
	struct rsvp_queue *queue;
	int cpu;

	if (rn->queues)
		return 0;
	queues = alloc_percpu_gfp(struct rsvp_queue, RSVP_GFP);
	if (!queues)
		return -ENOMEM;
	rn->queue_device = alloc_netdev(0, "", NET_NAME_UNKNOWN,
					set_up_nothing);
	if (!rn->queue_device) {
		free_percpu(queues);
		return -ENOMEM;
	}
	for_each_possible_cpu(cpu) {
		queue = per_cpu_ptr(queues, cpu);
		spin_lock_init(&queue->lock);
		set_bit(NAPI_STATE_NO_BUSY_POLL, &queue->napi.state);
		netif_napi_add(rn->queue_device, &queue->napi, poll);
		napi_enable(&queue->napi);
	}
	/* rsvp_queue_is_wanted() may be looking already. */
	smp_store_release(&rn->queues, queues);
	return 0;
}

/*
 * Neither busy polling nor netpoll can find these instances, so deleting them needs
 * no grace period. But the last poll may still be on its way out.
 */
void rsvp_queues_stop(struct rsvp_net *rn)
{
	struct rsvp_queue *queue;
	int cpu;

	if (!rn->queues)
		return;
	for_each_possible_cpu(cpu) {
		queue = per_cpu_ptr(rn->queues, cpu);
		napi_disable(&queue->napi);
		__netif_napi_del(&queue->napi);
		/* The last poll may have been refused the next. */
		local_bh_disable();
		flush(queue);
		local_bh_enable();
	}
	synchronize_net();
	free_netdev(rn->queue_device);
	free_percpu(rn->queues);
	rn->queues = NULL;
}
