// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <stddef.h>

#include "rsvpdiagd/sockets.h"
#include "tap_filter.h"

#define VLAN_ID_MASK 0x0fff
#define BOTTOM_OF_STACK 0x100

/* The jump targets of rsvp_only */
enum {
	AT_OTHER = 5,
	AT_LABELS = 9,
	AT_PAYLOAD = AT_LABELS + 3 * 6,
	AT_IPV6 = AT_PAYLOAD + 6,
	AT_NEXT = AT_IPV6 + 5,
	AT_RSVP = AT_NEXT + 6,
	AT_DROP = AT_RSVP + 7
};

#define LOAD(size, offset) BPF_STMT(BPF_LD | (size) | BPF_ABS, offset)
#define LOAD_META(what) LOAD(BPF_W, SKF_AD_OFF + SKF_AD_##what)
/* X is where the IP header begins. */
#define SET_X(offset) BPF_STMT(BPF_LDX | BPF_IMM, offset)
#define LOAD_IP(offset) BPF_STMT(BPF_LD | BPF_B | BPF_IND, offset)
/* In instruction @at, go to @yes if A passes the @test of @value, else to @no. */
#define TEST(at, test, value, yes, no)                                \
	BPF_JUMP(BPF_JMP | (test) | BPF_K, value, (yes) - ((at) + 1), \
		 (no) - ((at) + 1))
#define IF(at, value, yes, no) TEST(at, BPF_JEQ, value, yes, no)

/* clang-format off */
#define LABEL(n, more) \
	[AT_LABELS + 3 * (n)] = SET_X(4 * (n) + 4), LOAD(BPF_W, 4 * (n)), \
	TEST(AT_LABELS + 3 * (n) + 2, BPF_JSET, BOTTOM_OF_STACK, AT_PAYLOAD, more)
#define INNER_LABEL(n) LABEL(n, AT_LABELS + 3 * (n) + 3)

/*
 * Protocol 46, in IPv6 perhaps after options or in fragments, under up to six
 * MPLS labels, and not on a VLAN of this link. Other IPv4 leaves after five
 * instructions.
 */
static const struct sock_filter rsvp_only[] = {
	LOAD_META(PROTOCOL),
	IF(1, ETH_P_IP, 2, AT_OTHER),
	LOAD(BPF_B, offsetof(struct iphdr, protocol)),
	IF(3, IPPROTO_RSVP, AT_RSVP, 4),
	BPF_STMT(BPF_RET | BPF_K, 0),

	[AT_OTHER] = SET_X(0),
	IF(6, ETH_P_IPV6, AT_IPV6, 7),
	IF(7, ETH_P_MPLS_UC, AT_LABELS, 8),
	IF(8, ETH_P_MPLS_MC, AT_LABELS, AT_DROP),

	INNER_LABEL(0), INNER_LABEL(1), INNER_LABEL(2), INNER_LABEL(3), INNER_LABEL(4),
	LABEL(5, AT_DROP),

	[AT_PAYLOAD] = LOAD_IP(0),
	BPF_STMT(BPF_ALU | BPF_RSH | BPF_K, 4),
	IF(AT_PAYLOAD + 2, 6, AT_IPV6, AT_PAYLOAD + 3),
	IF(AT_PAYLOAD + 3, IPVERSION, AT_PAYLOAD + 4, AT_DROP),
	LOAD_IP(offsetof(struct iphdr, protocol)),
	IF(AT_PAYLOAD + 5, IPPROTO_RSVP, AT_RSVP, AT_DROP),

	[AT_IPV6] = LOAD_IP(offsetof(struct ip6_hdr, ip6_nxt)),
	IF(AT_IPV6 + 1, IPPROTO_RSVP, AT_RSVP, AT_IPV6 + 2),
	IF(AT_IPV6 + 2, IPPROTO_HOPOPTS, AT_NEXT, AT_IPV6 + 3),
	IF(AT_IPV6 + 3, IPPROTO_FRAGMENT, AT_NEXT, AT_IPV6 + 4),
	IF(AT_IPV6 + 4, IPPROTO_DSTOPTS, AT_NEXT, AT_DROP),

	[AT_NEXT] = LOAD_IP(sizeof(struct ip6_hdr)),
	IF(AT_NEXT + 1, IPPROTO_RSVP, AT_RSVP, AT_NEXT + 2),
	IF(AT_NEXT + 2, IPPROTO_FRAGMENT, AT_RSVP, AT_NEXT + 3),
	IF(AT_NEXT + 3, IPPROTO_DSTOPTS, AT_RSVP, AT_NEXT + 4),
	IF(AT_NEXT + 4, IPPROTO_ROUTING, AT_RSVP, AT_NEXT + 5),
	IF(AT_NEXT + 5, IPPROTO_AH, AT_RSVP, AT_DROP),

	[AT_RSVP] = LOAD_META(PKTTYPE),
	IF(AT_RSVP + 1, PACKET_OTHERHOST, AT_DROP, AT_RSVP + 2),
	LOAD_META(VLAN_TAG_PRESENT),
	IF(AT_RSVP + 3, 0, AT_RSVP + 6, AT_RSVP + 4),
	LOAD_META(VLAN_TAG),
	TEST(AT_RSVP + 5, BPF_JSET, VLAN_ID_MASK, AT_DROP, AT_RSVP + 6),
	BPF_STMT(BPF_RET | BPF_K, MAX_PACKET_LEN),
	[AT_DROP] = BPF_STMT(BPF_RET | BPF_K, 0),
};
/* clang-format on */

int tap_filter_attach(int fd)
{
	struct sock_fprog filter = { sizeof(rsvp_only) / sizeof(*rsvp_only),
				     (void *)rsvp_only };

	return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter,
			  sizeof(filter));
}
