// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/link.h"

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nfnetlink_log.h>
#include <linux/netlink.h>
#include <linux/ppp_defs.h>
#include <pcap/dlt.h>

#include "capture/byte_order.h"

#define MPLS_BOTTOM_OF_STACK 0x100
#define MPLS_LABEL_SHIFT 12
#define PPPOE_HEADER_LEN 6
#define CHDLC_UNICAST 0x0f
#define CHDLC_BROADCAST 0x8f

/* RFC 2427 */
#define Q922_ADDRESS_ENDS 0x01
#define Q922_UI 0x03
#define NLPID_IPV6 0x8e
#define NLPID_IPV4 0xcc

/* The tags between a switch and its CPU, as in Linux's net/dsa/ */
#define SWITCH_TAG_LEN 4
#define EDSA_TAG_LEN 8
#define ETH_P_BROADCOM 0x8874

struct content unwrap_labels(struct span *frame, struct captured_packet *packet)
{
	const u8 *label;

	packet->labelled = true;
	do {
		label = span_take(frame, 4);
	} while (label && !(get_be32(label) & MPLS_BOTTOM_OF_STACK));
	return label ? CONTENT(LABELLED, get_be32(label) >> MPLS_LABEL_SHIFT) :
		       CONTENT(CUT_SHORT, 0);
}

static struct content follow_ppp_protocol(struct span *frame,
					  struct captured_packet *packet)
{
	/* An odd first octet is a compressed protocol field (RFC 1661). */
	bool compressed = frame->len && frame->data[0] & 1;
	const u8 *field = span_take(frame, compressed ? 1 : 2);
	u16 protocol;

	if (!field)
		return CONTENT(CUT_SHORT, 0);
	protocol = compressed ? field[0] : get_be16(field);
	if (protocol == PPP_MPLS_UC || protocol == PPP_MPLS_MC)
		return unwrap_labels(frame, packet);
	if (protocol == PPP_IP || protocol == PPP_IPV6)
		return CONTENT(IP, 0);
	return CONTENT(PPP, protocol);
}

static bool take_prefix(struct span *frame, const u8 *prefix, size_t len)
{
	return frame->len >= len && !memcmp(frame->data, prefix, len) &&
	       span_take(frame, len);
}

bool take_snap(struct span *frame)
{
	static const u8 llc_snap[] = { 0xaa, 0xaa, 0x03, 0, 0, 0 };

	return take_prefix(frame, llc_snap, sizeof(llc_snap));
}

/* Does a tag or a SNAP header follow? Take it, up to its own EtherType. */
static bool take_shim(struct span *frame, u16 type)
{
	switch (type) {
	case ETH_P_8021Q:
	case ETH_P_8021AD:
	case ETH_P_QINQ1:
	case ETH_P_QINQ2:
	case ETH_P_DSA_8021Q:
		return span_take(frame, 2);
	case ETH_P_BROADCOM:
		return span_take(frame, 4);
	case ETH_P_EDSA:
		return span_take(frame, EDSA_TAG_LEN - 2);
	default:
		return type <= ETH_DATA_LEN && take_snap(frame);
	}
}

struct content follow_ethertype(struct span *frame, const u8 *field,
				struct captured_packet *packet)
{
	u16 type;

	while (field && take_shim(frame, get_be16(field)))
		field = span_take(frame, 2);
	if (!field)
		return CONTENT(CUT_SHORT, 0);

	type = get_be16(field);
	switch (type) {
	case ETH_P_IP:
	case ETH_P_IPV6:
		return CONTENT(IP, 0);
	case ETH_P_MPLS_UC:
	case ETH_P_MPLS_MC:
		return unwrap_labels(frame, packet);
	case ETH_P_PPP_SES:
		if (!span_take(frame, PPPOE_HEADER_LEN))
			return CONTENT(CUT_SHORT, 0);
		return follow_ppp_protocol(frame, packet);
	default:
		/* A small one is a length, and LLC follows. */
		return CONTENT(ETHERTYPE,
			       type > ETH_DATA_LEN ? type : ETH_P_802_2);
	}
}

