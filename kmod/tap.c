// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/rtnetlink.h>

#include "alloc.h"
#include "hookset.h"
#include "netlink_message.h"
#include "netlink_names.h"
#include "signalling.h"
#include "tap.h"

/* Enough for the headers and the other attributes of a notification */
#define NOTIFICATION_OVERHEAD 64
#define MAX_PACKET_LEN (RSVP_DIAG_MAX_MSG_LEN - NOTIFICATION_OVERHEAD)

/**
 * struct tap - lasts until its socket is closed
 * @hooks: on the devices that it watches
 * @portid: of the socket
 * @closed: the socket has gone, and anyone may take @portid
 * @lost: packets that there was no memory to copy
 * @node: in the list of all; changed under RTNL, and read under that or RCU
 * @rcu: to free it
 */
struct tap {
	struct rsvp_hookset hooks;
	u32 portid;
	bool closed;
	atomic_t lost;
	struct list_head node;
	struct rcu_head rcu;
};

static LIST_HEAD(taps);

/* A packet, of which @len octets from the network header on are to be copied */
struct sighting {
	const struct tap *tap;
	const struct sk_buff *skb;
	unsigned int len;
	bool outgoing;
};

static bool put_sighting(struct sk_buff *message, const void *what)
{
	const struct sighting *seen = what;
	const struct sk_buff *skb = seen->skb;
	struct nlattr *packet;

	if (nla_put_u32(message, RSVP_DIAG_A_IFINDEX, skb->dev->ifindex) ||
	    nla_put_u16(message, RSVP_DIAG_A_ETHERTYPE, ntohs(skb->protocol)) ||
	    (seen->outgoing && nla_put_flag(message, RSVP_DIAG_A_OUTGOING)) ||
	    nla_put_u32(message, RSVP_DIAG_A_LOST,
			atomic_read(&seen->tap->lost)))
		return true;
	packet = nla_reserve(message, RSVP_DIAG_A_PACKET, seen->len);
	return !packet || skb_copy_bits(skb, skb_network_offset(skb),
					nla_data(packet), seen->len);
}

/* If the socket's buffer is full, the socket counts the loss. */
static noinline void
copy_if_signalling(struct tap *tap, const struct sk_buff *skb, bool outgoing)
{
	struct sighting seen = { tap, skb, 0, outgoing };
	struct rsvp_message message = { RSVP_DIAG_CMD_TAP_NTF, 0, put_sighting,
					&seen };
	struct sk_buff *copy;

	if (READ_ONCE(tap->closed) || !rsvp_may_be_signalling(skb, outgoing))
		return;
	seen.len = min_t(unsigned int, skb->len - skb_network_offset(skb),
			 MAX_PACKET_LEN);
	copy = alloc_skb(seen.len + NOTIFICATION_OVERHEAD,
			 GFP_ATOMIC | __GFP_NOWARN);
	if (copy && !rsvp_put_message(copy, &message, 0, 0, 0)) {
		genlmsg_unicast(tap->hooks.net, copy, tap->portid);
		return;
	}
	kfree_skb(copy);
	atomic_inc(&tap->lost);
}

static unsigned int watch(void *tap, struct sk_buff *skb,
			  const struct nf_hook_state *state)
{
	if (unlikely(!rsvp_is_other_traffic(skb)))
		copy_if_signalling(tap, skb, state->hook == NF_NETDEV_EGRESS);
	return NF_ACCEPT;
}

/* Both hooks lie on the wire's side of the device's own filter chains. */
static struct tap *tap_alloc(struct net *net, u32 portid)
{
	struct tap *tap = kzalloc(sizeof(*tap), RSVP_GFP);
	struct nf_hook_ops ops = { .hook = watch,
				   .priv = tap,
				   .pf = NFPROTO_NETDEV };

	if (!tap)
		return NULL;
	tap->portid = portid;
	tap->hooks = (struct rsvp_hookset){ net, { ops, ops }, 2 };
	tap->hooks.model[0].hooknum = NF_NETDEV_INGRESS;
	tap->hooks.model[0].priority = INT_MIN;
	tap->hooks.model[1].hooknum = NF_NETDEV_EGRESS;
	tap->hooks.model[1].priority = INT_MAX;
	list_add_rcu(&tap->node, &taps);
	return tap;
}

