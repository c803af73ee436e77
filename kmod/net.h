/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the module keeps for each network namespace. */
#ifndef RSVP_NET_H
#define RSVP_NET_H

#include <linux/local_lock.h>
#include <linux/mutex.h>
#include <linux/netfilter.h>
#include <linux/u64_stats_sync.h>
#include <net/netns/generic.h>

#include "address.h"
#include "config.h"
#include "route_cache.h"
#include "table.h"

/**
 * struct rsvp_cpu - what one CPU needs to answer
 * @lock: on RT, one packet can preempt another although bottom halves are off.
 *	It is never held while sending, which may lead back into the hook.
 * @credit: its share of the total rate
 * @routes: its cached routes
 */
struct rsvp_cpu {
	local_lock_t lock;
	struct rsvp_credit credit;
	struct rsvp_route_cache routes;
};

struct rsvp_counters {
	u64_stats_t value[__RSVP_DIAG_C_MAX];
	struct u64_stats_sync sync;
};

/**
 * struct rsvp_net - one namespace
 * @net: the namespace itself
 * @config: settings and policy; replaced whole under @lock, read under RCU
 * @counters: never reset
 * @cpus: exists while the responder is on
 * @limiter: likewise
 * @locals: a filter of the node's own addresses
 * @table: path and reservation state
 * @hooks: registered while the responder is on
 * @has_ipvlan_hooks: see ipvlan.c; set under RTNL
 * @lock: serialises every change. The packet path never takes it.
 */
struct rsvp_net {
	struct net *net;
	struct rsvp_config __rcu *config;
	struct rsvp_counters __percpu *counters;
	struct rsvp_cpu __percpu *cpus;
	struct rsvp_limiter *limiter;
	struct rsvp_locals locals;
	struct rsvp_table table;
	struct nf_hook_ops hooks[2];
	bool has_ipvlan_hooks;
	struct mutex lock;
};

extern unsigned int rsvp_net_id;

static inline struct rsvp_net *rsvp_net(const struct net *net)
{
	return net_generic(net, rsvp_net_id);
}

/* With bottom halves off */
static inline void rsvp_count(struct rsvp_net *rn,
			      enum rsvp_diag_counter counter)
{
	struct rsvp_counters *counters = this_cpu_ptr(rn->counters);

	u64_stats_update_begin(&counters->sync);
	u64_stats_inc(&counters->value[counter]);
	u64_stats_update_end(&counters->sync);
}

#endif /* RSVP_NET_H */
