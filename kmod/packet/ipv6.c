// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The packet path for IPv6. family.h explains its functions. */
#include <net/addrconf.h>
#include <net/dsfield.h>
#include <net/inet_ecn.h>
#include <net/ip6_checksum.h>
#include <net/ip6_fib.h>
#include <net/ip6_route.h>

#define ALEN RSVP_ALEN6
#define FAMILY AF_INET6
#define ETHERTYPE ETH_P_IPV6
#define IP_HEADER_LEN sizeof(struct ipv6hdr)
#include "family.h"

#include "exthdrs.c"
#include "pmtu.c"

static void read_ip_header(struct rsvp_context *ctx)
{
	const struct ipv6hdr *ip = ipv6_hdr(ctx->skb);

	rsvp_addr_copy(ctx->packet.saddr, ip->saddr.s6_addr32, ALEN);
	rsvp_addr_copy(ctx->packet.daddr, ip->daddr.s6_addr32, ALEN);
	ctx->packet.ttl = ip->hop_limit;
	ctx->packet.is_broadcast = false;
	ctx->dsfield = ipv6_get_dsfield(ip) & ~INET_ECN_MASK;
	ctx->mark = IP6_REPLY_MARK(ctx->rn->net, ctx->skb->mark);
}

static unsigned int plain_packet_len(const struct sk_buff *skb)
{
	const struct ipv6hdr *ip = ipv6_hdr(skb);

	if (ip->version != 6 || ip->nexthdr != IPPROTO_RSVP)
		return 0;
	return sizeof(*ip) + ntohs(ip->payload_len);
}

/*
 * A routing rule may come before the table of local addresses. Unlike IPv4's, those
 * of IPv6 see the VRF device as the way in, not its port.
 */
static bool has_local_route(struct sk_buff *skb)
{
	const struct ipv6hdr *ip = ipv6_hdr(skb);
	struct flowi6 flow = {
		.flowi6_iif = l3mdev_master_ifindex_rcu(skb->dev) ?:
				      skb->dev->ifindex,
		.flowi6_mark = skb->mark,
		.flowi6_proto = IPPROTO_RSVP,
		.daddr = ip->daddr,
		.saddr = ip->saddr,
		.flowlabel = ip6_flowinfo(ip),
	};
	struct dst_entry *dst = ip6_route_input_lookup(dev_net(skb->dev),
						       skb->dev, &flow, skb,
						       RT6_LOOKUP_F_HAS_SADDR);
	bool local = !dst->error &&
		     container_of(dst, struct rt6_info, dst)->rt6i_flags &
			     RTF_LOCAL;

	dst_release(dst);
	return local;
}

/* A link-local address may be another link's, which only the stack tells. */
static bool stack_would_deliver(struct sk_buff *skb)
{
	const struct inet6_dev *in6 = __in6_dev_get(skb->dev);
	const struct ipv6hdr *ip = ipv6_hdr(skb);

	return in6 && !READ_ONCE(in6->cnf.disable_ipv6) &&
	       rsvp_addr_is_remote(ip->saddr.s6_addr32, ALEN) &&
	       rsvp_addr_is_global(ip->daddr.s6_addr32, ALEN) &&
	       has_local_route(skb);
}

static int enslaved_ifindex(const struct sk_buff *skb)
{
	return IP6CB(skb)->iif;
}

static enum rsvp_diag_counter find_message(struct rsvp_context *ctx)
{
	u8 type = ipv6_hdr(ctx->skb)->nexthdr;

	ctx->offset = likely(type == IPPROTO_RSVP) ? sizeof(struct ipv6hdr) : 0;
	if (likely(ctx->offset))
		return RSVP_OK;
	if (type != IPPROTO_ICMPV6)
		return find_behind_headers(ctx);
	learn_path_mtu(ctx);
	return RSVP_OK;
}

static const __be32 *device_addr(const struct net_device *dev,
				 const __be32 *neighbour,
				 const __be32 *preferred)
{
	const struct inet6_dev *in6 = __in6_dev_get(dev);
	const struct inet6_ifaddr *ifa;
	const __be32 *best = NULL;

	if (unlikely(!in6))
		return NULL;
	list_for_each_entry_rcu(ifa, &in6->addr_list, if_list) {
		const __be32 *addr = ifa->addr.s6_addr32;

		if (!rsvp_addr_is_global(addr, ALEN) ||
		    ifa->flags & (IFA_F_TENTATIVE | IFA_F_DEPRECATED))
			continue;
		if (ipv6_prefix_equal(&ifa->addr,
				      (const struct in6_addr *)neighbour,
				      ifa->prefix_len))
			return addr;
		if (!best || rsvp_addr_equal(addr, preferred, ALEN))
			best = addr;
	}
	return best;
}

