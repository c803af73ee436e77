// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* From the hook to the responder, and from its verdict back to netfilter. */
#include "drop.h"
#include "queue.h"
#include "trace.h"

static void rsvp_node_count(const struct rsvp_packet *packet,
			    enum rsvp_diag_counter counter)
{
	struct rsvp_counters *counters =
		this_cpu_ptr(rsvp_context_of(packet)->rn->counters);

	lockdep_assert_in_softirq();
	u64_stats_update_begin(&counters->sync);
	u64_stats_inc(&counters->value[counter]);
	u64_stats_update_end(&counters->sync);
}

static unsigned int message_len(const struct rsvp_context *ctx)
{
	return ctx->skb->len - ctx->offset;
}

/* A new buffer is aligned, so the added headroom decides where the data is. */
static int realign(const struct rsvp_context *ctx)
{
	unsigned int start = skb_headroom(ctx->skb) + ctx->offset;

	return pskb_expand_head(ctx->skb, -start % RSVP_ALIGN, 0,
				GFP_ATOMIC | __GFP_NOWARN);
}

/* A local sender may leave the checksum to a device that is only virtual. */
static bool checksum_is_offloaded(const struct rsvp_context *ctx)
{
	const struct sk_buff *skb = ctx->skb;

	return skb->ip_summed == CHECKSUM_PARTIAL &&
	       skb_checksum_start_offset(skb) == ctx->offset &&
	       skb->csum_offset == offsetof(struct rsvp_header, checksum) &&
	       message_len(ctx) >= sizeof(struct rsvp_header);
}

static int complete_checksum(const struct rsvp_context *ctx)
{
	struct rsvp_header *header;
	int err;

	if (rsvp_checksum_ok(message_start(ctx), message_len(ctx)))
		return 0;
	err = skb_ensure_writable(ctx->skb, ctx->skb->len);
	if (err)
		return err;
	header = message_start(ctx);
	header->checksum = 0;
	rsvp_checksum_from_sum(header, rsvp_sum(header, message_len(ctx)));
	ctx->skb->ip_summed = CHECKSUM_NONE;
	return 0;
}

/* Make a diagnostic message fit to be read. Signalling is left as it is. */
static noinline enum rsvp_diag_counter
tidy_buffer(const struct rsvp_context *ctx)
{
	unsigned int type_offset = ctx->offset +
				   offsetof(struct rsvp_header, type);
	u8 type;

	if (!skb_copy_bits(ctx->skb, type_offset, &type, sizeof(type)) &&
	    !rsvp_type_is_diagnostic(type))
		return RSVP_DIAG_C_PASSED_UP;
	if (skb_linearize(ctx->skb) ||
	    (rsvp_is_misaligned(message_start(ctx)) && realign(ctx)) ||
	    (checksum_is_offloaded(ctx) && complete_checksum(ctx)))
		return RSVP_DIAG_C_NO_MEMORY;
	return RSVP_OK;
}

/* Count and trace what became of a packet, and say so to netfilter. */
static unsigned int conclude(const struct rsvp_context *ctx,
			     enum rsvp_diag_counter verdict)
{
	/* It is counted when it comes the usual way. */
	if (unlikely(verdict == RSVP_DIAG_C_PASSED_UP) && ctx->early)
		return NF_ACCEPT;
	rsvp_node_count(&ctx->packet, verdict);
	trace_rsvp_diag_verdict(ctx, ALEN, verdict);
	if (likely(!ctx->skb))
		return NF_STOLEN;
	if (verdict == RSVP_DIAG_C_PASSED_UP)
		return NF_ACCEPT;
	rsvp_drop(ctx->skb, verdict);
	return NF_STOLEN;
}

static enum rsvp_diag_counter admit(struct rsvp_context *ctx,
				    struct rsvp_msg *msg)
{
	enum rsvp_diag_counter refusal;

	if (unlikely(skb_is_nonlinear(ctx->skb) ||
		     rsvp_is_misaligned(message_start(ctx)) ||
		     checksum_is_offloaded(ctx))) {
		refusal = tidy_buffer(ctx);
		if (refusal)
			return refusal;
	}
	ctx->search.key = NULL;
	return rsvp_admit(&ctx->packet, msg, message_start(ctx),
			  message_len(ctx), ALEN);
}

static unsigned int handle(struct rsvp_context *ctx)
{
	enum rsvp_diag_counter verdict = find_message(ctx);
	struct rsvp_msg msg __uninitialized;

	if (unlikely(!ctx->offset)) {
		if (verdict != RSVP_DIAG_C_UNSPEC)
			return conclude(ctx, verdict);
		/* It has turned out not to be RSVP. */
		return ctx->skb ? NF_ACCEPT : NF_STOLEN;
	}
	verdict = admit(ctx, &msg);
	if (unlikely(verdict))
		return conclude(ctx, verdict);
	if (likely(!ctx->early || !rsvp_queue_is_wanted(ctx->rn)))
		return conclude(ctx, rsvp_serve(&ctx->packet, &msg, ALEN));
	return rsvp_queue_add(ctx, &msg) ?
		       NF_STOLEN :
		       conclude(ctx, RSVP_DIAG_C_QUEUE_DROPPED);
}

static void resume(struct rsvp_context *ctx, struct rsvp_msg *msg)
{
	conclude(ctx, likely(ctx->ingress) ?
			      rsvp_serve(&ctx->packet, msg, ALEN) :
			      RSVP_DIAG_C_QUEUE_DROPPED);
}

/* @in is NULL at an ingress hook. */
static unsigned int receive(struct rsvp_net *rn, struct sk_buff *skb,
			    struct net_device *in)
{
	/* Only a packet that comes back from nfqueue has bottom halves on. */
	bool may_be_interrupted = !in_softirq();
	struct rsvp_context ctx __uninitialized;
	unsigned int verdict;

	ctx.config = rcu_dereference(rn->config);
	if (unlikely(!ctx.config->settings.enable))
		return NF_ACCEPT;
	ctx.rn = rn;
	ctx.skb = skb;
	ctx.now = get_jiffies_64();
	ctx.early = !in;
	if (in) {
		read_ip_header(&ctx);
		find_ingress(&ctx, in);
	} else if (!takes_early(&ctx)) {
		return NF_ACCEPT;
	}

	if (unlikely(may_be_interrupted))
		local_bh_disable();
	verdict = handle(&ctx);
	if (unlikely(may_be_interrupted))
		local_bh_enable();
	return verdict;
}