static void tap_free(struct tap *tap)
{
	rsvp_hookset_settle(&tap->hooks, NULL);
	list_del_rcu(&tap->node);
	kfree_rcu(tap, rcu);
}

static struct tap *find(const struct net *net, u32 portid)
{
	struct tap *tap;

	list_for_each_entry_rcu(tap, &taps, node, lockdep_rtnl_is_held()) {
		if (net_eq(tap->hooks.net, net) && tap->portid == portid)
			return tap;
	}
	return NULL;
}

static unsigned int count_taps(const struct net *net)
{
	unsigned int count = 0;
	struct tap *tap;

	list_for_each_entry(tap, &taps, node)
		count += net_eq(tap->hooks.net, net);
	return count;
}

static int check_request(struct net *net, struct genl_info *info)
{
	struct netlink_ext_ack *extack = info->extack;

	if (!IS_ENABLED(CONFIG_NETFILTER_INGRESS) ||
	    !IS_ENABLED(CONFIG_NETFILTER_EGRESS))
		return rsvp_refuse(extack, NULL, -EOPNOTSUPP,
				   "the kernel has no netdev hooks");
	if (GENL_REQ_ATTR_CHECK(info, RSVP_DIAG_A_DEVICES))
		return rsvp_refuse(extack, NULL, -EINVAL, "devices: missing");
	if (find(net, info->snd_portid))
		return rsvp_refuse(extack, NULL, -EEXIST,
				   "this socket has a tap already");
	if (count_taps(net) == RSVP_DIAG_MAX_TAPS)
		return rsvp_refuse(extack, NULL, -ENOSPC, "too many taps");
	return 0;
}

int rsvp_nl_tap_open(struct rsvp_net *rn, struct genl_info *info)
{
	int err = check_request(rn->net, info);
	struct rsvp_names *names;
	struct tap *tap;

	ASSERT_RTNL();
	if (err)
		return err;
	names = rsvp_names_parse(info->attrs[RSVP_DIAG_A_DEVICES],
				 RSVP_DIAG_MAX_TAPPED, info->extack);
	if (IS_ERR(names))
		return PTR_ERR(names);
	names->all = !names->count;
	tap = tap_alloc(rn->net, info->snd_portid);
	if (!tap) {
		kfree(names);
		return -ENOMEM;
	}
	err = rsvp_hookset_prepare(&tap->hooks, names);
	rsvp_hookset_settle(&tap->hooks, names);
	if (err)
		tap_free(tap);
	return err;
}

/* Every generic netlink socket comes by, and few are worth taking RTNL for. */
static int socket_event(struct notifier_block *block, unsigned long event,
			void *ptr)
{
	const struct netlink_notify *closed = ptr;
	struct tap *tap;

	if (event != NETLINK_URELEASE || closed->protocol != NETLINK_GENERIC)
		return NOTIFY_DONE;
	rcu_read_lock();
	tap = find(closed->net, closed->portid);
	if (tap)
		WRITE_ONCE(tap->closed, true);
	rcu_read_unlock();
	if (!tap)
		return NOTIFY_DONE;
	rtnl_lock();
	tap = find(closed->net, closed->portid);
	if (tap)
		tap_free(tap);
	rtnl_unlock();
	return NOTIFY_DONE;
}

static struct notifier_block socket_notifier = {
	.notifier_call = socket_event,
};

int rsvp_tap_init(void)
{
	return netlink_register_notifier(&socket_notifier);
}

/* The notifier goes last, so that no tap outlasts its socket and its namespace. */
void rsvp_tap_exit(void)
{
	struct tap *tap, *next;

	rtnl_lock();
	list_for_each_entry_safe(tap, next, &taps, node)
		tap_free(tap);
	rtnl_unlock();
	netlink_unregister_notifier(&socket_notifier);
}
