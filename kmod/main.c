// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* RSVP diagnostic messages (RFC 2745), answered from a netfilter hook. */
#include <linux/module.h>
#include <net/genetlink.h>

#include "address.h"
#include "alloc.h"
#include "expiry.h"
#include "hook.h"
#include "ipvlan.h"
#include "net.h"
#include "netlink.h"
#include "tap.h"

static int __net_init rsvp_net_init(struct net *net)
{
	struct rsvp_net *rn = rsvp_net(net);

	rsvp_ingress_init(rn, net);
	rsvp_expiry_init(rn);
	return rsvp_net_create(rn, net);
}

/* A grace period passes between this and rsvp_net_exit(). */
static void __net_exit rsvp_net_pre_exit(struct net *net)
{
	struct rsvp_net *rn = rsvp_net(net);

	if (rn->cpus)
		rsvp_hook_unregister(rn);
	rsvp_ingress_stop(rn);
	rsvp_ipvlan_stop(rn);
}

static void __net_exit rsvp_net_exit(struct net *net)
{
	struct rsvp_net *rn = rsvp_net(net);

	rsvp_hook_free(rn);
	rsvp_expiry_stop(rn);
	rsvp_net_destroy(rn);
}

static struct pernet_operations rsvp_net_ops = {
	.init = rsvp_net_init,
	.pre_exit = rsvp_net_pre_exit,
	.exit = rsvp_net_exit,
	.id = &rsvp_net_id,
	.size = sizeof(struct rsvp_net),
};

/* As a device, so that cached routes go before the devices do. */
static int namespaces_init(void)
{
	return register_pernet_device(&rsvp_net_ops);
}

static void namespaces_exit(void)
{
	unregister_pernet_device(&rsvp_net_ops);
}

/* Each may use those before it. */
static const struct {
	int (*init)(void);
	void (*exit)(void);
} parts[] = {
	{ rsvp_alloc_init, rsvp_alloc_exit },
	{ rsvp_hookset_init, rsvp_hookset_exit },
	{ namespaces_init, namespaces_exit },
	{ rsvp_address_init, rsvp_address_exit },
	{ rsvp_ipvlan_init, rsvp_ipvlan_exit },
	{ rsvp_tap_init, rsvp_tap_exit },
};

static void stop_parts(unsigned int count)
{
	while (count--)
		parts[count].exit();
}

static int __init rsvp_init(void)
{
	unsigned int started;
	int err = 0;

	for (started = 0; started < ARRAY_SIZE(parts) && !err; started += !err)
		err = parts[started].init();
	err = err ?: rsvp_netlink_init();
	if (err)
		stop_parts(started);
	return err;
}

static void __exit rsvp_exit(void)
{
	rsvp_netlink_exit();
	stop_parts(ARRAY_SIZE(parts));
}

module_init(rsvp_init);
module_exit(rsvp_exit);

MODULE_DESCRIPTION("RSVP diagnostic messages (RFC 2745)");
MODULE_LICENSE("Dual MIT/GPL");
MODULE_ALIAS_GENL_FAMILY(RSVP_DIAG_FAMILY_NAME);
