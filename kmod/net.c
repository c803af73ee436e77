// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/random.h>

#include "net.h"

unsigned int rsvp_net_id __read_mostly;

int rsvp_net_create(struct rsvp_net *rn, struct net *net)
{
	struct rsvp_config *config;
	int cpu, err = -ENOMEM;

	rn->net = net;
	rn->origin_secret = get_random_u32();
	mutex_init(&rn->lock);
	rn->counters = alloc_percpu_gfp(struct rsvp_counters,
					GFP_KERNEL_ACCOUNT);
	if (!rn->counters)
		return err;
	for_each_possible_cpu(cpu)
		u64_stats_init(&per_cpu_ptr(rn->counters, cpu)->sync);
	config = rsvp_config_alloc_default();
	if (!config)
		goto free_counters;
	RCU_INIT_POINTER(rn->config, config);
	err = rsvp_table_init(&rn->table, &rn->lock);
	if (err)
		goto free_config;
	err = rsvp_records_init(&rn->records);
	if (err)
		goto destroy_table;
	return 0;

destroy_table:
	rsvp_table_destroy(&rn->table);
free_config:
	rsvp_config_free(config);
free_counters:
	free_percpu(rn->counters);
	return err;
}

void rsvp_net_destroy(struct rsvp_net *rn)
{
	rsvp_records_destroy(&rn->records);
	rsvp_table_destroy(&rn->table);
	rsvp_config_free(rcu_dereference_protected(rn->config, true));
	kfree(rcu_dereference_protected(rn->node_objects, true));
	kfree(rn->ingress_names[RSVP_EARLY]);
	kfree(rn->ingress_names[RSVP_PREFETCH]);
	free_percpu(rn->counters);
	mutex_destroy(&rn->lock);
}
