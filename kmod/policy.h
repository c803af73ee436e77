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

/**
 * struct rsvp_rule_block - BITS_PER_LONG rules, a bit for each
 * @allow_anywhere: those that allow, whatever the interface
 * @longer_than_64: those that look at the second half of an IPv6 address
 * @ipv4: for each octet of an address and each value, those that accept it.
 *	The AND over an address leaves those that match, at a fixed cost.
 * @ipv6: likewise
 */
struct rsvp_rule_block {
	unsigned long allow_anywhere;
	unsigned long longer_than_64;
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

/* @ingress is NULL if it is not known. Under RCU. */
bool rsvp_policy_allows(const struct rsvp_policy *policy,
			const struct net_device *ingress, const __be32 *addr,
			unsigned int alen);

#endif /* RSVP_POLICY_H */
