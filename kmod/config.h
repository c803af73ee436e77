/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A namespace's settings and policy, which change together. */
#ifndef RSVP_CONFIG_H
#define RSVP_CONFIG_H

#include "policy.h"
#include "ratelimit.h"

/* See the attributes of the same names in rsvp_diag.h. */
struct rsvp_settings {
	u32 rate;
	u32 burst;
	u32 total_rate;
	u32 max_paths;
	u32 max_records;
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

/* Each returns NULL if there is no memory. */
struct rsvp_config *rsvp_config_alloc(const struct rsvp_settings *settings,
				      struct rsvp_policy *policy,
				      u32 generation);
struct rsvp_config *rsvp_config_alloc_default(void);

/* Free one that nobody reads any more, and its policy. */
void rsvp_config_free(struct rsvp_config *config);

#endif /* RSVP_CONFIG_H */
