// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* A header of version, type and encapsulation is followed by tags and a frame. */
#include "capture/tzsp.h"

#include <linux/if_ether.h>

/* Types 0 and 1, received and to be sent, are those that hold a frame. */
#define LAST_FRAME_TYPE 1
#define TAG_PADDING 0
#define TAG_END 1

#define ENCAPSULATES_ETHERNET 1
#define ENCAPSULATES_PPP 4
#define ENCAPSULATES_IP 7
#define ENCAPSULATES_WLAN 18

/* IEEE 802.11's header, and its first field */
#define WLAN_HEADER_LEN 24
#define WLAN_VERSION_AND_TYPE 0x0f00
#define WLAN_DATA 0x0800
#define WLAN_HAS_QOS 0x8000
#define WLAN_FOUR_ADDRESSES 0x0003
#define WLAN_PROTECTED 0x0040
#define WLAN_HAS_HT_CONTROL 0x0080

#define UNOPENED CONTENT(UDP_PORT, TZSP_PORT)

static struct content unwrap_wlan(struct span *frame,
				  struct captured_packet *packet)
{
	const u8 *header = span_take(frame, 2);
	u16 control = header ? get_be16(header) : WLAN_DATA;
	size_t len = WLAN_HEADER_LEN - 2;

	if ((control & WLAN_VERSION_AND_TYPE) != WLAN_DATA ||
	    control & WLAN_PROTECTED)
		return UNOPENED;
	if ((control & WLAN_FOUR_ADDRESSES) == WLAN_FOUR_ADDRESSES)
		len += ETH_ALEN;
	if (control & WLAN_HAS_QOS)
		len += control & WLAN_HAS_HT_CONTROL ? 6 : 2;
	if (!span_take(frame, len))
		return CONTENT(CUT_SHORT, 0);
	return take_snap(frame) ?
		       follow_ethertype(frame, span_take(frame, 2), packet) :
		       UNOPENED;
}

static bool skip_tags(struct span *frame)
{
	const u8 *tag, *len;

	while ((tag = span_take(frame, 1)) && *tag != TAG_END) {
		if (*tag == TAG_PADDING)
			continue;
		len = span_take(frame, 1);
		if (!len || !span_take(frame, *len))
			return false;
	}
	return tag;
}

struct content unwrap_tzsp(struct span *frame, struct captured_packet *packet)
{
	const u8 *header = span_take(frame, 4);

	if (header && header[1] > LAST_FRAME_TYPE)
		return UNOPENED;
	if (!header || !skip_tags(frame))
		return CONTENT(CUT_SHORT, 0);
	switch (get_be16(header + 2)) {
	case ENCAPSULATES_ETHERNET:
		return unwrap_ethernet(frame, packet);
	case ENCAPSULATES_PPP:
		return unwrap_serial(frame, packet);
	case ENCAPSULATES_IP:
		return CONTENT(IP, 0);
	case ENCAPSULATES_WLAN:
		return unwrap_wlan(frame, packet);
	default:
		return UNOPENED;
	}
}
