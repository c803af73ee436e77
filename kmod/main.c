// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* RSVP diagnostic messages (RFC 2745), answered from a netfilter hook. */
#include <linux/module.h>
#include <net/genetlink.h>

#include "address.h"
#include "expiry.h"
#include "hook.h"
#include "ipvlan.h"
#include "net.h"
#include "netlink.h"

static int __net_init rsvp_net_init(struct net *net)
{
	struct rsvp_net *rn = rsvp_net(net);

	rsvp_expiry_init(rn);
	return rsvp_net_create(rn, net);
}

/* A grace period passes between this and rsvp_net_exit(). */
static void __net_exit rsvp_net_pre_exit(struct net *net)
{
	struct rsvp_net *rn = rsvp_net(net);

	if (rn->cpus)
		rsvp_hook_unregister(rn);
	rsvp_ipvlan_unhook(rn);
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

static int __init rsvp_init(void)
{
	int err;

	/* As a device, so that cached routes go before the devices do. */
	err = register_pernet_device(&rsvp_net_ops);
	if (err)
		return err;
	err = rsvp_address_init();
	if (err)
		goto unregister_net;
	err = rsvp_ipvlan_init();
	if (err)
		goto unregister_addresses;
	err = rsvp_netlink_init();
	if (err)
		goto unregister_ipvlan;
	return 0;

unregister_ipvlan:
	rsvp_ipvlan_exit();
unregister_addresses:
	rsvp_address_exit();
unregister_net:
	unregister_pernet_device(&rsvp_net_ops);
	return err;
}

static void __exit rsvp_exit(void)
{
	rsvp_netlink_exit();
	rsvp_ipvlan_exit();
	rsvp_address_exit();
	unregister_pernet_device(&rsvp_net_ops);
}

module_init(rsvp_init);
module_exit(rsvp_exit);

MODULE_DESCRIPTION("RSVP diagnostic messages (RFC 2745)");
MODULE_LICENSE("Dual MIT/GPL");
MODULE_ALIAS_GENL_FAMILY(RSVP_DIAG_FAMILY_NAME);