struct content unwrap_ethernet(struct span *frame,
			       struct captured_packet *packet)
{
	if (!span_take(frame, 2 * ETH_ALEN))
		return CONTENT(CUT_SHORT, 0);
	return follow_ethertype(frame, span_take(frame, 2), packet);
}

/* Marvell's or Broadcom's, after the addresses or before them */
struct content unwrap_switch_tag(struct span *frame,
				 struct captured_packet *packet)
{
	return span_take(frame, SWITCH_TAG_LEN) ?
		       unwrap_ethernet(frame, packet) :
		       CONTENT(CUT_SHORT, 0);
}

/* The tag's own EtherType is programmable, so it may be other than ETH_P_EDSA. */
static struct content unwrap_edsa(struct span *frame,
				  struct captured_packet *packet)
{
	return span_take(frame, EDSA_TAG_LEN) ? unwrap_ethernet(frame, packet) :
						CONTENT(CUT_SHORT, 0);
}

/* Captures of serial lines are labelled PPP or Cisco HDLC with little care. */
struct content unwrap_serial(struct span *frame, struct captured_packet *packet)
{
	static const u8 hdlc[] = { PPP_ALLSTATIONS, PPP_UI };

	if (frame->len >= 4 && (frame->data[0] == CHDLC_UNICAST ||
				frame->data[0] == CHDLC_BROADCAST))
		return follow_ethertype(frame, span_take(frame, 4) + 2, packet);
	take_prefix(frame, hdlc, sizeof(hdlc));
	return follow_ppp_protocol(frame, packet);
}

/* After the address comes RFC 2427's header, or in Cisco's form an EtherType. */
struct content unwrap_frame_relay(struct span *frame,
				  struct captured_packet *packet)
{
	static const u8 snap[] = { Q922_UI, 0, 0x80, 0, 0, 0 };
	static const u8 ipv4[] = { Q922_UI, NLPID_IPV4 };
	static const u8 ipv6[] = { Q922_UI, NLPID_IPV6 };
	size_t len = 1;

	while (len <= frame->len && !(frame->data[len - 1] & Q922_ADDRESS_ENDS))
		len++;
	if (!span_take(frame, len))
		return CONTENT(CUT_SHORT, 0);
	if (take_prefix(frame, ipv4, sizeof(ipv4)) ||
	    take_prefix(frame, ipv6, sizeof(ipv6)))
		return CONTENT(IP, 0);
	take_prefix(frame, snap, sizeof(snap));
	return follow_ethertype(frame, span_take(frame, 2), packet);
}

/* A routed AAL5 payload has an LLC header or none (RFC 2684). */
struct content unwrap_atm(struct span *frame, struct captured_packet *packet)
{
	if (!take_snap(frame))
		return CONTENT(IP, 0);
	return follow_ethertype(frame, span_take(frame, 2), packet);
}

static struct content unwrap_raw(struct span *frame,
				 struct captured_packet *packet)
{
	(void)packet;
	return frame->len ? CONTENT(IP, 0) : CONTENT(CUT_SHORT, 0);
}

/* The header is an address family, whose numbers differ between systems. */
static struct content unwrap_loopback(struct span *frame,
				      struct captured_packet *packet)
{
	(void)packet;
	return span_take(frame, 4) ? CONTENT(IP, 0) : CONTENT(CUT_SHORT, 0);
}

static enum frame_direction cooked_direction(unsigned int packet_type)
{
	if (packet_type == PACKET_OUTGOING)
		return FRAME_OUT;
	return packet_type == PACKET_OTHERHOST ? FRAME_TRANSIT : FRAME_IN;
}

static struct content unwrap_cooked(struct span *frame,
				    struct captured_packet *packet)
{
	const u8 *header = span_take(frame, 16);

