/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Who may ask: an ordered list of rules on address and ingress interface. */
#ifndef RSVP_POLICY_H
#define RSVP_POLICY_H

#include <linux/netdevice.h>

#include "proto/addr.h"
#include "rsvp_diag.h"

/**
 * struct rsvp_rule - one rule as it was given
 * @addr: the prefix
 * @iifname: the ingress interface, or empty for any
 * @alen: octets in @addr, or 0 for any address of either family
 * @prefix_len: in bits
 * @action: &enum rsvp_diag_action
 */
struct rsvp_rule {
	__be32 addr[RSVP_ADDR_WORDS];
	char iifname[IFNAMSIZ];
	u8 alen;
	u8 prefix_len;
	u8 action;
};

/*
 * For each octet of an address and each value that it can have, a bit for each
 * of BITS_PER_LONG rules that accepts it. The AND over an address leaves the
 * rules that match, at one cost whatever the rules and the address are.
 */
struct rsvp_rule_block {
	unsigned long ipv4[RSVP_ALEN4][256];
	unsigned long ipv6[RSVP_ALEN6][256];
};

/**
 * struct rsvp_policy - never changes once it is compiled
 * @rcu: to free it
 * @rules: @count of them, after @blocks in the same allocation
 * @count: rules
 * @default_action: &enum rsvp_diag_action
 * @names_interface: some rule depends on the ingress interface
 * @blocks: the rules' prefixes, compiled
 */
struct rsvp_policy {
	struct rcu_head rcu;
	struct rsvp_rule *rules;
	unsigned int count;
	u8 default_action;
	bool names_interface;
	struct rsvp_rule_block blocks[];
};

/* Fill in the rules, then compile. Free with kvfree(). */
struct rsvp_policy *rsvp_policy_alloc(unsigned int count, u8 default_action);
void rsvp_policy_compile(struct rsvp_policy *policy);

static __always_inline unsigned long
rsvp_block_matches(const struct rsvp_rule_block *block, const __be32 *addr,
		   unsigned int alen)
{
	const unsigned long(*table)[256] = alen == RSVP_ALEN4 ? block->ipv4 :
								block->ipv6;
	const u8 *octet = (const u8 *)addr;
	unsigned long matches = ~0UL;
	unsigned int i;

	for (i = 0; i < alen; i += 4, table += 4, octet += 4)
		matches &= table[0][octet[0]] & table[1][octet[1]] &
			   table[2][octet[2]] & table[3][octet[3]];
	return matches;
}

static __always_inline bool rsvp_policy_allows(const struct rsvp_policy *policy,
					       const struct net_device *ingress,
					       const __be32 *addr,
					       unsigned int alen)
{
	const struct rsvp_rule_block *block = policy->blocks;
	unsigned int first;

	for (first = 0; first < policy->count;
	     first += BITS_PER_LONG, block++) {
		unsigned long matches = rsvp_block_matches(block, addr, alen);

		for (; matches; matches &= matches - 1) {
			const struct rsvp_rule *rule =
				&policy->rules[first + __ffs(matches)];

			if (!rule->iifname[0] ||
			    !strncmp(rule->iifname, ingress->name, IFNAMSIZ))
				return rule->action == RSVP_DIAG_ACTION_ALLOW;
		}
	}
	return policy->default_action == RSVP_DIAG_ACTION_ALLOW;
}

#endif /* RSVP_POLICY_H */
