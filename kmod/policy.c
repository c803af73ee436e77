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

bool rsvp_policy_search(const struct rsvp_policy *policy,
			const struct net_device *ingress, const __be32 *addr,
			unsigned int alen)
{
	const struct rsvp_rule_block *block = policy->blocks;
	const struct rsvp_rule *rule;
	unsigned long matches;
	unsigned int first;

	for (first = 0; first < policy->count; first += BITS_PER_LONG) {
		matches = rsvp_block_matches(block++, addr, alen);
		for (; matches; matches &= matches - 1) {
			rule = &policy->rules[first + __ffs(matches)];
			if (!rule->iifname[0] ||
			    !strncmp(rule->iifname, ingress->name, IFNAMSIZ))
				return rule->action == RSVP_DIAG_ACTION_ALLOW;
		}
	}
	return policy->default_action == RSVP_DIAG_ACTION_ALLOW;
}
