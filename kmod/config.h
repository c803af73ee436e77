/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A namespace's settings and policy, which change together. */
#ifndef RSVP_CONFIG_H
#define RSVP_CONFIG_H

#include "policy.h"
#include "ratelimit.h"

struct rsvp_net;

/* See the attributes of the same names in rsvp_diag.h. */
struct rsvp_settings {
	u32 rate;
	u32 burst;
	u32 total_rate;
	u32 max_paths;
	bool enable;
};

/**
 * struct rsvp_config - never changes once it is published
 * @policy: passes to the next configuration unless that brings its own
 * @requester_rate: derived from @settings
 * @total_rate: likewise
 * @generation: one more than the last configuration's
 * @settings: as they were given
 * @rcu: to free it
 */
struct rsvp_config {
	struct rsvp_policy *policy;
	struct rsvp_rate requester_rate;
	struct rsvp_rate total_rate;
	u32 generation;
	struct rsvp_settings settings;
	struct rcu_head rcu;
};

int rsvp_config_init(struct rsvp_net *rn);
void rsvp_config_destroy(struct rsvp_net *rn);

/* These need the namespace's lock. */
struct rsvp_config *rsvp_config_locked(struct rsvp_net *rn);
/* On success this owns @policy. NULL keeps the current one. */
int rsvp_config_change(struct rsvp_net *rn,
		       const struct rsvp_settings *settings,
		       struct rsvp_policy *policy);

#endif /* RSVP_CONFIG_H */