/* Ask the stack what it would use for some global destination. */
static void preferred_addr(__be32 *addr, const struct net_device *master,
			   int vrf)
{
	static const struct in6_addr global = { .s6_addr = { 0x20 } };
	struct in6_addr source;

	if (!ipv6_dev_get_saddr(dev_net(master), vrf ? master : NULL, &global,
				0, &source) &&
	    rsvp_addr_is_global(source.s6_addr32, ALEN))
		rsvp_addr_copy(addr, source.s6_addr32, ALEN);
}

static unsigned int device_mtu(const struct net_device *dev)
{
	const struct inet6_dev *in6 = __in6_dev_get(dev);

	return in6 ? READ_ONCE(in6->cnf.mtu6) : READ_ONCE(dev->mtu);
}

static void describe_flow(struct flowi *flowi, const struct rsvp_context *ctx,
			  const struct rsvp_way *way, int oif)
{
	struct flowi6 *fl6 = &flowi->u.ip6;

	fl6->flowi6_oif = oif;
	fl6->flowi6_mark = ctx->mark;
	fl6->flowi6_proto = way_protocol(way);
	fl6->flowi6_uid = sock_net_uid(ctx->rn->net, NULL);
	fl6->flowlabel = ip6_make_flowinfo(ctx->dsfield, 0);
	rsvp_addr_copy(fl6->daddr.s6_addr32, way->daddr, ALEN);
	rsvp_addr_copy(fl6->saddr.s6_addr32, way->saddr, ALEN);
	fl6->fl6_dport = way->port;
	fl6->fl6_sport = way_source_port(way);
}

static bool look_up_route(struct rsvp_cached_route *slot, __be32 *neighbour,
			  struct net *net, struct flowi *flowi)
{
	struct flowi6 *fl6 = &flowi->u.ip6;
	struct dst_entry *dst;
	struct rt6_info *rt;

	if (ip6_dst_lookup(net, NULL, &dst, fl6))
		return false;
	rt = container_of(dst, struct rt6_info, dst);
	slot->cookie = rt6_get_cookie(rt);
	slot->way.route = dst;
	slot->way.is_local = rt->rt6i_flags & (RTF_LOCAL | RTF_ANYCAST);
	rsvp_addr_copy(slot->way.saddr, fl6->saddr.s6_addr32, ALEN);
	rsvp_addr_copy(neighbour, rt6_nexthop(rt, &fl6->daddr)->s6_addr32,
		       ALEN);
	return true;
}

static void stamp_way(struct rsvp_way *way, struct rsvp_cached_route *slot,
		      struct net *net)
{
	way->ttl = ip6_dst_hoplimit(way->route);
}

static __sum16 udp_checksum(const struct rsvp_way *way, unsigned int len,
			    __wsum sum)
{
	return csum_ipv6_magic((const struct in6_addr *)way->saddr,
			       (const struct in6_addr *)way->daddr, len,
			       IPPROTO_UDP, sum);
}

static void push_ip_header(struct sk_buff *skb, const struct rsvp_way *way,
			   u8 dsfield)
{
	struct ipv6hdr *ip = __skb_push(skb, sizeof(*ip));

	ip6_flow_hdr(ip, dsfield, 0);
	ip->payload_len = htons(skb->len - sizeof(*ip));
	ip->nexthdr = way_protocol(way);
	ip->hop_limit = way->ttl;
	rsvp_addr_copy(ip->saddr.s6_addr32, way->saddr, ALEN);
	rsvp_addr_copy(ip->daddr.s6_addr32, way->daddr, ALEN);
}

static int local_out(struct net *net, struct sk_buff *skb)
{
	return ip6_local_out(net, NULL, skb);
}

static unsigned int route_mtu(const struct dst_entry *dst)
{
	return dst_mtu(dst);
}

static struct neighbour *find_neighbour(struct sk_buff *skb, bool *other_family)
{
	struct rt6_info *rt = container_of(skb_dst(skb), struct rt6_info, dst);

	return ip_neigh_gw6(skb->dev, rt6_nexthop(rt, &ipv6_hdr(skb)->daddr));
}

__flatten unsigned int rsvp_receive6(struct rsvp_net *rn, struct sk_buff *skb,
				     struct net_device *in)
{
	return receive(rn, skb, in);
}

__flatten void rsvp_resume6(struct rsvp_context *ctx, struct rsvp_msg *msg)
{
	resume(ctx, msg);
}

__flatten void rsvp_foresee6(struct rsvp_net *rn, const struct sk_buff *skb)
{
	foresee(rn, skb);
}
