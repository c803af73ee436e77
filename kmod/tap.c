// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/rtnetlink.h>
#include <net/sock.h>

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
 * @sock: where they send. It needs no reference: netlink frees a socket only a
 *	grace period after it has told socket_event().
 * @portid: of that, until it is closed and anyone may take it
 * @lost: packets that there was no memory to copy
 * @node: in the list of all; changed under RTNL, and read under that or RCU
 * @rcu: to free it
 */
struct tap {
	struct rsvp_hookset hooks;
	struct sock *sock;
	u32 portid;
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
	__be16 type;
	bool outgoing;
};

static bool put_sighting(struct sk_buff *message, const void *what)
{
	const struct sighting *seen = what;
	const struct sk_buff *skb = seen->skb;
	struct nlattr *packet;

	if (nla_put_u32(message, RSVP_DIAG_A_IFINDEX, skb->dev->ifindex) ||
	    nla_put_u16(message, RSVP_DIAG_A_ETHERTYPE, ntohs(seen->type)) ||
	    (seen->outgoing && nla_put_flag(message, RSVP_DIAG_A_OUTGOING)) ||
	    nla_put_u32(message, RSVP_DIAG_A_LOST,
			atomic_read(&seen->tap->lost) +
				atomic_read(&seen->tap->hooks.failures)))
		return true;
	packet = nla_reserve(message, RSVP_DIAG_A_PACKET, seen->len);
	return !packet || skb_copy_bits(skb, skb_network_offset(skb),
					nla_data(packet), seen->len);
}

/*
 * A packet goes straight to the socket, as its port ID may be another's by now. If
 * it finds the buffer full, netlink gets an empty message in its place, so that it
 * counts and reports the overflow as the reader has asked.
 */
static void deliver(struct tap *tap, struct sk_buff *copy)
{
	struct sock *sock = tap->sock;

	if (sk_rmem_alloc_get(sock) < READ_ONCE(sock->sk_rcvbuf)) {
		if (sock_queue_rcv_skb(sock, copy))
			kfree_skb(copy);
		return;
	}
	__skb_trim(copy, 0);
	nlmsg_put(copy, 0, 0, NLMSG_NOOP, 0, 0);
	if (!genlmsg_unicast(tap->hooks.net, copy, tap->portid))
		atomic_inc(&tap->lost);
}

static noinline void
copy_if_signalling(struct tap *tap, const struct sk_buff *skb, bool outgoing)
{
	struct sighting seen = { tap, skb, 0,
				 rsvp_signalling_type(skb, outgoing),
				 outgoing };
	struct rsvp_message message = { RSVP_DIAG_CMD_TAP_NTF, 0, put_sighting,
					&seen };
	struct sk_buff *copy;

	if (!seen.type || sock_flag(tap->sock, SOCK_DEAD))
		return;
	seen.len = min_t(unsigned int, skb->len - skb_network_offset(skb),
			 MAX_PACKET_LEN);
	copy = alloc_skb(seen.len + NOTIFICATION_OVERHEAD,
			 GFP_ATOMIC | __GFP_NOWARN);
	if (copy && !rsvp_put_message(copy, &message, 0, 0, 0)) {
		deliver(tap, copy);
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
static struct tap *tap_alloc(struct net *net, const struct sk_buff *request)
{
	struct tap *tap = kzalloc(sizeof(*tap), RSVP_GFP);
	struct nf_hook_ops ops = { .hook = watch,
				   .priv = tap,
				   .pf = NFPROTO_NETDEV };

	if (!tap)
		return NULL;
	tap->sock = NETLINK_CB(request).sk;
	tap->portid = NETLINK_CB(request).portid;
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
	const struct rsvp_names *names = tap->hooks.names;

	rsvp_hookset_settle(&tap->hooks, NULL);
	kfree(names);
	list_del_rcu(&tap->node);
	kfree_rcu(tap, rcu);
}

/* A closed socket's tap may linger while a new socket has its port ID. */
static struct tap *find(const struct net *net, u32 portid, bool closed)
{
	struct tap *tap;

	list_for_each_entry_rcu(tap, &taps, node, lockdep_rtnl_is_held()) {
		if (net_eq(tap->hooks.net, net) && tap->portid == portid &&
		    sock_flag(tap->sock, SOCK_DEAD) == closed)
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
	if (find(net, info->snd_portid, false))
		return rsvp_refuse(extack, NULL, -EEXIST,
				   "this socket has a tap already");
	if (count_taps(net) == RSVP_DIAG_MAX_TAPS)
		return rsvp_refuse(extack, NULL, -ENOSPC, "too many taps");
	return 0;
}

static int tap_open(struct sk_buff *request, struct genl_info *info)
{
	struct net *net = genl_info_net(info);
	int err = check_request(net, info);
	struct rsvp_names *names;
	struct tap *tap;

	if (err)
		return err;
	names = rsvp_names_parse(info->attrs[RSVP_DIAG_A_DEVICES],
				 RSVP_DIAG_MAX_TAPPED, info->extack);
	if (IS_ERR(names))
		return PTR_ERR(names);
	names->all = !names->count;
	tap = tap_alloc(net, request);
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

/* A tap shows what a packet socket would, so it needs what that does. */
int rsvp_nl_tap_open(struct sk_buff *request, struct genl_info *info)
{
	int err;

	if (!netlink_ns_capable(request, genl_info_net(info)->user_ns,
				CAP_NET_RAW))
		return rsvp_refuse(info->extack, NULL, -EPERM,
				   "a tap needs CAP_NET_RAW");
	rtnl_lock();
	err = tap_open(request, info);
	rtnl_unlock();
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
	tap = find(closed->net, closed->portid, true);
	rcu_read_unlock();
	if (!tap)
		return NOTIFY_DONE;
	rtnl_lock();
	while ((tap = find(closed->net, closed->portid, true)))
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
