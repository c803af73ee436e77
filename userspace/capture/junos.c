// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * A frame opens with "MGC", flags and perhaps extensions. Then comes the link's
 * own header, or, if the forwarding plane has removed that, a protocol number.
 */
#include "capture/junos.h"

#include <pcap/dlt.h>

#include "capture/byte_order.h"

#define FLAG_INCOMING 0x01
#define FLAG_NO_LINK_HEADER 0x02
#define FLAG_EXTENSIONS 0x80

/* A name of two parts tells what the packet came as, and what it is now. */
enum junos_protocol {
	JUNOS_IPV4 = 2,
	JUNOS_MPLS_IPV4,
	JUNOS_IPV4_MPLS,
	JUNOS_MPLS,
	JUNOS_IPV6,
	JUNOS_MPLS_IPV6,
	JUNOS_IPV6_MPLS,
};

/**
 * struct junos_link - one link type
 * @type: its DLT_ value
 * @cookie_len: octets before the link's own header
 * @unwrap: reads that header; if NULL, only frames without one can be read
 */
struct junos_link {
	int type;
	unsigned int cookie_len;
	link_unwrap_fn *unwrap;
};

static const struct junos_link links[] = {
	{ DLT_JUNIPER_ETHER, 0, unwrap_ethernet },
	{ DLT_JUNIPER_PPPOE, 0, unwrap_ethernet },
	{ DLT_JUNIPER_PPP, 0, unwrap_serial },
	{ DLT_JUNIPER_CHDLC, 0, unwrap_serial },
	{ DLT_JUNIPER_FRELAY, 0, unwrap_frame_relay },
	{ DLT_JUNIPER_ATM1, 4, unwrap_atm },
	{ DLT_JUNIPER_ATM2, 8, unwrap_atm },
	{ DLT_JUNIPER_MLPPP, 0, NULL },
	{ DLT_JUNIPER_MLFR, 0, NULL },
	{ DLT_JUNIPER_MFR, 0, NULL },
	{ DLT_JUNIPER_PPPOE_ATM, 0, NULL },
	{ DLT_JUNIPER_ES, 0, NULL },
	{ DLT_JUNIPER_GGSN, 0, NULL },
	{ DLT_JUNIPER_SERVICES, 0, NULL },
	{ DLT_JUNIPER_MONITOR, 0, NULL },
	{ DLT_JUNIPER_ST, 0, NULL },
};

static const struct junos_link *find_link(int link_type)
{
	for (size_t i = 0; i < sizeof(links) / sizeof(*links); i++) {
		if (links[i].type == link_type)
			return &links[i];
	}
	return NULL;
}

bool is_junos_link(int link_type)
{
	return find_link(link_type);
}

/* The number is in the byte order of the routing engine, and fits one octet. */
static struct content follow_protocol(struct span *frame,
				      struct captured_packet *packet)
{
	const u8 *field = span_take(frame, 4);

	if (!field)
		return CONTENT(CUT_SHORT, 0);
	switch (get_u32(field, !field[0])) {
	case JUNOS_IPV4:
	case JUNOS_MPLS_IPV4:
	case JUNOS_IPV6:
	case JUNOS_MPLS_IPV6:
		return CONTENT(IP, 0);
	case JUNOS_MPLS:
	case JUNOS_IPV4_MPLS:
	case JUNOS_IPV6_MPLS:
		return unwrap_labels(frame, packet);
	default:
		return CONTENT(NOT_IP, 0);
	}
}

static bool skip_extensions(struct span *frame)
{
	const u8 *len = span_take(frame, 2);

	return len && span_take(frame, get_be16(len));
}

struct content unwrap_junos(int link_type, struct span *frame,
			    struct captured_packet *packet)
{
	const struct junos_link *link = find_link(link_type);
	const u8 *header = span_take(frame, 4);

	if (header && memcmp(header, "MGC", 3) != 0)
		return CONTENT(UNREAD_LINK, link_type);
	if (!header || (header[3] & FLAG_EXTENSIONS && !skip_extensions(frame)))
		return CONTENT(CUT_SHORT, 0);
	packet->direction = header[3] & FLAG_INCOMING ? FRAME_IN : FRAME_OUT;
	if (header[3] & FLAG_NO_LINK_HEADER)
		return follow_protocol(frame, packet);
	if (!link->unwrap)
		return CONTENT(UNREAD_LINK, link_type);
	if (!span_take(frame, link->cookie_len))
		return CONTENT(CUT_SHORT, 0);
	return link->unwrap(frame, packet);
}
