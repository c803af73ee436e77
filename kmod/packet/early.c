// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Early mode: take the plain case from a device's ingress hook, past the stack's
 * input path. Whatever is not plain, or not valid, is left for the stack to judge.
 */
#include <linux/if_vlan.h>

static bool is_plain_device(const struct net_device *dev)
{
	return !rcu_access_pointer(dev->rx_handler) &&
	       !(dev->flags & IFF_LOOPBACK) && !netif_is_l3_master(dev);
}

/*
 * An extension is the stack's unfinished business: IPsec's to check, or
 * br_netfilter's, which would make our reply to ourselves skip prerouting.
 */
static bool is_plain_buffer(struct sk_buff *skb)
{
	return skb->pkt_type == PACKET_HOST && !skb_vlan_tag_present(skb) &&
	       !skb_shared(skb) && !skb_dst(skb) && !skb_has_extensions(skb) &&
	       !skb_is_gso(skb) && !skb_pfmemalloc(skb);
}

static bool flow_holds(const struct rsvp_local_flow *flow,
		       const struct rsvp_context *ctx, int generation)
{
	return flow->tick == ctx->now && flow->generation == generation &&
	       flow->ifindex == ctx->ingress->ifindex &&
	       flow->mark == ctx->skb->mark && flow->dsfield == ctx->dsfield &&
	       rsvp_addr_equal(flow->saddr, ctx->packet.saddr, ALEN) &&
	       rsvp_addr_equal(flow->daddr, ctx->packet.daddr, ALEN);
}

static noinline bool learn_flow(struct rsvp_local_flow *flow,
				const struct rsvp_context *ctx, int generation)
{
	if (rsvp_node_addr_kind(&ctx->packet, ctx->packet.daddr) !=
		    RSVP_ADDR_LOCAL ||
	    !stack_would_deliver(ctx->skb))
		return false;
	*flow = (struct rsvp_local_flow){
		.tick = ctx->now,
		.generation = generation,
		.ifindex = ctx->ingress->ifindex,
		.mark = ctx->skb->mark,
		.dsfield = ctx->dsfield,
	};
	rsvp_addr_copy(flow->saddr, ctx->packet.saddr, ALEN);
	rsvp_addr_copy(flow->daddr, ctx->packet.daddr, ALEN);
	return true;
}

static bool is_for_us(const struct rsvp_context *ctx)
{
	int generation = atomic_read(&ctx->rn->addr_generation);
	struct rsvp_cpu __percpu *cpus = ctx->rn->cpus;
	u32 slot = hash_32(rsvp_addr_fold(ctx->packet.saddr, ALEN),
			   RSVP_FLOW_CACHE_BITS);
	struct rsvp_local_flow *flow;
	bool ours;

	local_lock_nested_bh(&cpus->lock);
	flow = &this_cpu_ptr(cpus)->flows[ALEN == RSVP_ALEN6][slot];
	ours = likely(flow_holds(flow, ctx, generation)) ||
	       learn_flow(flow, ctx, generation);
	local_unlock_nested_bh(&cpus->lock);
	return ours;
}

/* On success @ctx is filled in, and the buffer has lost any padding. */
static bool takes_early(struct rsvp_context *ctx)
{
	struct sk_buff *skb = ctx->skb;
	const struct rsvp_header *header;
	unsigned int len;

	if (!is_plain_device(skb->dev) || !is_plain_buffer(skb) ||
	    has_ipsec_policy(ctx->rn->net, XFRM_POLICY_IN) ||
	    has_ipsec_policy(ctx->rn->net, XFRM_POLICY_OUT) ||
	    !pskb_may_pull(skb, IP_HEADER_LEN + sizeof(*header)))
		return false;
	header = (const void *)skb->data + IP_HEADER_LEN;
	len = plain_packet_len(skb);
	if (len < IP_HEADER_LEN + sizeof(*header) || len > skb->len ||
	    !rsvp_type_is_diagnostic(header->type))
		return false;
	read_ip_header(ctx);
	find_ingress(ctx, skb->dev);
	return is_for_us(ctx) && !pskb_trim_rcsum(skb, len);
}
