/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the module keeps for each network namespace. */
#ifndef RSVP_NET_H
#define RSVP_NET_H

#include <linux/mutex.h>
#include <linux/netfilter.h>
#include <linux/u64_stats_sync.h>
#include <linux/workqueue.h>
#include <net/netns/generic.h>

#include "config.h"
#include "hookset.h"
#include "record.h"

#define RSVP_ADDR_FILTER_BITS 12

/* What a device's ingress hook may do */
enum rsvp_ingress_mode {
	RSVP_EARLY,
	RSVP_PREFETCH,
	RSVP_INGRESS_MODES
};

struct rsvp_counters {
	u64_stats_t value[__RSVP_DIAG_C_MAX];
	struct u64_stats_sync sync;
};

/**
 * struct rsvp_ipvlan - one namespace's part in ipvlan.c; changed under RTNL
 * @responder: among the namespaces whose responder is on
 * @host: among those that have hooks for a container
 * @needed: some container still needs those
 * @pinned: they stay even if none does
 */
struct rsvp_ipvlan {
	struct hlist_node responder;
	struct hlist_node host;
	bool needed;
	bool pinned;
};

/**
 * struct rsvp_node_objects - never change once they are published
 * @rcu: to free them
 * @len: octets in @data
 * @data: checked objects
 */
struct rsvp_node_objects {
	struct rcu_head rcu;
	unsigned int len;
	__be32 data[];
};

/**
 * struct rsvp_gc - removes what has expired from one table
 * @work: does so
 * @at: when it will next do so, or RSVP_PERMANENT
 * @not_before: keeps collections of a large table apart
 */
struct rsvp_gc {
	struct delayed_work work;
	u64 at;
	u64 not_before;
};

/**
 * struct rsvp_net - one namespace
 * @net: the namespace itself
 * @config: settings and policy; replaced whole under @lock, read under RCU
 * @counters: never reset
 * @cpus: exists while the responder is on
 * @limiter: likewise
 * @queues: from when early mode is first asked for, until @cpus goes
 * @addr_filter: has the hash of every local or broadcast address that the
 *	namespace has had, which spares most addresses a route lookup. Bits are
 *	only ever set, so a stale one costs just that lookup.
 * @addr_generation: counts changes to its addresses
 * @origin_secret: see origin.h
 * @table: path and reservation state
 * @table_gc: its collector
 * @records: what is remembered of sessions
 * @records_gc: their collector
 * @hooks: registered while the responder is on
 * @ingress_names: the devices of each &enum rsvp_ingress_mode, or NULL
 * @ingress: their hooks, while the responder is on
 * @queue_device: owns the NAPI instances of @queues
 * @ipvlan: its part in serving containers
 * @node_objects: or NULL; replaced whole by xchg() with no lock, read under RCU
 * @lock: serialises every other change. A walk of the table holds it for long, so
 *	RTNL goes inside it and never outside. The packet path never takes it.
 */
struct rsvp_net {
	struct net *net;
	struct rsvp_config __rcu *config;
	struct rsvp_counters __percpu *counters;
	struct rsvp_cpu __percpu *cpus;
	struct rsvp_limiter *limiter;
	struct rsvp_queue __percpu *queues;
	DECLARE_BITMAP(addr_filter, 1 << RSVP_ADDR_FILTER_BITS);
	atomic_t addr_generation;
	u32 origin_secret;
	struct rsvp_table table;
	struct rsvp_gc table_gc;
	struct rsvp_records records;
	struct rsvp_gc records_gc;
	struct nf_hook_ops hooks[4];
	const struct rsvp_names *ingress_names[RSVP_INGRESS_MODES];
	struct rsvp_hookset ingress[RSVP_INGRESS_MODES];
	struct net_device *queue_device;
	struct rsvp_ipvlan ipvlan;
	struct rsvp_node_objects __rcu *node_objects;
	struct mutex lock;
};

extern unsigned int rsvp_net_id;

/* These leave the hooks and garbage collection to the caller. */
int rsvp_net_create(struct rsvp_net *rn, struct net *net);
void rsvp_net_destroy(struct rsvp_net *rn);

static inline struct rsvp_net *rsvp_net(const struct net *net)
{
	return net_generic(net, rsvp_net_id);
}

static inline struct rsvp_config *rsvp_config_locked(const struct rsvp_net *rn)
{
	return rcu_dereference_protected(rn->config,
					 lockdep_is_held(&rn->lock));
}

#endif /* RSVP_NET_H */
