// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <net/dsfield.h>
#include <net/inet_ecn.h>
#include <net/ip.h>

#include "alloc.h"
#include "hook.h"
#include "ipv6.h"
#include "pmtu.h"
#include "responder.h"
#include "transmit.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static __always_inline void read_ip_header(struct rsvp_packet *packet,
					   unsigned int alen)
{
	const struct sk_buff *skb = packet->skb;

	if (alen == RSVP_ALEN4) {
		packet->saddr[0] = ip_hdr(skb)->saddr;
		packet->daddr[0] = ip_hdr(skb)->daddr;
		packet->ttl = ip_hdr(skb)->ttl;
		packet->dsfield = ip_hdr(skb)->tos & ~INET_ECN_MASK;
		packet->mark = IP4_REPLY_MARK(packet->rn->net, skb->mark);
	} else {
		rsvp_addr_copy(packet->saddr, ipv6_hdr(skb)->saddr.s6_addr32,
			       alen);
		rsvp_addr_copy(packet->daddr, ipv6_hdr(skb)->daddr.s6_addr32,
			       alen);
		packet->ttl = ipv6_hdr(skb)->hop_limit;
		packet->dsfield = ipv6_get_dsfield(ipv6_hdr(skb)) &
				  ~INET_ECN_MASK;
		packet->mark = IP6_REPLY_MARK(packet->rn->net, skb->mark);
	}
}

/* In a VRF the hook is given the master; the control block has the port. */
static __always_inline void find_ingress(struct rsvp_packet *packet,
					 struct net_device *in,
					 unsigned int alen)
{
	struct net_device *dev = packet->skb->dev;
	int ifindex;

	packet->ingress = dev;
	packet->link = in;
	packet->vrf = l3mdev_master_ifindex_rcu(dev);
	if (likely(!netif_is_l3_master(dev)))
		return;
	ifindex = alen == RSVP_ALEN4 ? IPCB(packet->skb)->iif :
				       IP6CB(packet->skb)->iif;
	packet->ingress = dev_get_by_index_rcu(packet->rn->net, ifindex) ?: dev;
	packet->link = packet->ingress;
}

static __always_inline enum rsvp_diag_counter
handle_ipv6(struct rsvp_packet *packet)
{
	u8 type = ipv6_hdr(packet->skb)->nexthdr;
	enum rsvp_diag_counter verdict;

	packet->offset = sizeof(struct ipv6hdr);
	if (unlikely(type == IPPROTO_ICMPV6)) {
		rsvp_pmtu_learn(packet);
		return RSVP_DIAG_C_UNSPEC;
	}
	if (unlikely(type != IPPROTO_RSVP)) {
		verdict = rsvp_ipv6_find(packet);
		if (!packet->offset)
			return verdict;
	}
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
	verdict = alen == RSVP_ALEN4 ? handle_ipv4(&packet) :
				       handle_ipv6(&packet);
	if (likely(verdict != RSVP_DIAG_C_UNSPEC)) {
		rsvp_count(rn, verdict);
		trace_rsvp_diag_verdict(&packet, alen, verdict);
	}
	if (unlikely(may_be_interrupted))
		local_bh_enable();

	if (!packet.skb)
		return NF_STOLEN;
	if (verdict == RSVP_DIAG_C_UNSPEC || verdict == RSVP_DIAG_C_PASSED_UP)
		return NF_ACCEPT;
	rsvp_drop(packet.skb, verdict);
	return NF_STOLEN;
}

static __always_inline bool wants(struct sk_buff *skb, u8 family)
{
	u8 type;

	if (family == NFPROTO_IPV4)
		return ip_hdr(skb)->protocol == IPPROTO_RSVP;
	type = ipv6_hdr(skb)->nexthdr;
	if (type == IPPROTO_ICMPV6)
		return rsvp_pmtu_is_report(skb);
	return type == IPPROTO_RSVP || ipv6_ext_hdr(type);
}

static unsigned int hook_ipv4(void *priv, struct sk_buff *skb,
			      const struct nf_hook_state *state)
{
	if (!wants(skb, NFPROTO_IPV4) ||
	    !net_eq(rsvp_hook_addressee(skb, state), state->net))
		return NF_ACCEPT;
	return handle(priv, skb, state->in, RSVP_ALEN4);
}

static unsigned int hook_ipv6(void *priv, struct sk_buff *skb,
			      const struct nf_hook_state *state)
{
	if (!wants(skb, NFPROTO_IPV6) ||
	    !net_eq(rsvp_hook_addressee(skb, state), state->net))
		return NF_ACCEPT;
	return handle(priv, skb, state->in, RSVP_ALEN6);
}

bool rsvp_hook_wants(struct sk_buff *skb, u8 family)
{
	return wants(skb, family);
}

unsigned int rsvp_hook_run(struct rsvp_net *rn, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	return handle(rn, skb, state->in,
		      state->pf == NFPROTO_IPV4 ? RSVP_ALEN4 : RSVP_ALEN6);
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
		rsvp_locals_fill(&rn->locals, rn->net);
		rn->hooks[0] = (struct nf_hook_ops)RSVP_HOOK_OPS(NFPROTO_IPV4,
								 hook_ipv4, rn);
		rn->hooks[1] = (struct nf_hook_ops)RSVP_HOOK_OPS(NFPROTO_IPV6,
								 hook_ipv6, rn);
		err = nf_register_net_hooks(rn->net, rn->hooks,
					    ARRAY_SIZE(rn->hooks));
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
