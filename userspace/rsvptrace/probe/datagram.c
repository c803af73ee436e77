// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "datagram.h"

#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/udp.h>

#include "lib/octets.h"

#define FIRST_TTL 255
#define UDP_LEN (sizeof(struct udphdr) + sizeof(u64))

/* A label's traffic class is the first three bits of the DSCP. */
static void *put_label(void *at, u32 label)
{
	return put_be32(at, label << MPLS_LS_LABEL_SHIFT |
				    IPTOS_CLASS_CS6 >> 5 << MPLS_LS_TC_SHIFT |
				    MPLS_LS_S_MASK | FIRST_TTL);
}

static void *put_ipv4(void *at, const struct datagram *datagram)
{
	struct iphdr *ip = at;

	*ip = (struct iphdr){ .version = 4,
			      .ihl = sizeof(*ip) / 4,
			      .tos = IPTOS_CLASS_CS6,
			      .tot_len = htons(sizeof(*ip) + UDP_LEN),
			      .frag_off = htons(IP_DF),
			      .ttl = FIRST_TTL,
			      .protocol = IPPROTO_UDP };
	memcpy(&ip->saddr, datagram->from.bytes, RSVP_ALEN4);
	memcpy(&ip->daddr, datagram->to.bytes, RSVP_ALEN4);
	ip->check = ~rsvp_fold(rsvp_sum(ip, sizeof(*ip)));
	return ip + 1;
}

static void *put_ipv6(void *at, const struct datagram *datagram)
{
	struct ip6_hdr *ip = at;

	ip->ip6_flow = htonl(6 << 28 | IPTOS_CLASS_CS6 << 20);
	ip->ip6_plen = htons(UDP_LEN);
	ip->ip6_nxt = IPPROTO_UDP;
	ip->ip6_hlim = FIRST_TTL;
	memcpy(&ip->ip6_src, datagram->from.bytes, RSVP_ALEN6);
	memcpy(&ip->ip6_dst, datagram->to.bytes, RSVP_ALEN6);
	return ip + 1;
}

/* Either IP header ends with the two addresses that the checksum covers. */
static u8 *put_udp(u8 *at, const struct datagram *datagram)
{
	size_t addresses = 2 * datagram->to.len;
	struct udphdr *udp = (void *)at;
	u16 checksum;

	*udp = (struct udphdr){ .source = htons(datagram->port),
				.dest = htons(SELF_PING_PORT),
				.len = htons(UDP_LEN) };
	memcpy(udp + 1, &datagram->session_id, sizeof(u64));
	checksum = ~rsvp_fold(rsvp_sum(at - addresses, addresses + UDP_LEN) +
			      htons(IPPROTO_UDP + UDP_LEN));
	udp->check = checksum ?: 0xffff;
	return at + UDP_LEN;
}

size_t datagram_build(void *buffer, const struct datagram *datagram)
{
	void *at = buffer;

	if (datagram->label != MPLS_LABEL_IMPLNULL)
		at = put_label(at, datagram->label);
	at = datagram->to.len == RSVP_ALEN4 ? put_ipv4(at, datagram) :
					      put_ipv6(at, datagram);
	return put_udp(at, datagram) - (u8 *)buffer;
}

u16 datagram_ethertype(u32 label, unsigned int alen)
{
	if (label != MPLS_LABEL_IMPLNULL)
		return ETH_P_MPLS_UC;
	return alen == RSVP_ALEN4 ? ETH_P_IP : ETH_P_IPV6;
}

/* clang-format off */
#define FILTER(header, protocol, ttl) { \
	BPF_STMT(BPF_LD | BPF_B | BPF_ABS, offsetof(header, protocol)), \
	BPF_JUMP(BPF_JMP | BPF_JEQ, IPPROTO_UDP, 0, 5), \
	BPF_STMT(BPF_LD | BPF_H | BPF_ABS, sizeof(header) + 2), \
	BPF_JUMP(BPF_JMP | BPF_JEQ, SELF_PING_PORT, 0, 3), \
	BPF_STMT(BPF_LD | BPF_B | BPF_ABS, offsetof(header, ttl)), \
	BPF_JUMP(BPF_JMP | BPF_JEQ, FIRST_TTL, 1, 0), \
	BPF_STMT(BPF_RET, sizeof(header) + UDP_LEN), \
	BPF_STMT(BPF_RET, 0), \
}

/* clang-format on */

struct sock_fprog datagram_filter(unsigned int alen)
{
	static struct sock_filter v4[] = FILTER(struct iphdr, protocol, ttl);
	static struct sock_filter v6[] = FILTER(struct ip6_hdr, ip6_nxt,
						ip6_hlim);

	return (struct sock_fprog){ sizeof(v4) / sizeof(*v4),
				    alen == RSVP_ALEN4 ? v4 : v6 };
}

size_t datagram_len(unsigned int alen)
{
	return UDP_LEN + (alen == RSVP_ALEN4 ? sizeof(struct iphdr) :
					       sizeof(struct ip6_hdr));
}