	if (!header)
		return CONTENT(CUT_SHORT, 0);
	packet->direction = cooked_direction(get_be16(header));
	return follow_ethertype(frame, header + 14, packet);
}

static struct content unwrap_cooked_v2(struct span *frame,
				       struct captured_packet *packet)
{
	const u8 *header = span_take(frame, 20);

	if (!header)
		return CONTENT(CUT_SHORT, 0);
	packet->ifindex = get_be32(header + 4);
	packet->direction = cooked_direction(header[10]);
	return follow_ethertype(frame, header, packet);
}

/*
 * Attribute headers are in the byte order of the machine that captured them.
 * The first one's type is small, and so shows which that was.
 */
static struct span nflog_attribute(struct span attributes, u16 type)
{
	bool big_endian = attributes.len >= NLA_HDRLEN && !attributes.data[2];

	while (attributes.len >= NLA_HDRLEN) {
		struct span value = attributes;
		const u8 *header = span_take(&value, NLA_HDRLEN);
		u16 len = get_u16(header, big_endian);

		if (len < NLA_HDRLEN)
			break;
		span_limit(&value, len - NLA_HDRLEN);
		if ((get_u16(header + 2, big_endian) & NLA_TYPE_MASK) == type)
			return value;
		if (!span_take(&attributes, NLA_ALIGN(len)))
			break;
	}
	return (struct span){};
}

static enum frame_direction nflog_direction(u8 family, struct span header)
{
	const size_t at = offsetof(struct nfulnl_msg_packet_hdr, hook);

	if (header.len <= at)
		return FRAME_UNKNOWN;
	if (family == NFPROTO_NETDEV)
		return header.data[at] == NF_NETDEV_INGRESS ? FRAME_IN :
							      FRAME_OUT;
	switch (header.data[at]) {
	case NF_INET_FORWARD:
		return FRAME_TRANSIT;
	case NF_INET_LOCAL_OUT:
	case NF_INET_POST_ROUTING:
		return FRAME_OUT;
	default:
		return FRAME_IN;
	}
}

static struct content unwrap_nflog(struct span *frame,
				   struct captured_packet *packet)
{
	const u8 *header = span_take(frame, 4);
	struct span ifindex;

	if (!header)
		return CONTENT(CUT_SHORT, 0);
	packet->direction = nflog_direction(
		header[0], nflog_attribute(*frame, NFULA_PACKET_HDR));
	ifindex = nflog_attribute(*frame, packet->direction == FRAME_OUT ?
						  NFULA_IFINDEX_OUTDEV :
						  NFULA_IFINDEX_INDEV);
	if (ifindex.len == 4)
		packet->ifindex = get_be32(ifindex.data);
	*frame = nflog_attribute(*frame, NFULA_PAYLOAD);
	return CONTENT(IP, 0);
}

link_unwrap_fn *link_unwrapper(int link_type)
{
	switch (link_type) {
	case DLT_EN10MB:
		return unwrap_ethernet;
	case DLT_DSA_TAG_DSA:
	case DLT_DSA_TAG_BRCM:
	case DLT_DSA_TAG_BRCM_PREPEND:
		return unwrap_switch_tag;
	case DLT_DSA_TAG_EDSA:
		return unwrap_edsa;
	case DLT_PPP:
	case DLT_PPP_SERIAL:
	case DLT_C_HDLC:
		return unwrap_serial;
	case DLT_FRELAY:
		return unwrap_frame_relay;
	case DLT_RAW:
	case DLT_IPV4:
	case DLT_IPV6:
		return unwrap_raw;
	case DLT_NULL:
	case DLT_LOOP:
		return unwrap_loopback;
	case DLT_LINUX_SLL:
		return unwrap_cooked;
	case DLT_LINUX_SLL2:
		return unwrap_cooked_v2;
	case DLT_NFLOG:
		return unwrap_nflog;
	default:
		return NULL;
	}
}
