// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "alloc.h"
#include "hook.h"
#include "net.h"

static const struct rsvp_settings default_settings = {
	.rate = 100,
	.total_rate = 10000,
	.max_paths = 1 << 20,
};

static struct rsvp_config *config_alloc(const struct rsvp_settings *settings,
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

int rsvp_config_init(struct rsvp_net *rn)
{
	struct rsvp_policy *policy = rsvp_policy_alloc(0,
						       RSVP_DIAG_ACTION_ALLOW);
	struct rsvp_config *config;

	if (!policy)
		return -ENOMEM;
	config = config_alloc(&default_settings, policy, 0);
	if (!config) {
		kvfree(policy);
		return -ENOMEM;
	}
	RCU_INIT_POINTER(rn->config, config);
	return 0;
}

void rsvp_config_destroy(struct rsvp_net *rn)
{
	struct rsvp_config *config = rcu_dereference_protected(rn->config,
							       true);

	kvfree(config->policy);
	kfree(config);
}

struct rsvp_config *rsvp_config_locked(struct rsvp_net *rn)
{
	return rcu_dereference_protected(rn->config,
					 lockdep_is_held(&rn->lock));
}

static bool same_rates(const struct rsvp_settings *a,
		       const struct rsvp_settings *b)
{
	return a->rate == b->rate && a->burst == b->burst &&
	       a->total_rate == b->total_rate;
}

/*
 * The hooks come first since only they can fail. Until the configuration that
 * enables them is published, they leave every packet alone.
 */
int rsvp_config_change(struct rsvp_net *rn,
		       const struct rsvp_settings *settings,
		       struct rsvp_policy *policy)
{
	struct rsvp_config *old = rsvp_config_locked(rn), *new;
	int err;

	new = config_alloc(settings, policy ?: old->policy,
			   old->generation + 1);
	if (!new)
		return -ENOMEM;
	if (settings->enable && !old->settings.enable) {
		err = rsvp_hook_start(rn);
		if (err) {
			kfree(new);
			return err;
		}
	}
	rcu_assign_pointer(rn->config, new);

	if (old->settings.enable && !settings->enable)
		rsvp_hook_stop(rn);
	/* What was used up at a low rate must not hold back a higher one. */
	if (settings->enable && !same_rates(settings, &old->settings))
		rsvp_limiter_reset(rn->limiter);
	if (policy)
		kvfree_rcu(old->policy, rcu);
	kfree_rcu(old, rcu);
	return 0;
}
