// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The packet path for IPv4. family.h explains its functions. */
#include <linux/inetdevice.h>
#include <net/inet_dscp.h>
#include <net/inet_ecn.h>
#include <net/ip.h>
#include <net/route.h>

#define ALEN RSVP_ALEN4
#define FAMILY AF_INET
#define ETHERTYPE ETH_P_IP
#define IP_HEADER_LEN sizeof(struct iphdr)
#include "family.h"

/* The stack hashes the addresses for each call, so take identifiers in bulk. */
#define ID_BLOCK 64

static void read_ip_header(struct rsvp_context *ctx)
{
	const struct iphdr *ip = ip_hdr(ctx->skb);

	ctx->packet.saddr[0] = ip->saddr;
	ctx->packet.daddr[0] = ip->daddr;
	ctx->packet.ttl = ip->ttl;
	ctx->packet.is_broadcast =
		!ctx->early && skb_rtable(ctx->skb)->rt_flags & RTCF_BROADCAST;
	ctx->dsfield = ip->tos & ~INET_ECN_MASK;
	ctx->mark = IP4_REPLY_MARK(ctx->rn->net, ctx->skb->mark);
}

static unsigned int plain_packet_len(const struct sk_buff *skb)
{
	const struct iphdr *ip = ip_hdr(skb);

	if (ip->version != 4 || ip->ihl != sizeof(*ip) / 4 ||
	    ip->protocol != IPPROTO_RSVP || ip_is_fragment(ip) ||
	    ip_fast_csum(ip, sizeof(*ip) / 4))
		return 0;
	return ntohs(ip->tot_len);
}

/* The lookup refuses martian sources and applies rp_filter. */
static bool stack_would_deliver(struct sk_buff *skb)
{
	const struct iphdr *ip = ip_hdr(skb);
	bool local;

	if (ip_route_input_noref(skb, ip->daddr, ip->saddr,
				 inet_dsfield_to_dscp(ip->tos), skb->dev))
		return false;
	local = skb_rtable(skb)->rt_type == RTN_LOCAL;
	skb_dst_drop(skb);
	return local;
}

static int enslaved_ifindex(const struct sk_buff *skb)
{
	return IPCB(skb)->iif;
}

static enum rsvp_diag_counter find_message(struct rsvp_context *ctx)
{
	ctx->offset = ip_hdrlen(ctx->skb);
	return RSVP_OK;
}

static const __be32 *device_addr(const struct net_device *dev,
				 const __be32 *neighbour,
				 const __be32 *preferred)
{
	const struct in_device *in4 = __in_dev_get_rcu(dev);
	const struct in_ifaddr *ifa;
	const __be32 *best = NULL;

	if (unlikely(!in4))
		return NULL;
	in_dev_for_each_ifa_rcu(ifa, in4) {
		if (!rsvp_addr_is_global(&ifa->ifa_local, ALEN) ||
		    ifa->ifa_scope > RT_SCOPE_LINK)
			continue;
		if (inet_ifa_match(*neighbour, ifa))
			return &ifa->ifa_local;
		if (!best || ifa->ifa_local == *preferred)
			best = &ifa->ifa_local;
	}
	return best;
}

static bool lend_addr(__be32 *addr, const struct net_device *dev)
{
	const struct in_device *in4 = __in_dev_get_rcu(dev);
	const struct in_ifaddr *ifa;

	if (!in4 || !netif_running(dev))
		return false;
	in_dev_for_each_ifa_rcu(ifa, in4) {
		if (ifa->ifa_scope < RT_SCOPE_LINK &&
		    rsvp_addr_is_global(&ifa->ifa_local, ALEN)) {
			*addr = ifa->ifa_local;
			return true;
		}
	}
	return false;
}

/*
 * This is the order of inet_select_addr(), which we cannot use: it takes an
 * address in 169.254/16 for a global one unless its scope says otherwise.
 */
static void preferred_addr(__be32 *addr, const struct net_device *master,
			   int vrf)
{
	struct net_device *dev;

	if (lend_addr(addr, master))
		return;
	for_each_netdev_rcu(dev_net(master), dev) {
		if (rsvp_device_in_vrf(dev, vrf) && lend_addr(addr, dev))
			return;
	}
}

