// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/icmpv6.h>
#include <net/ip.h>

#include "address.h"
#include "alloc.h"
#include "hook.h"
#include "origin.h"
#include "packet/context.h"
#include "queue.h"
#include "signalling.h"

#define CREATE_TRACE_POINTS
#include "packet/trace.h"

static bool is_packet_too_big(const struct sk_buff *skb)
{
	u8 type;

	return !skb_copy_bits(skb, sizeof(struct ipv6hdr), &type,
			      sizeof(type)) &&
	       type == ICMPV6_PKT_TOOBIG;
}

static bool wants4(const struct sk_buff *skb)
{
	return ip_hdr(skb)->protocol == IPPROTO_RSVP;
}

static bool wants6(const struct sk_buff *skb)
{
	u8 type = ipv6_hdr(skb)->nexthdr;

	return type == IPPROTO_RSVP || ipv6_ext_hdr(type) ||
	       (type == IPPROTO_ICMPV6 && is_packet_too_big(skb));
}

bool rsvp_hook_wants(const struct sk_buff *skb, u8 family)
{
	return family == NFPROTO_IPV4 ? wants4(skb) : wants6(skb);
}

struct net *rsvp_hook_addressee(const struct sk_buff *skb,
				const struct nf_hook_state *state)
{
	const struct net_device *dev;

	if (likely(!netif_has_l3_rx_handler(state->in)))
		return state->net;
	dev = READ_ONCE(skb_dst(skb)->dev);
	return dev == blackhole_netdev ? state->net : dev_net(dev);
}

static unsigned int hook_ipv4(void *priv, struct sk_buff *skb,
			      const struct nf_hook_state *state)
{
	if (!wants4(skb) ||
	    !net_eq(rsvp_hook_addressee(skb, state), state->net))
		return NF_ACCEPT;
	return rsvp_receive4(priv, skb, state->in);
}

static unsigned int hook_ipv6(void *priv, struct sk_buff *skb,
			      const struct nf_hook_state *state)
{
	if (!wants6(skb) ||
	    !net_eq(rsvp_hook_addressee(skb, state), state->net))
		return NF_ACCEPT;
	return rsvp_receive6(priv, skb, state->in);
}

/* What is not even protocol 46 pays for no more than this function. */
static unsigned int hook_early(void *priv, struct sk_buff *skb,
			       const struct nf_hook_state *state)
{
	if (likely(rsvp_is_other_traffic(skb)))
		return NF_ACCEPT;
	if (skb->protocol == htons(ETH_P_IP))
		return rsvp_receive4(priv, skb, NULL);
	return skb->protocol == htons(ETH_P_IPV6) ?
		       rsvp_receive6(priv, skb, NULL) :
		       NF_ACCEPT;
}

static unsigned int hook_prefetch(void *priv, struct sk_buff *skb,
				  const struct nf_hook_state *state)
{
	if (likely(rsvp_is_other_traffic(skb)))
		return NF_ACCEPT;
	if (skb->protocol == htons(ETH_P_IP))
		rsvp_foresee4(priv, skb);
	else if (skb->protocol == htons(ETH_P_IPV6))
		rsvp_foresee6(priv, skb);
	return NF_ACCEPT;
}

/* They come after the device's own filter chains, which can still silence them. */
void rsvp_ingress_init(struct rsvp_net *rn, struct net *net)
{
	static const typeof(&hook_early) hooks[RSVP_INGRESS_MODES] = {
		[RSVP_EARLY] = hook_early,
		[RSVP_PREFETCH] = hook_prefetch,
	};
	unsigned int mode;

	for (mode = 0; mode < RSVP_INGRESS_MODES; mode++)
		rn->ingress[mode] = (struct rsvp_hookset){
			.net = net,
			.model = { { .hook = hooks[mode],
				     .priv = rn,
				     .pf = NFPROTO_NETDEV,
				     .hooknum = NF_NETDEV_INGRESS,
				     .priority = INT_MAX } },
			.count = 1,
		};
}

void rsvp_ingress_stop(struct rsvp_net *rn)
{
	unsigned int mode;

	for (mode = 0; mode < RSVP_INGRESS_MODES; mode++) {
		if (!rn->ingress[mode].names)
			continue;
		rtnl_lock();
		rsvp_hookset_settle(&rn->ingress[mode], NULL);
		rtnl_unlock();
	}
}

static int register_hooks(struct rsvp_net *rn)
{
	static const struct nf_hook_ops hooks[ARRAY_SIZE(rn->hooks)] = {
		RSVP_HOOK_OPS(NFPROTO_IPV4, NF_INET_LOCAL_OUT,
			      rsvp_origin_hook),
		RSVP_HOOK_OPS(NFPROTO_IPV6, NF_INET_LOCAL_OUT,
			      rsvp_origin_hook),
		RSVP_HOOK_OPS(NFPROTO_IPV4, NF_INET_LOCAL_IN, hook_ipv4),
		RSVP_HOOK_OPS(NFPROTO_IPV6, NF_INET_LOCAL_IN, hook_ipv6),
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(hooks); i++) {
		rn->hooks[i] = hooks[i];
		rn->hooks[i].priv = rn;
	}
	return nf_register_net_hooks(rn->net, rn->hooks, ARRAY_SIZE(hooks));
}

int rsvp_hook_start(struct rsvp_net *rn)
{
	int cpu, err = -ENOMEM;

	lockdep_assert_held(&rn->lock);
	rn->cpus = alloc_percpu_gfp(struct rsvp_cpu, RSVP_GFP);
	rn->limiter = rsvp_limiter_alloc();
	if (rn->cpus && rn->limiter) {
		for_each_possible_cpu(cpu)
			local_lock_init(&per_cpu_ptr(rn->cpus, cpu)->lock);
		rsvp_addr_filter_fill(rn);
		err = register_hooks(rn);
	}
	/* The responder is still off, so no packet can be using this memory. */
	if (err)
		rsvp_hook_free(rn);
	return err;
}

void rsvp_hook_unregister(struct rsvp_net *rn)
{
	nf_unregister_net_hooks(rn->net, rn->hooks, ARRAY_SIZE(rn->hooks));
}

static void release_routes(struct rsvp_cpu *cpu)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cpu->routes); i++)
		dst_release(cpu->routes[i].way.route);
}

void rsvp_hook_free(struct rsvp_net *rn)
{
	int cpu;

	rsvp_queues_stop(rn);
	if (rn->cpus) {
		for_each_possible_cpu(cpu)
			release_routes(per_cpu_ptr(rn->cpus, cpu));
	}
	free_percpu(rn->cpus);
	rn->cpus = NULL;
	kvfree(rn->limiter);
	rn->limiter = NULL;
}

void rsvp_hook_stop(struct rsvp_net *rn)
{
	lockdep_assert_held(&rn->lock);
	rsvp_hook_unregister(rn);
	synchronize_net();
	rsvp_hook_free(rn);
}
