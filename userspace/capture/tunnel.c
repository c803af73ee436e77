// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "capture/tunnel.h"

#include <linux/if_ether.h>
#include <netinet/in.h>

#include "capture/guess.h"
#include "capture/tzsp.h"

/* RFC 2784 and 2890. Source routes (RFC 1701) and PPTP's version are not read. */
#define GRE_HAS_CHECKSUM 0x8000
#define GRE_HAS_ROUTE 0x4000
#define GRE_HAS_KEY 0x2000
#define GRE_HAS_SEQUENCE 0x1000
#define GRE_VERSION 0x0007

#define ERSPAN_VERSION_II 1
#define ERSPAN_VERSION_III 2
#define ERSPAN_SESSION 0x03ff
/* In the last field of type III's header */
#define ERSPAN_FRAME_TYPE 0x7c00
#define ERSPAN_FRAME_IS_IP 0x0800
#define ERSPAN_HAS_SUBHEADER 0x0001

/* RFC 7348, and the older port that Linux still uses by default */
#define VXLAN_PORT 4789
#define VXLAN_LINUX_PORT 8472
#define VXLAN_HEADER_LEN 8
#define VXLAN_HAS_VNI 0x08

/* RFC 8926; the fields are in its first octet. */
#define GENEVE_PORT 6081
#define GENEVE_HEADER_LEN 8
#define GENEVE_VERSION 0xc0
#define GENEVE_OPTION_WORDS 0x3f

/* RFC 7510 and 8086 */
#define MPLS_PORT 6635
#define GRE_PORT 4754

const char *tunnel_name(enum tunnel_type type)
{
	static const char *const names[] = {
		[TUNNEL_IP] = "ipip",
		[TUNNEL_GRE] = "gre",
		[TUNNEL_ERSPAN1] = "erspan1",
		[TUNNEL_ERSPAN2] = "erspan2",
		[TUNNEL_ERSPAN3] = "erspan3",
		[TUNNEL_VXLAN] = "vxlan",
		[TUNNEL_GENEVE] = "geneve",
		[TUNNEL_TZSP] = "tzsp",
		[TUNNEL_MPLS] = "mpls",
		[TUNNEL_PSEUDOWIRE] = "pseudowire",
	};

	return names[type];
}

bool is_tunnel_protocol(u8 protocol)
{
	return protocol == IPPROTO_GRE || protocol == IPPROTO_IPIP ||
	       protocol == IPPROTO_IPV6 || protocol == IPPROTO_MPLS;
}

/* The first octet keeps a damaged reply to such a port from passing for a tunnel. */
bool is_udp_tunnel(u16 port, struct span payload)
{
	switch (port) {
	case VXLAN_PORT:
	case VXLAN_LINUX_PORT:
		return payload.len >= VXLAN_HEADER_LEN &&
		       payload.data[0] & VXLAN_HAS_VNI;
	case GENEVE_PORT:
		return payload.len >= GENEVE_HEADER_LEN &&
		       !(payload.data[0] & GENEVE_VERSION);
	case TZSP_PORT:
		return payload.len && payload.data[0] == TZSP_VERSION;
	default:
		return port == MPLS_PORT || port == GRE_PORT;
	}
}

static void identify(struct tunnel *tunnel, enum tunnel_type type, u32 id)
{
	tunnel->type = type;
	tunnel->has_id = true;
	tunnel->id = id;
}

static struct content unwrap_erspan3(struct span *rest,
				     struct captured_packet *packet)
{
	const u8 *end = span_take(rest, 4);
	u16 flags = end ? get_be16(end + 2) : 0;

	if (!end || (flags & ERSPAN_HAS_SUBHEADER && !span_take(rest, 8)))
		return CONTENT(CUT_SHORT, 0);
	if ((flags & ERSPAN_FRAME_TYPE) == ERSPAN_FRAME_IS_IP)
		return CONTENT(IP, 0);
	return flags & ERSPAN_FRAME_TYPE ? CONTENT(NOT_IP, 0) :
					   unwrap_ethernet(rest, packet);
}

static struct content unwrap_erspan(struct span *rest, struct tunnel *tunnel,
				    struct captured_packet *packet)
{
	const u8 *header = span_take(rest, 8);
	u16 session;

	if (!header)
		return CONTENT(CUT_SHORT, 0);
	session = get_be16(header + 2) & ERSPAN_SESSION;
	switch (header[0] >> 4) {
	case ERSPAN_VERSION_II:
		identify(tunnel, TUNNEL_ERSPAN2, session);
		return unwrap_ethernet(rest, packet);
	case ERSPAN_VERSION_III:
		identify(tunnel, TUNNEL_ERSPAN3, session);
		return unwrap_erspan3(rest, packet);
	default:
		return CONTENT(IP_PROTOCOL, IPPROTO_GRE);
	}
}

static bool take_gre_fields(struct span *rest, u16 flags, struct tunnel *tunnel)
{
	const u8 *key;

	tunnel->type = TUNNEL_GRE;
	if (flags & GRE_HAS_CHECKSUM && !span_take(rest, 4))
		return false;
	if (flags & GRE_HAS_KEY) {
		key = span_take(rest, 4);
		if (!key)
			return false;
		identify(tunnel, TUNNEL_GRE, get_be32(key));
	}
	return !(flags & GRE_HAS_SEQUENCE) || span_take(rest, 4);
}

