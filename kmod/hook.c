// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/netfilter_ipv4.h>
#include <net/ip.h>

#include "alloc.h"
#include "hook.h"
#include "ipv6.h"
#include "responder.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* After every filter chain, and before conntrack keeps an entry for it */
#define HOOK_PRIORITY (NF_IP_PRI_CONNTRACK_CONFIRM - 1)

static __always_inline void read_ip_header(struct rsvp_packet *packet,
					   unsigned int alen)
{
	const struct sk_buff *skb = packet->skb;

	if (alen == RSVP_ALEN4) {
		packet->saddr[0] = ip_hdr(skb)->saddr;
		packet->daddr[0] = ip_hdr(skb)->daddr;
		packet->ttl = ip_hdr(skb)->ttl;
		packet->mark = IP4_REPLY_MARK(packet->rn->net, skb->mark);
	} else {
		rsvp_addr_copy(packet->saddr, ipv6_hdr(skb)->saddr.s6_addr32,
			       alen);
		rsvp_addr_copy(packet->daddr, ipv6_hdr(skb)->daddr.s6_addr32,
			       alen);
		packet->ttl = ipv6_hdr(skb)->hop_limit;
		packet->mark = IP6_REPLY_MARK(packet->rn->net, skb->mark);
	}
}

/* In a VRF the hook is given the master; the control block has the port. */
static __always_inline void find_ingress(struct rsvp_packet *packet,
					 struct net_device *in,
					 unsigned int alen)
{
	int ifindex;

	packet->ingress = in;
	packet->vrf = 0;
	if (likely(!netif_is_l3_master(in)))
		return;
	packet->vrf = in->ifindex;
	ifindex = alen == RSVP_ALEN4 ? IPCB(packet->skb)->iif :
				       IP6CB(packet->skb)->iif;
	packet->ingress = dev_get_by_index_rcu(packet->rn->net, ifindex) ?: in;
}

static __always_inline enum rsvp_diag_counter
handle_ipv6(struct rsvp_packet *packet)
{
	int offset = sizeof(struct ipv6hdr);

	if (unlikely(ipv6_hdr(packet->skb)->nexthdr != IPPROTO_RSVP)) {
		offset = rsvp_ipv6_find(packet->rn->net, packet->skb);
		if (offset == -RSVP_DIAG_C_IP_FRAGMENT_HELD)
			packet->skb = NULL;
		if (offset <= 0)
			return -offset;
	}
	packet->offset = offset;
	return rsvp_respond6(packet);
}

static __always_inline enum rsvp_diag_counter
handle_ipv4(struct rsvp_packet *packet)
{
	packet->offset = ip_hdrlen(packet->skb);
	return rsvp_respond4(packet);
}

static __always_inline unsigned int handle(struct rsvp_net *rn,
					   struct sk_buff *skb,
					   struct net_device *in,
					   unsigned int alen)
{
	/* Only a packet that comes back from nfqueue has bottom halves on. */
	bool may_be_interrupted = !in_softirq();
	struct rsvp_packet packet __uninitialized;
	enum rsvp_diag_counter verdict;

	packet.config = rcu_dereference(rn->config);
	if (unlikely(!packet.config->settings.enable))
		return NF_ACCEPT;
	packet.rn = rn;
	packet.skb = skb;
	packet.now = get_jiffies_64();
	read_ip_header(&packet, alen);
	find_ingress(&packet, in, alen);

	if (unlikely(may_be_interrupted))
		local_bh_disable();
	packet.cpu = this_cpu_ptr(rn->cpus);
	verdict = alen == RSVP_ALEN4 ? handle_ipv4(&packet) :
				       handle_ipv6(&packet);
	if (unlikely(may_be_interrupted))
		local_bh_enable();
	if (verdict == RSVP_DIAG_C_UNSPEC)
		return NF_ACCEPT;

	rsvp_count(rn, verdict);
	trace_rsvp_diag_verdict(&packet, alen, verdict);
	if (!packet.skb)
		return NF_STOLEN;
	return verdict == RSVP_DIAG_C_PASSED_UP ? NF_ACCEPT : NF_DROP;
}

static unsigned int hook_ipv4(void *priv, struct sk_buff *skb,
			      const struct nf_hook_state *state)
{
	if (ip_hdr(skb)->protocol != IPPROTO_RSVP)
		return NF_ACCEPT;
	return handle(priv, skb, state->in, RSVP_ALEN4);
}

static unsigned int hook_ipv6(void *priv, struct sk_buff *skb,
			      const struct nf_hook_state *state)
{
	u8 type = ipv6_hdr(skb)->nexthdr;

	if (type != IPPROTO_RSVP && !ipv6_ext_hdr(type))
		return NF_ACCEPT;
	return handle(priv, skb, state->in, RSVP_ALEN6);
}

static struct nf_hook_ops hook_ops(struct rsvp_net *rn, u8 family,
				   nf_hookfn *hook)
{
	return (struct nf_hook_ops){
		.hook = hook,
		.priv = rn,
		.pf = family,
		.hooknum = NF_INET_LOCAL_IN,
		.priority = HOOK_PRIORITY,
	};
}

int rsvp_hook_start(struct rsvp_net *rn)
{
	int err = -ENOMEM;

	lockdep_assert_held(&rn->lock);
	rn->cpus = alloc_percpu_gfp(struct rsvp_cpu, RSVP_GFP);
	rn->limiter = rsvp_limiter_alloc();
	if (rn->cpus && rn->limiter) {
		rsvp_locals_fill(&rn->locals, rn->net);
		rn->hooks[0] = hook_ops(rn, NFPROTO_IPV4, hook_ipv4);
		rn->hooks[1] = hook_ops(rn, NFPROTO_IPV6, hook_ipv6);
		err = nf_register_net_hooks(rn->net, rn->hooks,
					    ARRAY_SIZE(rn->hooks));
	}
	/* A hook that ran meanwhile found the responder off, and used neither. */
	if (err)
		rsvp_hook_free(rn);
	return err;
}

void rsvp_hook_unregister(struct rsvp_net *rn)
{
	nf_unregister_net_hooks(rn->net, rn->hooks, ARRAY_SIZE(rn->hooks));
}

void rsvp_hook_free(struct rsvp_net *rn)
{
	int cpu;

	if (rn->cpus) {
		for_each_possible_cpu(cpu)
			rsvp_route_cache_release(
				&per_cpu_ptr(rn->cpus, cpu)->routes);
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
