// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <netinet/in.h>
#include <string.h>

#include "base/policy.h"

/* Rules that match every requester of one family */
static const struct rsvpdiag_rule ipv4 = { .addr.len = sizeof(struct in_addr) };
static const struct rsvpdiag_rule ipv6 = { .addr.len =
						   sizeof(struct in6_addr) };

static bool in_prefix(const struct rsvpdiag_rule *rule, const uint8_t *addr)
{
	unsigned int whole = rule->prefix_len / 8, rest = rule->prefix_len % 8;

	return !memcmp(rule->addr.bytes, addr, whole) &&
	       (!rest ||
		!((rule->addr.bytes[whole] ^ addr[whole]) >> (8 - rest)));
}

/* Does @wide match all that @narrow does? */
static bool covers(const struct rsvpdiag_rule *wide,
		   const struct rsvpdiag_rule *narrow)
{
	if (wide->iifname[0] && strcmp(wide->iifname, narrow->iifname) != 0)
		return false;
	return !wide->addr.len || (wide->addr.len == narrow->addr.len &&
				   wide->prefix_len <= narrow->prefix_len &&
				   in_prefix(wide, narrow->addr.bytes));
}

/* The index of the first rule that covers @rule, or the number of rules */
static size_t first_cover(const struct rsvpdiag_config *config,
			  const struct rsvpdiag_rule *rule)
{
	size_t i = 0;

	while (i < config->n_rules && !covers(&config->rules[i], rule))
		i++;
	return i;
}

static bool has_rule_for_all(const struct rsvpdiag_config *config,
			     const struct rsvpdiag_rule *family)
{
	return first_cover(config, family) < config->n_rules;
}

/* A deny rule that an earlier rule covers is never reached. */
static bool denies_none(const struct rsvpdiag_config *config,
			const struct rsvpdiag_rule *family)
{
	for (size_t i = 0; i < config->n_rules; i++) {
		const struct rsvpdiag_rule *rule = &config->rules[i];

		if (rule->action == RSVP_DIAG_ACTION_ALLOW) {
			if (covers(rule, family))
				return true;
		} else if ((!rule->addr.len || covers(family, rule)) &&
			   first_cover(config, rule) == i) {
			return false;
		}
	}
	return config->default_action == RSVP_DIAG_ACTION_ALLOW;
}

const char *policy_admits_all(const struct rsvpdiag_config *config)
{
	bool all4 = denies_none(config, &ipv4),
	     all6 = denies_none(config, &ipv6);

	if (all4 && all6)
		return "everyone";
	/* A deny list for one family says nothing of what is meant for the other. */
	if (!has_rule_for_all(config, &ipv4) &&
	    !has_rule_for_all(config, &ipv6))
		return NULL;
	if (all4 || all6)
		return all4 ? "everyone over IPv4" : "everyone over IPv6";
	return NULL;
}

bool policy_lacks_denial(const struct rsvpdiag_config *config)
{
	if (config->default_action != RSVP_DIAG_ACTION_ALLOW ||
	    (has_rule_for_all(config, &ipv4) &&
	     has_rule_for_all(config, &ipv6)))
		return false;
	for (size_t i = 0; i < config->n_rules; i++) {
		if (config->rules[i].action == RSVP_DIAG_ACTION_ALLOW)
			return true;
	}
	return false;
}
