// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Whom this node answers: addresses, IPsec, policy and rates. */
#include <net/xfrm.h>

#include "address.h"

static enum rsvp_addr_kind rsvp_node_addr_kind(const struct rsvp_packet *packet,
					       const __be32 *addr)
{
	const struct rsvp_context *ctx = rsvp_context_of(packet);

	if (likely(!test_bit(rsvp_addr_filter_bit(addr, ALEN),
			     ctx->rn->addr_filter)))
		return RSVP_ADDR_OTHER;
	switch (rsvp_addr_type(ctx->ingress, addr, ALEN)) {
	case RTN_LOCAL:
		return RSVP_ADDR_LOCAL;
	case RTN_BROADCAST:
		return RSVP_ADDR_BROADCAST;
	default:
		return RSVP_ADDR_OTHER;
	}
}

/* The stack makes this check only after LOCAL_IN. Early means no policy at all. */
static bool rsvp_node_ipsec_allows(const struct rsvp_packet *packet)
{
	const struct rsvp_context *ctx = rsvp_context_of(packet);

	return ctx->early ||
	       xfrm_policy_check(NULL, XFRM_POLICY_IN, ctx->skb, FAMILY);
}

static bool rsvp_node_allows(const struct rsvp_packet *packet,
			     const __be32 *addr)
{
	const struct rsvp_context *ctx = rsvp_context_of(packet);

	return rsvp_policy_allows(ctx->config->policy,
				  ctx->link_is_lost ? NULL : ctx->ingress, addr,
				  ALEN);
}

static bool rsvp_node_policy_names_interface(const struct rsvp_packet *packet)
{
	return rsvp_context_of(packet)->config->policy->names_interface;
}

static enum rsvp_diag_counter rsvp_node_limit(const struct rsvp_packet *packet,
					      const __be32 *requester)
{
	const struct rsvp_context *ctx = rsvp_context_of(packet);
	const struct rsvp_config *config = ctx->config;
	struct rsvp_cpu __percpu *cpus = ctx->rn->cpus;
	bool within;

	/* In this order, a noisy requester does not use up the total. */
	if (!rsvp_limit_requester(ctx->rn->limiter, &config->requester_rate,
				  ctx->now, requester, ALEN))
		return RSVP_DIAG_C_RATE_LIMITED;
	local_lock_nested_bh(&cpus->lock);
	within = rsvp_limit_total(ctx->rn->limiter, &config->total_rate,
				  ctx->now, &this_cpu_ptr(cpus)->credit,
				  config->generation);
	local_unlock_nested_bh(&cpus->lock);
	return within ? RSVP_OK : RSVP_DIAG_C_TOTAL_RATE_LIMITED;
}
