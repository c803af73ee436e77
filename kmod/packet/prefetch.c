// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The "prefetch" setting. The stack runs the ingress hook over a whole list of
 * packets before it delivers any, so the lookups of a list can start together. The
 * hook keeps only hashes, and what it guesses wrong costs time and nothing else.
 */

/* Enough for an IPv6 LSP's request, up to the end of its DIAGNOSTIC */
#define OPENING_LEN 160

static void note_sum(struct rsvp_net *rn, u64 sum)
{
	struct rsvp_coming *coming;

	local_lock_nested_bh(&rn->cpus->lock);
	coming = &this_cpu_ptr(rn->cpus)->coming;
	coming->count %= ARRAY_SIZE(coming->sums);
	coming->sums[coming->count++] = sum;
	local_unlock_nested_bh(&rn->cpus->lock);
}

/* At the ingress hook: fetch the bucket of what looks like a request. */
static void foresee(struct rsvp_net *rn, const struct sk_buff *skb)
{
	__be32 buffer[OPENING_LEN / 4] __uninitialized;
	union rsvp_short_key key __uninitialized;
	struct rsvp_msg msg __uninitialized;
	u64 sum;

	if (!rsvp_table_is_large(&rn->table) ||
	    !rcu_dereference(rn->config)->settings.enable ||
	    skb->len < IP_HEADER_LEN + sizeof(*msg.header))
		return;
	msg.len = min_t(unsigned int, skb->len - IP_HEADER_LEN, sizeof(buffer));
	msg.header = skb_header_pointer(skb, IP_HEADER_LEN, msg.len, buffer);
	if (!msg.header || rsvp_is_misaligned(msg.header) ||
	    msg.header->type != RSVP_MSG_DREQ ||
	    !note_usual_opening(&msg, ALEN))
		return;
	sum = rsvp_key_sum(rsvp_key_init(&key.key,
					 l3mdev_master_ifindex_rcu(skb->dev),
					 msg.session, msg.sender, ALEN));
	rsvp_table_prefetch_bucket(&rn->table, sum);
	note_sum(rn, sum);
}

/* The first request of a list to be admitted fetches the entries of all. */
static void prefetch_entries(const struct rsvp_context *ctx)
{
	struct rsvp_net *rn = ctx->rn;
	struct rsvp_coming *coming;

	local_lock_nested_bh(&rn->cpus->lock);
	coming = &this_cpu_ptr(rn->cpus)->coming;
	if (coming->count > 1)
		rsvp_table_prefetch_entries(&rn->table, coming->sums,
					    coming->count);
	else if (ctx->search.key)
		rsvp_table_prefetch_entries(&rn->table, &ctx->search.sum, 1);
	coming->count = 0;
	local_unlock_nested_bh(&rn->cpus->lock);
}