static unsigned int device_mtu(const struct net_device *dev)
{
	return READ_ONCE(dev->mtu);
}

static void describe_flow(struct flowi *flowi, const struct rsvp_context *ctx,
			  const struct rsvp_way *way, int oif)
{
	flowi4_init_output(&flowi->u.ip4, oif, ctx->mark, ctx->dsfield,
			   RT_SCOPE_UNIVERSE, way_protocol(way), 0,
			   way->daddr[0], way->saddr[0], way->port,
			   way_source_port(way),
			   sock_net_uid(ctx->rn->net, NULL));
}

static bool look_up_route(struct rsvp_cached_route *slot, __be32 *neighbour,
			  struct net *net, struct flowi *flowi)
{
	struct flowi4 *fl4 = &flowi->u.ip4;
	struct rtable *rt = __ip_route_output_key(net, fl4);

	if (IS_ERR(rt))
		return false;
	if (!fl4->saddr || rt->rt_flags & (RTCF_BROADCAST | RTCF_MULTICAST)) {
		ip_rt_put(rt);
		return false;
	}
	slot->way.route = &rt->dst;
	slot->way.saddr[0] = fl4->saddr;
	slot->way.is_local = rt->rt_flags & RTCF_LOCAL;
	*neighbour = rt_nexthop(rt, fl4->daddr);
	return true;
}

static noinline void reserve_ids(struct rsvp_cached_route *slot,
				 struct net *net)
{
	struct iphdr ip = {
		.protocol = way_protocol(&slot->way),
		.saddr = slot->way.saddr[0],
		.daddr = slot->way.daddr[0],
	};

	__ip_select_ident(net, &ip, ID_BLOCK);
	slot->way.id = ntohs(ip.id);
	slot->ids_left = ID_BLOCK;
}

static void stamp_way(struct rsvp_way *way, struct rsvp_cached_route *slot,
		      struct net *net)
{
	if (unlikely(!slot->ids_left))
		reserve_ids(slot, net);
	slot->ids_left--;
	way->id = slot->way.id++;
	/* ip4_dst_hoplimit() would take the RCU lock again to find @net. */
	way->ttl = dst_metric_raw(way->route, RTAX_HOPLIMIT) ?:
			   READ_ONCE(net->ipv4.sysctl_ip_default_ttl);
}

static __sum16 udp_checksum(const struct rsvp_way *way, unsigned int len,
			    __wsum sum)
{
	return csum_tcpudp_magic(way->saddr[0], way->daddr[0], len, IPPROTO_UDP,
				 sum);
}

/* In whole words, as the sum would stall on any that was written in parts. */
static void push_ip_header(struct sk_buff *skb, const struct rsvp_way *way,
			   u8 dsfield)
{
	__be32 *words = __skb_push(skb, sizeof(struct iphdr));
	u16 checksum;

	words[0] = htonl(0x45 << 24 | dsfield << 16 | skb->len);
	words[1] = htonl((u32)way->id << 16);
	words[2] = htonl((u32)way->ttl << 24 | way_protocol(way) << 16);
	words[3] = way->saddr[0];
	words[4] = way->daddr[0];
	checksum = ~rsvp_fold(rsvp_add_words(words, sizeof(struct iphdr)));
	((struct iphdr *)words)->check = (__force __sum16)checksum;
}

static int local_out(struct net *net, struct sk_buff *skb)
{
	return ip_local_out(net, NULL, skb);
}

static unsigned int route_mtu(const struct dst_entry *dst)
{
	return ip_dst_mtu_maybe_forward(dst, false);
}

static struct neighbour *find_neighbour(struct sk_buff *skb, bool *other_family)
{
	return ip_neigh_for_gw(skb_rtable(skb), skb, other_family);
}

__flatten unsigned int rsvp_receive4(struct rsvp_net *rn, struct sk_buff *skb,
				     struct net_device *in)
{
	return receive(rn, skb, in);
}

__flatten void rsvp_resume4(struct rsvp_context *ctx, struct rsvp_msg *msg)
{
	resume(ctx, msg);
}

__flatten void rsvp_foresee4(struct rsvp_net *rn, const struct sk_buff *skb)
{
	foresee(rn, skb);
}
