// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "config.h"
#include "alloc.h"

static const struct rsvp_settings default_settings = {
	.rate = 100,
	.total_rate = 10000,
	.max_paths = 1 << 20,
	.max_records = 1 << 16,
};

struct rsvp_config *rsvp_config_alloc(const struct rsvp_settings *settings,
				      struct rsvp_policy *policy,
				      u32 generation)
{
	struct rsvp_config *config = kmalloc(sizeof(*config), RSVP_GFP);

	if (!config)
		return NULL;
	config->policy = policy;
	config->generation = generation;
	config->settings = *settings;
	rsvp_rate_per_requester(&config->requester_rate, settings->rate,
				settings->burst);
	rsvp_rate_total(&config->total_rate, settings->total_rate);
	return config;
}

struct rsvp_config *rsvp_config_alloc_default(void)
{
	struct rsvp_policy *policy = rsvp_policy_alloc(0,
						       RSVP_DIAG_ACTION_ALLOW);
	struct rsvp_config *config;

	if (!policy)
		return NULL;
	config = rsvp_config_alloc(&default_settings, policy, 0);
	if (!config)
		kvfree(policy);
	return config;
}

void rsvp_config_free(struct rsvp_config *config)
{
	kvfree(config->policy);
	kfree(config);
}