/* GRE and Geneve name their payload by an EtherType, and have one for Ethernet. */
static struct content follow_payload_type(struct span *rest, const u8 *field,
					  struct captured_packet *packet)
{
	return get_be16(field) == ETH_P_TEB ?
		       unwrap_ethernet(rest, packet) :
		       follow_ethertype(rest, field, packet);
}

static struct content unwrap_gre(struct span *rest, struct tunnel *tunnel,
				 struct captured_packet *packet)
{
	const u8 *header = span_take(rest, 4);
	u16 flags = header ? get_be16(header) : 0, type;

	if (flags & (GRE_HAS_ROUTE | GRE_VERSION))
		return CONTENT(IP_PROTOCOL, IPPROTO_GRE);
	if (!header || !take_gre_fields(rest, flags, tunnel))
		return CONTENT(CUT_SHORT, 0);
	type = get_be16(header + 2);
	/* Type I has no header of its own, and is known by lacking a sequence. */
	if (type == ETH_P_ERSPAN && !(flags & GRE_HAS_SEQUENCE)) {
		tunnel->type = TUNNEL_ERSPAN1;
		return unwrap_ethernet(rest, packet);
	}
	if (type == ETH_P_ERSPAN || type == ETH_P_ERSPAN2)
		return unwrap_erspan(rest, tunnel, packet);
	return follow_payload_type(rest, header + 2, packet);
}

static struct content unwrap_vxlan(struct span *rest, struct tunnel *tunnel,
				   struct captured_packet *packet)
{
	const u8 *header = span_take(rest, VXLAN_HEADER_LEN);

	identify(tunnel, TUNNEL_VXLAN, get_be32(header + 4) >> 8);
	return unwrap_ethernet(rest, packet);
}

static struct content unwrap_geneve(struct span *rest, struct tunnel *tunnel,
				    struct captured_packet *packet)
{
	const u8 *header = span_take(rest, GENEVE_HEADER_LEN);

	identify(tunnel, TUNNEL_GENEVE, get_be32(header + 4) >> 8);
	if (!span_take(rest, (size_t)(header[0] & GENEVE_OPTION_WORDS) * 4))
		return CONTENT(CUT_SHORT, 0);
	return follow_payload_type(rest, header + 2, packet);
}

static struct content unwrap_mpls(struct span *rest, struct tunnel *tunnel,
				  struct captured_packet *packet)
{
	tunnel->type = TUNNEL_MPLS;
	return unwrap_labels(rest, packet);
}

static struct content unwrap_udp(u16 port, struct span *rest,
				 struct tunnel *tunnel,
				 struct captured_packet *packet)
{
	switch (port) {
	case GENEVE_PORT:
		return unwrap_geneve(rest, tunnel, packet);
	case GRE_PORT:
		return unwrap_gre(rest, tunnel, packet);
	case MPLS_PORT:
		return unwrap_mpls(rest, tunnel, packet);
	case TZSP_PORT:
		tunnel->type = TUNNEL_TZSP;
		return unwrap_tzsp(rest, packet);
	default:
		return unwrap_vxlan(rest, tunnel, packet);
	}
}

/* Keep only what is as true of the inner packet. */
static struct tunnel *enter(struct captured_packet *packet)
{
	struct tunnel *tunnel = &packet->tunnels[packet->n_tunnels++];

	*tunnel = (struct tunnel){ .type = TUNNEL_IP, .alen = packet->alen };
	memcpy(tunnel->src, packet->src, packet->alen);
	memcpy(tunnel->dst, packet->dst, packet->alen);
	memset(packet->src, 0, sizeof(packet->src));
	memset(packet->dst, 0, sizeof(packet->dst));
	packet->alen = 0;
	packet->labelled = false;
	packet->udp = false;
	packet->sport = 0;
	packet->dport = 0;
	return tunnel;
}

struct content unwrap_tunnel(u8 protocol, struct span *rest,
			     struct captured_packet *packet)
{
	u16 port = packet->dport;
	struct tunnel *tunnel;

	if (packet->n_tunnels == MAX_TUNNELS)
		return CONTENT(TOO_DEEP, 0);
	tunnel = enter(packet);
	if (protocol == IPPROTO_GRE)
		return unwrap_gre(rest, tunnel, packet);
	if (protocol == IPPROTO_UDP)
		return unwrap_udp(port, rest, tunnel, packet);
	if (protocol == IPPROTO_MPLS)
		return unwrap_mpls(rest, tunnel, packet);
	return CONTENT(IP, 0);
}

struct content unwrap_labelled(u32 label, struct span *rest,
			       struct captured_packet *packet)
{
	if (!take_pseudowire(rest))
		return CONTENT(IP, 0);
	if (packet->n_tunnels == MAX_TUNNELS)
		return CONTENT(TOO_DEEP, 0);
	identify(enter(packet), TUNNEL_PSEUDOWIRE, label);
	return unwrap_ethernet(rest, packet);
}
