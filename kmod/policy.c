// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "policy.h"
#include "alloc.h"

struct rsvp_policy *rsvp_policy_alloc(unsigned int count, u8 default_action)
{
	unsigned int blocks = BITS_TO_LONGS(count);
	struct rsvp_policy *policy;

	policy = kvzalloc(struct_size(policy, blocks, blocks) +
				  array_size(count, sizeof(*policy->rules)),
			  RSVP_GFP);
	if (!policy)
		return NULL;
	policy->rules = (struct rsvp_rule *)&policy->blocks[blocks];
	policy->count = count;
	policy->default_action = default_action;
	return policy;
}

static void compile_prefix(unsigned long (*table)[256], unsigned int alen,
			   const struct rsvp_rule *rule, unsigned long bit)
{
	const u8 *prefix = (const u8 *)rule->addr;
	int i, value;

	if (rule->alen && rule->alen != alen)
		return;
	for (i = 0; i < alen; i++) {
		int fixed_bits = clamp(rule->prefix_len - 8 * i, 0, 8);

		for (value = prefix[i];
		     value <= (prefix[i] | 0xff >> fixed_bits); value++)
			table[i][value] |= bit;
	}
}

void rsvp_policy_compile(struct rsvp_policy *policy)
{
	unsigned int i;

	for (i = 0; i < policy->count; i++) {
		struct rsvp_rule_block *block = &policy->blocks[BIT_WORD(i)];
		const struct rsvp_rule *rule = &policy->rules[i];

		compile_prefix(block->ipv4, RSVP_ALEN4, rule, BIT_MASK(i));
		compile_prefix(block->ipv6, RSVP_ALEN6, rule, BIT_MASK(i));
		if (rule->prefix_len > 64)
			block->longer_than_64 |= BIT_MASK(i);
		if (rule->iifname[0])
			policy->names_interface = true;
		else if (rule->action == RSVP_DIAG_ACTION_ALLOW)
			block->allow_anywhere |= BIT_MASK(i);
		cond_resched();
	}
}

static unsigned long word_matches(const unsigned long (*table)[256],
				  const __be32 *word)
{
	const u8 *octet = (const u8 *)word;

	return table[0][octet[0]] & table[1][octet[1]] & table[2][octet[2]] &
	       table[3][octet[3]];
}

static inline unsigned long block_matches(const struct rsvp_rule_block *block,
					  const __be32 *addr, unsigned int alen)
{
	unsigned long matches;

	if (alen == RSVP_ALEN4)
		return word_matches(block->ipv4, addr);
	matches = word_matches(block->ipv6, addr) &
		  word_matches(block->ipv6 + 4, addr + 1);
	if (matches & block->longer_than_64)
		matches &= word_matches(block->ipv6 + 8, addr + 2) &
			   word_matches(block->ipv6 + 12, addr + 3);
	return matches;
}

/* On a link that is not known, no rule may be got round. */
static bool names_link(const struct rsvp_rule *rule,
		       const struct net_device *ingress)
{
	if (!ingress)
		return rule->action == RSVP_DIAG_ACTION_DENY;
	/* The lookup finds alternative names too. */
	return !strncmp(rule->iifname, ingress->name, IFNAMSIZ) ||
	       dev_get_by_name_rcu(dev_net(ingress), rule->iifname) == ingress;
}

static noinline bool search(const struct rsvp_policy *policy,
			    const struct net_device *ingress,
			    const __be32 *addr, unsigned int alen)
{
	const struct rsvp_rule_block *block = policy->blocks;
	const struct rsvp_rule *rule;
	unsigned long matches;
	unsigned int first;

	for (first = 0; first < policy->count; first += BITS_PER_LONG) {
		matches = block_matches(block++, addr, alen);
		for (; matches; matches &= matches - 1) {
			rule = &policy->rules[first + __ffs(matches)];
			if (!rule->iifname[0] || names_link(rule, ingress))
				return rule->action == RSVP_DIAG_ACTION_ALLOW;
		}
	}
	return policy->default_action == RSVP_DIAG_ACTION_ALLOW;
}

bool rsvp_policy_allows(const struct rsvp_policy *policy,
			const struct net_device *ingress, const __be32 *addr,
			unsigned int alen)
{
	unsigned long matches;

	if (!policy->count)
		return policy->default_action == RSVP_DIAG_ACTION_ALLOW;
	/* The lowest bit is the first rule that matches, and usually settles it. */
	matches = block_matches(policy->blocks, addr, alen);
	return likely(matches & -matches & policy->blocks->allow_anywhere) ||
	       search(policy, ingress, addr, alen);
}
